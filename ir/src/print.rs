//! The text form of the IR.

use std::fmt::{self, Display};

use rustc_hash::FxHashSet;

use crate::{
    Array, Block, Expr, Global, Inst, Item, Op, Operand, Place, Proc, Program, Quoted, Symbols,
    Terminator, Test, Var, VarName,
};

/// A part of a program that [`Symbols::show`] takes. Only this crate implements it.
pub trait Show {
    /// Appends the text form to `out`.
    #[doc(hidden)]
    fn print(&self, symbols: &Symbols, out: &mut String);
}

impl Symbols {
    /// The text of an instruction or of one of its parts, as the IR writes it.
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

impl Show for Global {
    fn print(&self, symbols: &Symbols, out: &mut String) {
        out.push('@');
        out.push_str(symbols.declarations().global_name(*self));
    }
}

impl Show for Proc {
    fn print(&self, symbols: &Symbols, out: &mut String) {
        out.push_str(symbols.declarations().procedure_name(*self));
    }
}

impl Show for Array {
    fn print(&self, symbols: &Symbols, out: &mut String) {
        match self {
            Array::Local(var) => var.print(symbols, out),
            Array::Global(global) => global.print(symbols, out),
        }
    }
}

impl Show for Place {
    fn print(&self, symbols: &Symbols, out: &mut String) {
        match self {
            Place::Global(global) => global.print(symbols, out),
            Place::Cell(array, index) => {
                array.print(symbols, out);
                out.push('[');
                index.print(symbols, out);
                out.push(']');
            }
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

/// Prints `dest = source`.
#[inline]
fn print_assignment(dest: impl Show, source: impl Show, symbols: &Symbols, out: &mut String) {
    dest.print(symbols, out);
    out.push_str(" = ");
    source.print(symbols, out);
}

/// `f(a, b)`, in a call or in the header of a procedure.
struct Application<'a, T>(Proc, &'a [T]);

impl<T: Show> Show for Application<'_, T> {
    fn print(&self, symbols: &Symbols, out: &mut String) {
        self.0.print(symbols, out);
        out.push('(');
        for (index, part) in self.1.iter().enumerate() {
            out.push_str(if index == 0 { "" } else { ", " });
            part.print(symbols, out);
        }
        out.push(')');
    }
}

impl Show for &Inst {
    fn print(&self, symbols: &Symbols, out: &mut String) {
        match self.op() {
            Op::Copy(dest, source) => print_assignment(dest, source, symbols, out),
            Op::Binary(dest, expr) => print_assignment(dest, expr, symbols, out),
            Op::Read(dest) => print_list("read", &[dest], symbols, out),
            Op::Write(items) => print_list("write", items, symbols, out),
            Op::Load(dest, place) => print_assignment(dest, place, symbols, out),
            Op::Store(place, value) => print_assignment(place, value, symbols, out),
            Op::NewArray(array, size) => {
                // `x = array -1` subtracts from a variable called `array`.
                let is_negative = size.constant().is_some_and(|it| symbols.value(it).is_negative());
                array.print(symbols, out);
                out.push_str(if is_negative { " = array (" } else { " = array " });
                size.print(symbols, out);
                out.push_str(if is_negative { ")" } else { "" });
            }
            Op::Call(dest, callee, arguments) => {
                if let Some(dest) = dest {
                    dest.print(symbols, out);
                    out.push_str(" = ");
                }
                print_list("call", &[Application(callee, arguments)], symbols, out);
            }
            Op::Check(check, test) => print_list(check.keyword(), &[test], symbols, out),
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

    /// The line that starts this body, which is that of `procedure`: `proc f(a, b):`.
    pub fn header(&self, procedure: Proc) -> String {
        let symbols = self.program.symbols();
        let parameters: Vec<Var> = symbols.parameters().collect();
        format!("proc {}:", symbols.show(Application(procedure, &parameters)))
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
            Terminator::Return => {
                let (vars, arrays) = (self.program.observed(), self.program.observed_arrays());
                print_list("return", vars, symbols, out);
                for (index, array) in arrays.iter().enumerate() {
                    out.push_str(if vars.len() + index == 0 { " " } else { ", " });
                    array.print(symbols, out);
                    out.push_str("[]");
                }
            }
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_blocks(&Printer::new(self), f)?;
        for (procedure, body) in self.procedures() {
            let printer = Printer::new(body);
            writeln!(f, "\n{}", printer.header(procedure))?;
            write_blocks(&printer, f)?;
        }
        Ok(())
    }
}

fn write_blocks(printer: &Printer, f: &mut fmt::Formatter) -> fmt::Result {
    // A formatter costs a virtual call for each piece, so the text goes to it in batches.
    const BATCH: usize = 1 << 15;
    let body = printer.program;
    let mut out = String::new();
    for block in body.blocks() {
        printer.print_label(block, &mut out);
        out.push_str(":\n  ");
        for inst in body.insts(block) {
            inst.print(body.symbols(), &mut out);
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
