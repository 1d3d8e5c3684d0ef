//! Control-flow graphs in Graphviz's language.
//!
//! ```
//! let program = whilec_ir::parse("b0:\n  x = 1\n  return x").unwrap();
//! let mut graph = whilec_ir::dot::Graph::new(&program);
//! graph.node_mut(program.entry()).after.push("live: {x}".to_owned());
//! assert!(graph.to_string().contains(r"live: {x}\l"));
//! ```

use std::fmt::{self, Display, Write};

use cranelift_entity::{EntityRef, PrimaryMap};
use indexmap::IndexMap;

use crate::{Block, Body, Printer, Program};

/// A graph with a box for each block, and a frame around each procedure. [`Display`] gives its
/// Graphviz text.
#[derive(Clone, Debug)]
pub struct Graph {
    bodies: IndexMap<Body, Cluster>,
}

/// The boxes of one body.
#[derive(Clone, Debug)]
struct Cluster {
    /// The header of a procedure.
    title: Option<String>,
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
        let cluster = |(body, code)| (body, Cluster::new(body, code));
        Graph { bodies: program.bodies().map(cluster).collect() }
    }

    /// The box of `block` in the main body, to add lines to it.
    pub fn node_mut(&mut self, block: Block) -> &mut Node {
        self.node_in(Body::Main, block)
    }

    /// The box of `block` in `body`, to add lines to it.
    pub fn node_in(&mut self, body: Body, block: Block) -> &mut Node {
        &mut self.bodies[&body].nodes[block]
    }
}

impl Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("digraph program {\n  node [shape=box, fontname=\"monospace\"];\n")?;
        f.write_str("  edge [fontname=\"monospace\"];\n")?;
        for (body, cluster) in &self.bodies {
            let Some(title) = &cluster.title else {
                cluster.write_nodes("  ", "", f)?;
                continue;
            };
            let prefix = format!("p{}_", body.index());
            write!(f, "  subgraph cluster_{} {{\n    label=\"", body.index())?;
            write_line(title, f)?;
            f.write_str("\"; fontname=\"monospace\";\n")?;
            cluster.write_nodes("    ", &prefix, f)?;
            f.write_str("  }\n")?;
        }
        f.write_str("}\n")
    }
}

impl Cluster {
    fn new(body: Body, program: &Program) -> Cluster {
        let printer = Printer::new(program);
        let node = |block| {
            let insts = program.insts(block).iter().map(|inst| program.symbols().show(inst));
            let mut code = vec![printer.label(block) + ":"];
            code.extend(insts.chain([printer.terminator(block)]).map(|line| format!("  {line}")));
            let successors = program.successors(block).to_vec();
            Node { before: Vec::new(), code, after: Vec::new(), successors }
        };
        let title = match body {
            Body::Main => None,
            Body::Procedure(procedure) => Some(printer.header(procedure)),
        };
        Cluster { title, nodes: program.blocks().map(node).collect() }
    }

    /// Writes the boxes and arrows. `prefix` keeps their names apart from those of other bodies.
    fn write_nodes(&self, indent: &str, prefix: &str, f: &mut fmt::Formatter) -> fmt::Result {
        for (block, node) in &self.nodes {
            write!(f, "{indent}{prefix}{block} [label=\"")?;
            let parts = [&node.before, &node.code, &node.after];
            for (index, part) in parts.into_iter().filter(|part| !part.is_empty()).enumerate() {
                f.write_str(if index == 0 { "" } else { " \\l" })?;
                part.iter().try_for_each(|line| write_line(line, f))?;
            }
            f.write_str("\"];\n")?;
            let marks = match node.successors.len() {
                2 => [" [label=\"true\"]", " [label=\"false\"]"],
                _ => [""; 2],
            };
            for (next, mark) in node.successors.iter().zip(marks) {
                writeln!(f, "{indent}{prefix}{block} -> {prefix}{next}{mark};")?;
            }
        }
        Ok(())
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

    #[test]
    fn frames_each_procedure() {
        let program = crate::parse("b: call f(1)\nreturn\nproc f(n):\nb: goto b").unwrap();
        let expected = r#"  b0 [label="b:\l  call f(1)\l  return\l"];
  subgraph cluster_1 {
    label="proc f(n):\l"; fontname="monospace";
    p1_b0 [label="b:\l  goto b\l"];
    p1_b0 -> p1_b0;
  }
}
"#;
        let text = Graph::new(&program).to_string();
        assert!(text.ends_with(expected), "{text}");
    }
}
