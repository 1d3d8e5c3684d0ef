//! The verifier. A program is well formed when:
//!
//! 1. every jump leads to a block of the program;
//! 2. every variable, constant and text belongs to the program's symbols;
//! 3. every observed variable has a name, and so is no temporary;
//! 4. on every path from the entry, a temporary is assigned before it is read.
//!
//! The types see to the rest: there is an entry block, each block ends in one terminator, and
//! every `return` lists the same variables.

mod temporaries;
#[cfg(test)]
mod tests;

use cranelift_entity::EntityRef;

use crate::{Block, InstKind, Item, Location, Operand, Printer, Program, Var};
pub(crate) use temporaries::find_unassigned_read;

/// The invariant that a program breaks, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct VerifyError {
    message: String,
}

impl VerifyError {
    fn at(program: &Program, at: Location, fault: &str) -> VerifyError {
        let label = Printer::new(program).label(at.block());
        let message = format!("instruction {} of block `{label}` {fault}", at.index() + 1);
        VerifyError { message }
    }
}

/// Checks that `program` is well formed: its jumps and handles are its own, it observes no
/// temporary, and it reads no temporary that may be unassigned.
pub fn verify(program: &Program) -> Result<(), VerifyError> {
    for block in program.blocks() {
        check_references(program, block)?;
    }
    check_observed(program)?;
    match find_unassigned_read(program) {
        Some((temp, at)) => {
            let fault =
                format!("reads `{}`, which may be unassigned", program.symbols().name(temp));
            Err(VerifyError::at(program, at, &fault))
        }
        None => Ok(()),
    }
}

fn check_references(program: &Program, block: Block) -> Result<(), VerifyError> {
    const FOREIGN: &str = "uses a variable, constant or text of another program";
    let symbols = program.symbols();
    for (at, inst) in program.located(block) {
        let mut is_own = inst.def().is_none_or(|dest| symbols.has_operand(dest.into()));
        inst.for_each_operand(|operand| is_own &= symbols.has_operand(operand));
        if let InstKind::Write(items) = &inst.kind {
            is_own &= items.iter().all(|&it| !matches!(it, Item::Text(t) if !symbols.has_text(t)));
        }
        if !is_own {
            return Err(VerifyError::at(program, at, FOREIGN));
        }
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

fn check_observed(program: &Program) -> Result<(), VerifyError> {
    let symbols = program.symbols();
    let is_named = |&var: &Var| symbols.has_operand(Operand::Var(var)) && !symbols.is_temp(var);
    if program.observed().iter().all(is_named) {
        return Ok(());
    }
    let message = "the program observes something other than its named variables".to_owned();
    Err(VerifyError { message })
}
