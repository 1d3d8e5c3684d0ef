//! Finds the variables of a region that are never negative, which makes dividing them cheaper.
//!
//! Sums and products cannot wrap round, since machine code stops at an overflow. So it is enough
//! to check the signs on entry, where C has to allow for a negative value at every division.

use rustc_hash::FxHashSet;
use whilec_ir::{BinOp, InstKind, Operand, Program, Var};

use crate::region::Region;

/// Whether `lhs op rhs` is sure not to be negative, given the same of each operand.
pub(crate) fn is_non_negative(lhs: bool, op: BinOp, rhs: bool) -> bool {
    match op {
        BinOp::Add | BinOp::Mul | BinOp::Div => lhs && rhs,
        BinOp::Rem => lhs,
        BinOp::Sub => false,
    }
}

/// The shared variables that never become negative in `region`, provided that none of them is on
/// entry. Only those for which `may_assume` holds are considered.
pub(crate) fn non_negative_vars(
    program: &Program,
    region: &Region,
    may_assume: impl Fn(Var) -> bool,
) -> FxHashSet<Var> {
    let mut signed: FxHashSet<_> =
        region.shared.iter().copied().filter(|&it| !may_assume(it)).collect();
    loop {
        let known = signed.len();
        for inst in region.blocks.iter().flat_map(|&block| program.insts(block)) {
            let non_negative = |operand| match operand {
                Operand::Var(var) => !signed.contains(&var),
                Operand::Const(constant) => !program.symbols().value(constant).is_negative(),
            };
            let stays_non_negative = match inst.kind {
                InstKind::Copy(_, source) => non_negative(source),
                InstKind::Binary(_, it) => {
                    is_non_negative(non_negative(it.lhs), it.op, non_negative(it.rhs))
                }
                InstKind::Read(_) | InstKind::Write(_) => false,
            };
            signed.extend(inst.def().filter(|_| !stays_non_negative));
        }
        if signed.len() == known {
            return region.shared.iter().copied().filter(|var| !signed.contains(var)).collect();
        }
    }
}
