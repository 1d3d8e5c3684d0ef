//! Writes one body as a function of LLVM IR.
//!
//! Each variable has a stack slot that starts at 0, and each intermediate result a register.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use cranelift_entity::SecondaryMap;
use whilec::ir::{
    Array, BinOp, Block, Body, Global, Inst, Item, Op, Operand, Place, Proc, Program, Relation,
    Terminator, Test, Var,
};

/// Writes `body`, and adds the formats that it prints with to `formats`.
pub(super) fn write(
    out: &mut fmt::Formatter,
    program: &Program,
    body: Body,
    formats: &mut Vec<String>,
) -> fmt::Result {
    let code = program.body(body);
    let mut writer =
        Writer { program, body: code, out, is_register: registers(code), next_value: 0, formats };
    writer.header(body)?;
    writer.slots()?;
    for block in code.blocks() {
        writeln!(writer.out, "{block}:")?;
        code.insts(block).iter().try_for_each(|inst| writer.inst(inst))?;
        writer.terminator(block)?;
    }
    writeln!(writer.out, "failed:\n  call void @abort()\n  unreachable\n}}")
}

pub(super) fn global_name(program: &Program, global: Global) -> String {
    format!("@\"global.{}\"", program.symbols().declarations().global_name(global))
}

/// The result type and the name of `procedure`.
fn typed_name(program: &Program, procedure: Proc) -> String {
    let has_result = !program.body(Body::Procedure(procedure)).observed().is_empty();
    let name = program.symbols().declarations().procedure_name(procedure);
    format!("{} @\"proc.{name}\"", if has_result { "i64" } else { "void" })
}

/// Which variables need no slot: the temporaries that one operation assigns, and nothing else.
fn registers(body: &Program) -> SecondaryMap<Var, bool> {
    let mut is_register = SecondaryMap::new();
    let mut is_assigned = SecondaryMap::<Var, bool>::new();
    for inst in body.all_insts() {
        if let Some(var) = inst.def() {
            let is_first = !std::mem::replace(&mut is_assigned[var], true);
            is_register[var] = is_first && inst.expr().is_some() && body.symbols().is_temp(var);
        }
    }
    is_register
}

struct Writer<'a, 'f> {
    program: &'a Program,
    body: &'a Program,
    out: &'a mut fmt::Formatter<'f>,
    is_register: SecondaryMap<Var, bool>,
    next_value: usize,
    formats: &'a mut Vec<String>,
}

impl Writer<'_, '_> {
    fn header(&mut self, body: Body) -> fmt::Result {
        let Body::Procedure(procedure) = body else {
            return writeln!(self.out, "define void @program() norecurse {{");
        };
        let parameters = self.body.symbols().parameters().map(|var| format!("i64 %{var}.argument"));
        let parameters = parameters.collect::<Vec<_>>().join(", ");
        let name = typed_name(self.program, procedure);
        writeln!(self.out, "define internal {name}({parameters}) {{")
    }

    fn slots(&mut self) -> fmt::Result {
        let symbols = self.body.symbols();
        let arrays: BTreeSet<_> = self.body.all_insts().filter_map(|it| it.op().array()).collect();
        writeln!(self.out, "entry:")?;
        for var in symbols.vars().filter(|&var| !self.is_register[var]) {
            let (kind, start) = if arrays.contains(&Array::Local(var)) {
                ("ptr", "null".to_owned())
            } else if symbols.is_parameter(var) {
                ("i64", format!("%{var}.argument"))
            } else {
                ("i64", "0".to_owned())
            };
            writeln!(self.out, "  %{var} = alloca {kind}\n  store {kind} {start}, ptr %{var}")?;
        }
        writeln!(self.out, "  br label %{}", self.body.entry())
    }

