//! Control-flow graphs in Graphviz's language.
//!
//! ```
//! let program = whilec_ir::parse("b0:\n  x = 1\n  return x").unwrap();
//! let mut graph = whilec_ir::dot::Graph::new(&program);
//! graph.node_mut(program.entry()).after.push("live: {x}".to_owned());
//! assert!(graph.to_string().contains(r"live: {x}\l"));
//! ```

use std::fmt::{self, Display, Write};

use cranelift_entity::PrimaryMap;

use crate::{Block, Printer, Program};

/// A graph with a box for each block. [`Display`] gives its Graphviz text.
#[derive(Clone, Debug)]
pub struct Graph {
    nodes: PrimaryMap<Block, Node>,
}

/// One box. Its lines are plain text, which the graph escapes.
#[derive(Clone, Debug)]
pub struct Node {
    /// Lines above the code, such as the facts on entry.
    pub before: Vec<String>,
    /// The lines of the block itself.
    code: Vec<String>,
    /// Lines below the code, such as the facts on exit.
    pub after: Vec<String>,
    /// Where arrows lead. Two are marked `true` and `false`, in that order.
    successors: Vec<Block>,
}

impl Graph {
    /// The graph of `program`. Each box has a line for the label, then one for each instruction.
    pub fn new(program: &Program) -> Graph {
        let printer = Printer::new(program);
        let node = |block| {
            let insts = program.insts(block).iter().map(|inst| program.symbols().show(inst));
            let mut code = vec![printer.label(block) + ":"];
            code.extend(insts.chain([printer.terminator(block)]).map(|line| format!("  {line}")));
            let successors = program.successors(block).to_vec();
            Node { before: Vec::new(), code, after: Vec::new(), successors }
        };
        Graph { nodes: program.blocks().map(node).collect() }
    }

    /// The box of `block`, to add lines to it.
    pub fn node_mut(&mut self, block: Block) -> &mut Node {
        &mut self.nodes[block]
    }
}

impl Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("digraph program {\n  node [shape=box, fontname=\"monospace\"];\n")?;
        f.write_str("  edge [fontname=\"monospace\"];\n")?;
        for (block, node) in &self.nodes {
            write!(f, "  {block} [label=\"")?;
            let parts = [&node.before, &node.code, &node.after];
            for (index, part) in parts.into_iter().filter(|part| !part.is_empty()).enumerate() {
                f.write_str(if index == 0 { "" } else { " \\l" })?;
                part.iter().try_for_each(|line| write_line(line, f))?;
            }
            f.write_str("\"];\n")?;
            if let [yes, no] = node.successors[..] {
                writeln!(f, "  {block} -> {yes} [label=\"true\"];")?;
                writeln!(f, "  {block} -> {no} [label=\"false\"];")?;
            } else {
                node.successors.iter().try_for_each(|next| writeln!(f, "  {block} -> {next};"))?;
            }
        }
        f.write_str("}\n")
    }
}

/// Writes one left-aligned line of a quoted label.
fn write_line(line: &str, f: &mut fmt::Formatter) -> fmt::Result {
    // Graphviz can neither scan nor lay out a line of many thousand characters.
    const WRAP: usize = 200;
    for (index, character) in line.chars().enumerate() {
        if index > 0 && index % WRAP == 0 {
            f.write_str("\\l")?;
        }
        match character {
            '"' => f.write_str("\\\"")?,
            '\\' => f.write_str("\\\\")?,
            '&' => f.write_str("&amp;")?,
            _ if character.is_control() => f.write_char(char::REPLACEMENT_CHARACTER)?,
            _ => f.write_char(character)?,
        }
    }
    f.write_str("\\l")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_blocks_facts_and_edges_with_text_escaped() {
        let text = "node: write \"&lt; \\\\N\0\"\nif x < 1 goto node else b\nb: goto b";
        let program = crate::parse(text).unwrap();
        let mut graph = Graph::new(&program);
        graph.node_mut(program.entry()).before.push("{x}".to_owned());
        let expected = r#"digraph program {
  node [shape=box, fontname="monospace"];
  edge [fontname="monospace"];
  b0 [label="{x}\l \lnode:\l  write \"&amp;lt; \\\\N�\"\l  if x < 1 goto node else b\l"];
  b0 -> b0 [label="true"];
  b0 -> b1 [label="false"];
  b1 [label="b:\l  goto b\l"];
  b1 -> b1;
}
"#;
        assert_eq!(graph.to_string(), expected);
    }
}
