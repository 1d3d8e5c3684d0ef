//! The verifier. A program is well formed when:
//!
//! 1. every jump leads to a block of the same body;
//! 2. every variable, constant, text, global and procedure belongs to the body's symbols, and all
//!    bodies have the same globals and procedures;
//! 3. whatever is observed or is a parameter has a name, and so is no temporary;
//! 4. on every path from the entry, a temporary is assigned before it is read;
//! 5. a procedure has parameters, at most one result, and no procedures of its own;
//! 6. a call has an argument for each parameter, and keeps a result only if there is one;
//! 7. no name is both an array and an integer, and no two results have the same name;
//! 8. an instruction's format is that of what it does.
//!
//! The types see to the rest: there is an entry block, each block ends in one terminator, and
//! every `return` lists the same variables.

mod names;
mod temporaries;
#[cfg(test)]
mod tests;

use cranelift_entity::EntityRef;

use crate::{
    Array, Block, Body, Inst, Item, Location, Op, Place, Printer, Program, Symbols, Var, VarName,
};
pub(crate) use names::find_misuse;
pub(crate) use temporaries::find_unassigned_read;

/// The invariant that a program breaks, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct VerifyError {
    message: String,
}

impl VerifyError {
    fn new(message: impl Into<String>) -> VerifyError {
        VerifyError { message: message.into() }
    }

    fn at(program: &Program, at: Location, fault: &str) -> VerifyError {
        let label = Printer::new(program).label(at.block());
        VerifyError::new(format!("instruction {} of block `{label}` {fault}", at.index() + 1))
    }

    fn within(self, program: &Program, body: Body) -> VerifyError {
        let Body::Procedure(procedure) = body else { return self };
        VerifyError::new(format!("in `{}`, {self}", program.symbols().show(procedure)))
    }
}

/// Checks that `program` is well formed: its jumps and handles are its own, it observes no
/// temporary, it reads no temporary that may be unassigned, and its calls fit their procedures.
/// Given the body of a procedure, it checks what can be told from that alone.
pub fn verify(program: &Program) -> Result<(), VerifyError> {
    check_body(program)?;
    for (procedure, body) in program.procedures() {
        if !program.symbols().has_procedure(procedure) {
            return Err(VerifyError::new(
                "the program defines a procedure that it did not declare",
            ));
        }
        check_signature(body, program)
            .and_then(|()| check_body(body))
            .map_err(|error| error.within(program, Body::Procedure(procedure)))?;
    }
    if !program.symbols().is_procedure()
        && let Some(misuse) = find_misuse(program)
    {
        let fault = format!("is wrong: {}", misuse.diagnostic);
        let error = VerifyError::at(program.body(misuse.body), misuse.at, &fault);
        return Err(error.within(program, misuse.body));
    }
    Ok(())
}

fn check_body(body: &Program) -> Result<(), VerifyError> {
    for block in body.blocks() {
        check_references(body, block)?;
    }
    check_observed(body)?;
    match find_unassigned_read(body) {
        Some((temp, at)) => {
            let fault = format!("reads `{}`, which may be unassigned", body.symbols().name(temp));
            Err(VerifyError::at(body, at, &fault))
        }
        None => Ok(()),
    }
}

fn check_signature(body: &Program, main: &Program) -> Result<(), VerifyError> {
    let symbols = body.symbols();
    let fault = if !symbols.is_procedure() {
        "the list of parameters is missing"
    } else if !symbols.parameters().all(|var| is_named(symbols, var)) {
        "a parameter is not one of the named variables"
    } else if body.observed().len() > 1 || !body.observed_arrays().is_empty() {
        "the result is more than one variable"
    } else if body.procedures().len() > 0 {
        "further procedures are nested"
    } else if !symbols.declarations().is_identical_to(main.symbols().declarations()) {
        "the globals and procedures are those of another program"
    } else {
        return Ok(());
    };
    Err(VerifyError::new(fault))
}

fn check_references(program: &Program, block: Block) -> Result<(), VerifyError> {
    const FOREIGN: &str = "uses a variable, constant or text of another program";
    let symbols = program.symbols();
    if let Some((at, _)) = program.located(block).find(|(_, inst)| !is_own(symbols, inst)) {
        return Err(VerifyError::at(program, at, FOREIGN));
    }
    if let Some((at, _)) = program.located(block).find(|(_, inst)| !inst.has_fitting_format()) {
        return Err(VerifyError::at(program, at, "has the format of another operation"));
    }
    let end = Location::new(block, program.insts(block).len());
    let terminator = program.terminator(block);
    if let Some(test) = terminator.test()
        && !(symbols.has_operand(test.lhs) && symbols.has_operand(test.rhs))
    {
        return Err(VerifyError::at(program, end, FOREIGN));
    }
    if terminator.successors().iter().any(|target| target.index() >= program.block_count()) {
        return Err(VerifyError::at(program, end, "jumps to a block that does not exist"));
    }
    Ok(())
}

fn is_own(symbols: &Symbols, inst: &Inst) -> bool {
    let mut has_operands = inst.def().is_none_or(|dest| symbols.has_operand(dest.into()));
    inst.for_each_operand(|operand| has_operands &= symbols.has_operand(operand));
    has_operands
        && match inst.op() {
            Op::Write(items) => {
                items.iter().all(|&item| !matches!(item, Item::Text(it) if !symbols.has_text(it)))
            }
            Op::Load(_, Place::Global(global)) | Op::Store(Place::Global(global), _) => {
                symbols.has_global(global)
            }
            Op::Call(_, callee, _) => symbols.has_procedure(callee),
            op => op.array().is_none_or(|array| symbols.has_array(array)),
        }
}

fn check_observed(program: &Program) -> Result<(), VerifyError> {
    let symbols = program.symbols();
    let is_named_array = |&array: &Array| match array {
        Array::Local(var) => is_named(symbols, var),
        Array::Global(global) => symbols.has_global(global),
    };
    let (vars, arrays) = (program.observed(), program.observed_arrays());
    if !vars.iter().all(|&var| is_named(symbols, var)) || !arrays.iter().all(is_named_array) {
        return Err(VerifyError::new(
            "the program observes something other than its named variables",
        ));
    }
    if !vars.is_sorted_by(|&a, &b| symbols.name(a) < symbols.name(b))
        || !arrays.is_sorted_by_key(|&array| symbols.array_name(array))
    {
        return Err(VerifyError::new("the results are not in the order of their names"));
    }
    Ok(())
}

/// Whether `var` is the one that its name stands for.
fn is_named(symbols: &Symbols, var: Var) -> bool {
    symbols.has_operand(var.into())
        && matches!(symbols.name(var), VarName::Named(name) if symbols.lookup(name) == Some(var))
}