    fn inst(&mut self, inst: &Inst) -> fmt::Result {
        match inst.op() {
            Op::Copy(dest, source) => {
                let value = self.operand(source)?;
                writeln!(self.out, "  store i64 {value}, ptr %{dest}")
            }
            Op::Binary(dest, expr) => {
                let (lhs, rhs) = (self.operand(expr.lhs)?, self.operand(expr.rhs)?);
                self.assign(dest, format_args!("{} i64 {lhs}, {rhs}", opcode(expr.op)))
            }
            Op::Read(dest) => self.assign(dest, format_args!("call i64 @input()")),
            Op::Write(items) => {
                let words = items.iter().map(|item| match *item {
                    Item::Value(_) => "%lld".to_owned(),
                    Item::Text(text) => self.body.symbols().text(text).replace('%', "%%"),
                });
                let mut values = Vec::new();
                inst.for_each_operand(|operand| values.push(operand));
                self.output(&words.collect::<Vec<_>>().join(" "), &values)
            }
            Op::Load(dest, place) => {
                let address = self.address(place)?;
                self.assign(dest, format_args!("load i64, ptr {address}"))
            }
            Op::Store(place, value) => {
                let (address, value) = (self.address(place)?, self.operand(value)?);
                writeln!(self.out, "  store i64 {value}, ptr {address}")
            }
            Op::NewArray(array, size) => self.new_array(array, size),
            Op::Call(dest, callee, arguments) => self.call(dest, callee, arguments),
            Op::Check(_, test) => {
                let holds = self.test(test)?;
                writeln!(self.out, "  br i1 {holds}, label {holds}.holds, label %failed")?;
                writeln!(self.out, "{}.holds:", holds.trim_start_matches('%'))
            }
            other => unreachable!("{other:?} has no translation"),
        }
    }

    fn new_array(&mut self, array: Array, size: Operand) -> fmt::Result {
        let size = self.operand(size)?;
        match array {
            // Runs are short, so the cells are never freed.
            Array::Local(var) => {
                let cells = self.define(format_args!("call ptr @calloc(i64 {size}, i64 8)"))?;
                writeln!(self.out, "  store ptr {cells}, ptr %{var}")
            }
            // LLVM never makes this `memset` out of a loop, so the count can tell the two apart.
            Array::Global(global) => {
                let cells = global_name(self.program, global);
                let bytes = self.define(format_args!("mul nsw i64 {size}, 8"))?;
                let arguments = format!("ptr {cells}, i8 0, i64 {bytes}, i1 false");
                writeln!(self.out, "  call void @llvm.memset.inline.p0.i64({arguments})")
            }
        }
    }

    fn call(&mut self, dest: Option<Var>, callee: Proc, arguments: &[Operand]) -> fmt::Result {
        let arguments = arguments.iter().map(|&it| Ok(format!("i64 {}", self.operand(it)?)));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?.join(", ");
        let call = format!("call {}({arguments})", typed_name(self.program, callee));
        match dest {
            Some(dest) => self.assign(dest, format_args!("{call}")),
            None => writeln!(self.out, "  {call}"),
        }
    }

    fn terminator(&mut self, block: Block) -> fmt::Result {
        match *self.body.terminator(block) {
            Terminator::Goto(target) => writeln!(self.out, "  br label %{target}"),
            Terminator::Branch(test, [yes, no]) => {
                let holds = self.test(test)?;
                writeln!(self.out, "  br i1 {holds}, label %{yes}, label %{no}")
            }
            Terminator::Return => match self.body.observed() {
                &[result] if self.body.symbols().is_procedure() => {
                    let value = self.operand(result.into())?;
                    writeln!(self.out, "  ret i64 {value}")
                }
                observed => {
                    for &var in observed {
                        let format = format!("{} = %lld", self.body.symbols().name(var));
                        self.output(&format, &[var.into()])?;
                    }
                    writeln!(self.out, "  ret void")
                }
            },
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

    fn address(&mut self, place: Place) -> Result<String, fmt::Error> {
        let (array, index) = match place {
            Place::Global(global) => return Ok(global_name(self.program, global)),
            Place::Cell(array, index) => (array, self.operand(index)?),
        };
        let cells = match array {
            Array::Global(global) => global_name(self.program, global),
            Array::Local(var) => self.define(format_args!("load ptr, ptr %{var}"))?,
        };
        self.define(format_args!("getelementptr inbounds i64, ptr {cells}, i64 {index}"))
    }

    fn test(&mut self, test: Test) -> Result<String, fmt::Error> {
        let (lhs, rhs) = (self.operand(test.lhs)?, self.operand(test.rhs)?);
        self.define(format_args!("icmp {} i64 {lhs}, {rhs}", predicate(test.relation)))
    }

    fn operand(&mut self, operand: Operand) -> Result<String, fmt::Error> {
        match operand {
            Operand::Const(constant) => Ok(self.body.symbols().value(constant).to_string()),
            Operand::Var(var) if self.is_register[var] => Ok(format!("%{var}")),
            Operand::Var(var) => self.define(format_args!("load i64, ptr %{var}")),
        }
    }

    /// Gives `dest` the result of `operation`.
    fn assign(&mut self, dest: Var, operation: fmt::Arguments) -> fmt::Result {
        if self.is_register[dest] {
            return writeln!(self.out, "  %{dest} = {operation}");
        }
        let value = self.define(operation)?;
        writeln!(self.out, "  store i64 {value}, ptr %{dest}")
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
