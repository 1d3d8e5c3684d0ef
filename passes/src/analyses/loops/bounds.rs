//! Bounds on the variables at the header of each loop. Few programs need them, so they are found
//! when first asked for.

use std::cell::OnceCell;

use cranelift_entity::SecondaryMap;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{BinOp, InstKind, Lists, Operand, Program, Var};

use crate::analyses::speculation::Size;
use crate::analyses::{Interval, RangeAnalysis, Ranges, inputs};
use crate::dataflow::sweep;

pub(crate) struct HeaderBounds<'p> {
    program: &'p Program,
    cfg: &'p Cfg,
    ranges: OnceCell<SecondaryMap<Loop, Option<Ranges>>>,
    grows_fast: OnceCell<SecondaryMap<Var, bool>>,
}

impl<'p> HeaderBounds<'p> {
    pub(crate) fn new(program: &'p Program, cfg: &'p Cfg) -> HeaderBounds<'p> {
        HeaderBounds { program, cfg, ranges: OnceCell::new(), grows_fast: OnceCell::new() }
    }

    pub(crate) fn range(&self, var: Var, of: Loop) -> Interval {
        let ranges = self.ranges.get_or_init(|| {
            let mut at_headers = SecondaryMap::<Loop, Option<Ranges>>::new();
            sweep(self.program, &RangeAnalysis::sparse(self.program), |at, ranges| {
                if let Some(headed) = self.cfg.loops().headed_by(at.block()) {
                    at_headers[headed].get_or_insert_with(|| ranges.clone());
                }
            });
            at_headers
        });
        ranges[of].as_ref().map_or(Interval::ALL, |ranges| ranges.get(var))
    }

    /// Whether `var` is small in any run, which takes no range analysis to see.
    pub(crate) fn is_count(&self, var: Var) -> bool {
        !self.grows_fast.get_or_init(|| fast_growing(self.program))[var]
    }

    pub(crate) fn size(&self, operand: Operand, of: Loop) -> Size {
        let Some(var) = operand.var() else {
            return Size::of_operand(operand, self.program.symbols());
        };
        if self.is_count(var) {
            // No run takes more steps than fit a word, and each adds at most a word.
            return Size::WORD.apply(BinOp::Mul, Size::WORD);
        }
        let range = self.range(var, of);
        if range.low().and(range.high()).is_some() { Size::WORD } else { Size::UNBOUNDED }
    }
}

/// The variables that may be more than a count: all but those that only ever get a word, or another
/// count plus at most a word. A count's range may be infinite, and yet it is small in any run.
fn fast_growing(program: &Program) -> SecondaryMap<Var, bool> {
    let is_word = |operand| Size::of_operand(operand, program.symbols()) <= Size::WORD;
    let (mut pending, mut flows) = (inputs(program), Vec::new());
    for inst in program.blocks().flat_map(|block| program.insts(block)) {
        let Some(dest) = inst.def() else { continue };
        // The operand that the result exceeds by at most a word.
        let bound = match inst.kind {
            InstKind::Copy(_, source) => Some(source),
            InstKind::Binary(_, expr) => match expr.op {
                BinOp::Rem if is_word(expr.rhs) => Some(expr.rhs),
                BinOp::Div | BinOp::Rem => Some(expr.lhs),
                BinOp::Add | BinOp::Sub if is_word(expr.rhs) => Some(expr.lhs),
                BinOp::Add | BinOp::Sub if is_word(expr.lhs) => Some(expr.rhs),
                BinOp::Add | BinOp::Sub | BinOp::Mul => None,
            },
            InstKind::Read(_) | InstKind::Write(_) => None,
        };
        match bound {
            Some(Operand::Var(source)) => flows.push((source, dest)),
            Some(constant) if is_word(constant) => {}
            _ => pending.push(dest),
        }
    }
    let flows = Lists::from_pairs(program.symbols().var_count(), &flows);
    let mut grows_fast = SecondaryMap::new();
    while let Some(var) = pending.pop() {
        if !std::mem::replace(&mut grows_fast[var], true) {
            pending.extend(&flows[var]);
        }
    }
    grows_fast
}
