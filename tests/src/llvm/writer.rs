//! Writes a program as the LLVM IR that a C front end would give.

use std::fmt::{self, Display, Write};

use cranelift_entity::SecondaryMap;
use whilec::ir::{BinOp, Block, Inst, InstKind, Item, Operand, Program, Relation, Terminator, Var};

/// Displays a program as a module with one function, `@program`.
///
/// Each variable has a stack slot that starts at 0, and each intermediate result a register.
/// Integers have 64 bits, and LLVM may assume that they never overflow and that no divisor is zero.
/// `read` calls `@input`, and `write` calls `@output` with a format for `printf`.
#[derive(Clone, Copy, Debug)]
pub struct Module<'p>(pub &'p Program);

impl Display for Module<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let program = self.0;
        let is_register = registers(program);
        Writer { program, out: f, is_register, next_value: 0, formats: Vec::new() }.module()
    }
}

/// Which variables need no slot: the temporaries that one operation assigns, and nothing else.
fn registers(program: &Program) -> SecondaryMap<Var, bool> {
    let mut is_register = SecondaryMap::new();
    let mut is_assigned = SecondaryMap::<Var, bool>::new();
    for inst in program.blocks().flat_map(|block| program.insts(block)) {
        if let Some(var) = inst.def() {
            let is_first = !std::mem::replace(&mut is_assigned[var], true);
            is_register[var] = is_first && inst.expr().is_some() && program.symbols().is_temp(var);
        }
    }
    is_register
}

struct Writer<'a, 'f> {
    program: &'a Program,
    out: &'a mut fmt::Formatter<'f>,
    is_register: SecondaryMap<Var, bool>,
    next_value: usize,
    formats: Vec<String>,
}

impl Writer<'_, '_> {
    fn module(mut self) -> fmt::Result {
        writeln!(self.out, "declare i64 @input()\ndeclare void @output(ptr, ...)")?;
        writeln!(self.out, "define void @program() {{\nentry:")?;
        for var in self.program.symbols().vars().filter(|&var| !self.is_register[var]) {
            writeln!(self.out, "  %{var} = alloca i64\n  store i64 0, ptr %{var}")?;
        }
        writeln!(self.out, "  br label %{}", self.program.entry())?;
        for block in self.program.blocks() {
            writeln!(self.out, "{block}:")?;
            self.program.insts(block).iter().try_for_each(|inst| self.inst(inst))?;
            self.terminator(block)?;
        }
        writeln!(self.out, "}}")?;
        for (index, format) in self.formats.iter().enumerate() {
            write!(self.out, "@format{index} = constant [{} x i8] c\"", format.len())?;
            format.bytes().try_for_each(|byte| write!(self.out, "\\{byte:02X}"))?;
            writeln!(self.out, "\"")?;
        }
        Ok(())
    }

    fn inst(&mut self, inst: &Inst) -> fmt::Result {
        let (dest, value) = match inst.kind {
            InstKind::Copy(dest, source) => (dest, self.operand(source)?),
            InstKind::Read(dest) => (dest, self.define(format_args!("call i64 @input()"))?),
            InstKind::Binary(dest, expr) => {
                let (lhs, rhs) = (self.operand(expr.lhs)?, self.operand(expr.rhs)?);
                let operation = format_args!("{} i64 {lhs}, {rhs}", opcode(expr.op));
                if self.is_register[dest] {
                    return writeln!(self.out, "  %{dest} = {operation}");
                }
                (dest, self.define(operation)?)
            }
            InstKind::Write(ref items) => {
                let symbols = self.program.symbols();
                let words = items.iter().map(|item| match *item {
                    Item::Value(_) => "%lld".to_owned(),
                    Item::Text(text) => symbols.text(text).replace('%', "%%"),
                });
                let mut values = Vec::new();
                inst.for_each_operand(|operand| values.push(operand));
                return self.output(&words.collect::<Vec<_>>().join(" "), &values);
            }
        };
        writeln!(self.out, "  store i64 {value}, ptr %{dest}")
    }

    fn terminator(&mut self, block: Block) -> fmt::Result {
        match *self.program.terminator(block) {
            Terminator::Goto(target) => writeln!(self.out, "  br label %{target}"),
            Terminator::Branch(test, [yes, no]) => {
                let (lhs, rhs) = (self.operand(test.lhs)?, self.operand(test.rhs)?);
                let predicate = predicate(test.relation);
                let holds = self.define(format_args!("icmp {predicate} i64 {lhs}, {rhs}"))?;
                writeln!(self.out, "  br i1 {holds}, label %{yes}, label %{no}")
            }
            Terminator::Return => {
                for &var in self.program.observed() {
                    let format = format!("{} = %lld", self.program.symbols().name(var));
                    self.output(&format, &[var.into()])?;
                }
                writeln!(self.out, "  ret void")
            }
        }
    }

    /// Prints one line.
    fn output(&mut self, format: &str, values: &[Operand]) -> fmt::Result {
        let format = format!("{format}\n\0");
        let index = self.formats.iter().position(|known| *known == format).unwrap_or_else(|| {
            self.formats.push(format);
            self.formats.len() - 1
        });
        let mut arguments = format!("ptr @format{index}");
        for &value in values {
            write!(arguments, ", i64 {}", self.operand(value)?)?;
        }
        writeln!(self.out, "  call void (ptr, ...) @output({arguments})")
    }

    fn operand(&mut self, operand: Operand) -> Result<String, fmt::Error> {
        match operand {
            Operand::Const(constant) => Ok(self.program.symbols().value(constant).to_string()),
            Operand::Var(var) if self.is_register[var] => Ok(format!("%{var}")),
            Operand::Var(var) => self.define(format_args!("load i64, ptr %{var}")),
        }
    }

    /// Puts the result of `operation` in a new register.
    fn define(&mut self, operation: fmt::Arguments) -> Result<String, fmt::Error> {
        let register = format!("%t{}", self.next_value);
        self.next_value += 1;
        writeln!(self.out, "  {register} = {operation}")?;
        Ok(register)
    }
}

fn opcode(op: BinOp) -> &'static str {
    match op {
        BinOp::Add => "add nsw",
        BinOp::Sub => "sub nsw",
        BinOp::Mul => "mul nsw",
        BinOp::Div => "sdiv",
        BinOp::Rem => "srem",
    }
}

fn predicate(relation: Relation) -> &'static str {
    match relation {
        Relation::Lt => "slt",
        Relation::Le => "sle",
        Relation::Gt => "sgt",
        Relation::Ge => "sge",
        Relation::Eq => "eq",
        Relation::Ne => "ne",
    }
}
