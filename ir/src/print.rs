//! The text form of the IR.

use std::fmt::{self, Display};

use rustc_hash::FxHashSet;

use crate::{
    Block, Expr, Inst, InstKind, Item, Operand, Program, Quoted, Symbols, Terminator, Test, Var,
    VarName,
};

/// A part of a program that [`Symbols::show`] takes. Only this crate implements it.
pub trait Show {
    /// Appends the text form to `out`.
    #[doc(hidden)]
    fn print(&self, symbols: &Symbols, out: &mut String);
}

impl Symbols {
    /// The text of a variable, operand, expression, test, item or instruction, as the IR writes it.
    pub fn show(&self, part: impl Show) -> String {
        let mut text = String::new();
        part.print(self, &mut text);
        text
    }
}

impl Show for Var {
    #[inline]
    fn print(&self, symbols: &Symbols, out: &mut String) {
        match symbols.name(*self) {
            VarName::Named(name) => out.push_str(name),
            VarName::Temp(number) => {
                out.push('$');
                out.push_str(itoa::Buffer::new().format(number));
            }
        }
    }
}

impl Show for Operand {
    #[inline]
    fn print(&self, symbols: &Symbols, out: &mut String) {
        match *self {
            Operand::Var(var) => var.print(symbols, out),
            Operand::Const(constant) => symbols.value(constant).append_to(out),
        }
    }
}

fn print_infix(lhs: Operand, symbol: &str, rhs: Operand, symbols: &Symbols, out: &mut String) {
    lhs.print(symbols, out);
    out.push(' ');
    out.push_str(symbol);
    out.push(' ');
    rhs.print(symbols, out);
}

impl Show for Expr {
    fn print(&self, symbols: &Symbols, out: &mut String) {
        print_infix(self.lhs, self.op.symbol(), self.rhs, symbols, out);
    }
}

impl Show for Test {
    fn print(&self, symbols: &Symbols, out: &mut String) {
        print_infix(self.lhs, self.relation.symbol(), self.rhs, symbols, out);
    }
}

impl Show for Item {
    fn print(&self, symbols: &Symbols, out: &mut String) {
        match *self {
            Item::Value(operand) => operand.print(symbols, out),
            Item::Text(text) => out.push_str(&Quoted(symbols.text(text)).to_string()),
        }
    }
}

fn print_list(keyword: &str, parts: &[impl Show], symbols: &Symbols, out: &mut String) {
    out.push_str(keyword);
    for (index, part) in parts.iter().enumerate() {
        out.push_str(if index == 0 { " " } else { ", " });
        part.print(symbols, out);
    }
}

impl Show for &Inst {
    fn print(&self, symbols: &Symbols, out: &mut String) {
        match &self.kind {
            InstKind::Copy(dest, source) => {
                dest.print(symbols, out);
                out.push_str(" = ");
                source.print(symbols, out);
            }
            InstKind::Binary(dest, expr) => {
                dest.print(symbols, out);
                out.push_str(" = ");
                expr.print(symbols, out);
            }
            InstKind::Read(dest) => print_list("read", &[*dest], symbols, out),
            InstKind::Write(items) => print_list("write", items, symbols, out),
        }
    }
}

/// Writes the parts of a program that mention blocks.
///
/// A block keeps the label that it had in a `.tac` file. The others are called `b0`, `b1`, ...
/// by position, with underscores added where the file already uses that label.
#[derive(Debug)]
pub struct Printer<'p> {
    program: &'p Program,
    taken: FxHashSet<&'p str>,
}

impl<'p> Printer<'p> {
    /// A printer for the parts of `program`.
    pub fn new(program: &'p Program) -> Printer<'p> {
        let taken = program.blocks().filter_map(|block| program.block_name(block)).collect();
        Printer { program, taken }
    }

    /// The label of `block`.
    pub fn label(&self, block: Block) -> String {
        let mut text = String::new();
        self.print_label(block, &mut text);
        text
    }

    /// The text of the terminator of `block`.
    pub fn terminator(&self, block: Block) -> String {
        let mut text = String::new();
        self.print_terminator(block, &mut text);
        text
    }

    fn print_label(&self, block: Block, out: &mut String) {
        if let Some(name) = self.program.block_name(block) {
            return out.push_str(name);
        }
        let start = out.len();
        out.push('b');
        out.push_str(itoa::Buffer::new().format(block.as_u32()));
        while self.taken.contains(&out[start..]) {
            out.push('_');
        }
    }

    fn print_terminator(&self, block: Block, out: &mut String) {
        let symbols = self.program.symbols();
        match *self.program.terminator(block) {
            Terminator::Goto(target) => {
                out.push_str("goto ");
                self.print_label(target, out);
            }
            Terminator::Branch(test, [yes, no]) => {
                out.push_str("if ");
                test.print(symbols, out);
                out.push_str(" goto ");
                self.print_label(yes, out);
                out.push_str(" else ");
                self.print_label(no, out);
            }
            Terminator::Return => print_list("return", self.program.observed(), symbols, out),
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // A formatter costs a virtual call for each piece, so the text goes to it in batches.
        const BATCH: usize = 1 << 15;
        let printer = Printer::new(self);
        let mut out = String::new();
        for block in self.blocks() {
            printer.print_label(block, &mut out);
            out.push_str(":\n  ");
            for inst in self.insts(block) {
                inst.print(self.symbols(), &mut out);
                out.push_str("\n  ");
                if out.len() > BATCH {
                    f.write_str(&out)?;
                    out.clear();
                }
            }
            printer.print_terminator(block, &mut out);
            out.push('\n');
        }
        f.write_str(&out)
    }
}
