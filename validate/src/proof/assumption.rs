//! Restricts the start values of a program by a test that is given apart from it.

use whilec_frontend::SyntaxWarningKind::MisspeltName;
use whilec_frontend::ast::Stmt;
use whilec_frontend::{Bodies, Unit, lower, parse};
use whilec_ir::{
    Block, Check, EntityRef, Inst, Op, Operand, Origin, Program, Relation, Terminator, Test, Var,
    VarName,
};

/// Why a text cannot be assumed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BadAssumption {
    /// It does not parse, or is not read as it seems to be meant, for this reason.
    #[error("{0}")]
    Syntax(String),
    /// It does more than to test start values.
    #[error("it must be one test of start values, with no call, array or `nondet()`")]
    NotATest,
    /// Neither program has an integer of this name.
    #[error("`{0}` is no integer variable of either program")]
    UnknownName(String),
}

/// `first`, which is to be compared with `second`, after an `assume` of the While `test`. A test
/// that divides by zero does not hold.
pub fn assuming(test: &str, first: &Unit, second: &Unit) -> Result<Unit, BadAssumption> {
    let ast = parse(&format!("assume {test}"), Bodies::default())
        .map_err(|it| BadAssumption::Syntax(it.message))?;
    if let Some(warning) = ast.warnings().iter().find(|it| it.kind != MisspeltName) {
        return Err(BadAssumption::Syntax(warning.diagnostic.message.clone()));
    }
    let (prefix, mut program, other) = (lower(&ast), first.lower(), second.lower());
    let is_pure = |inst: &Inst| {
        matches!(inst.op(), Op::Copy(..) | Op::Binary(..) | Op::Check(Check::Assume, _))
    };
    let statements: Vec<_> = ast.statements(ast.body()).map(|it| &ast[it]).collect();
    if !matches!(statements[..], [Stmt::Assume(_)])
        || ast.has_procedures()
        || !prefix.all_insts().all(is_pure)
    {
        return Err(BadAssumption::NotATest);
    }
    let counterpart = |var| match prefix.symbols().name(var) {
        VarName::Named(name) => start_variable(name, &mut program, &other),
        VarName::Temp(_) => Ok(program.symbols_mut().new_temp()),
    };
    let vars: Vec<Var> = prefix.symbols().vars().map(counterpart).collect::<Result<_, _>>()?;
    prepend(&prefix, &vars, &mut program);
    Ok(Unit::Ir(program))
}

/// The variable `name` of `program`. If only the `other` has it, it is added, and keeps its value.
fn start_variable(
    name: &str,
    program: &mut Program,
    other: &Program,
) -> Result<Var, BadAssumption> {
    let is_array = [&*program, other].iter().any(|it| it.named_arrays().contains_key(name));
    match (program.symbols().lookup(name), other.symbols().lookup(name)) {
        (Some(var), _) if !is_array => Ok(var),
        (None, Some(theirs)) if !is_array => {
            let var = program.symbols_mut().named_var(name);
            if other.observed().contains(&theirs) {
                program.set_observed([program.observed(), &[var]].concat());
            }
            Ok(var)
        }
        _ => Err(BadAssumption::UnknownName(name.to_owned())),
    }
}

/// Makes `program` start with the code of `prefix`, whose variables are the `vars` there.
fn prepend(prefix: &Program, vars: &[Var], program: &mut Program) {
    let (entry, old): (Block, Vec<Block>) = (program.entry(), program.blocks().collect());
    let new: Vec<Block> = prefix.blocks().map(|_| program.add_block()).collect();
    for (block, &copy) in prefix.blocks().zip(&new) {
        let (insts, symbols) = program.edit(copy);
        let mut translate = |operand: &mut Operand| {
            *operand = match *operand {
                Operand::Var(var) => vars[var.index()].into(),
                Operand::Const(constant) => {
                    symbols.constant(prefix.symbols().value(constant)).into()
                }
            }
        };
        for mut inst in prefix.insts(block).iter().cloned() {
            inst.for_each_operand_mut(&mut translate);
            inst.def_mut().into_iter().for_each(|it| *it = vars[it.index()]);
            inst.origin = Origin::default();
            let divisor = inst
                .expr()
                .filter(|it| it.may_trap())
                .map(|it| Test::new(it.rhs, Relation::Ne, Operand::ZERO));
            insts
                .extend(divisor.map(|it| Inst::from_op(Op::Check(Check::Assume, it), inst.origin)));
            insts.push(inst);
        }
        let terminator = match *prefix.terminator(block) {
            Terminator::Goto(target) => Terminator::Goto(new[target.index()]),
            Terminator::Branch(mut test, targets) => {
                [&mut test.lhs, &mut test.rhs].into_iter().for_each(translate);
                Terminator::Branch(test, targets.map(|it| new[it.index()]))
            }
            Terminator::Return => Terminator::Goto(entry),
        };
        program.terminate(copy, terminator, Origin::default());
    }
    program.reorder_blocks(&[new, old].concat());
}
