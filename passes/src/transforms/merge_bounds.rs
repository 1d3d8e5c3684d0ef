//! Makes one bound of `while i < n and i < m`.
//!
//! Needs: loops. Works best before they are rotated.
//! Leaves: one test against the tighter bound, which is found before the loop, in place of a run of
//! tests that bound one variable from the same side by values that the loop does not change.

use std::cell::LazyCell;

use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{
    BinOp, Block, Executions, Inst, InstKind, Operand, Program, Relation, Terminator, Test, Var,
};

use super::edit::{FormulaBuilder, add_preheader};
use crate::analyses::loops::occurrences::Occurrences;
use crate::{Pass, Remarks};

/// The most tests that become one. Each costs up to two operations for an entry to the loop.
const MAX_BOUNDS: usize = 4;

pub(crate) struct MergeBounds;

impl Pass for MergeBounds {
    fn name(&self) -> &str {
        "merge-bounds"
    }

    fn description(&self) -> &str {
        "test a loop's variable against only the tightest of its bounds"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        for (of, bounds) in find_bounds(program, &cfg) {
            let origin = program.terminator_origin(bounds[0].block).as_written();
            remarks.changed("bounds merged", origin, || {
                let symbols = program.symbols();
                let limits: Vec<_> = bounds.iter().map(|it| symbols.show(it.limit)).collect();
                let var = symbols.show(bounds[0].var);
                format!("only the tightest of {} can stop {var}", limits.join(", "))
            });
            merge(program, &cfg, of, &bounds);
        }
    }
}

/// A test at the end of `block`, past which a loop goes on only if `var relation limit` holds.
#[derive(Clone, Copy)]
struct Bound {
    block: Block,
    var: Var,
    relation: Relation,
    limit: Operand,
    /// Which of the block's two successors is in the loop.
    arm: usize,
}

impl Bound {
    fn is_upper(self) -> bool {
        matches!(self.relation, Relation::Lt | Relation::Le)
    }

    /// The successor in the loop, and the other.
    fn targets(self, program: &Program) -> [Block; 2] {
        [self.arm, 1 - self.arm].map(|arm| program.successors(self.block)[arm])
    }
}

/// Each loop whose header starts a run of at least two bounds, with those.
fn find_bounds(program: &Program, cfg: &Cfg) -> Vec<(Loop, Vec<Bound>)> {
    let definitions = LazyCell::new(|| Occurrences::definitions(program, cfg, |_| true));
    let bound = |block: Block, of: Loop| {
        let (arm, test) = exit_test(program, cfg, block, of)?;
        let swapped = Test::new(test.rhs, test.relation.swapped(), test.lhs);
        let test = [test, swapped].into_iter().find(|it| definitions.is_invariant(it.rhs, of))?;
        Some(Bound { block, var: test.lhs.var()?, relation: test.relation, limit: test.rhs, arm })
    };
    // The block that comes next in the loop, if it is only a test that leads out to the same place.
    let next_test = |block: Block, of: Loop| {
        let (arm, _) = exit_test(program, cfg, block, of)?;
        let (next, exit) = (program.successors(block)[arm], program.successors(block)[1 - arm]);
        let is_bare = program.insts(next).is_empty() && cfg.sole_predecessor(next) == Some(block);
        (is_bare && program.successors(next).contains(&exit)).then_some(next)
    };
    let loops = cfg.loops();
    let runs = loops.iter().filter_map(|of| {
        let header = Some(loops.header(of)).filter(|&it| it != program.entry())?;
        next_test(header, of).filter(|_| loops.is_natural(of))?;
        let first = bound(header, of)?;
        let run = std::iter::successors(Some(first), |last| {
            let next = bound(next_test(last.block, of)?, of)?;
            (next.var == first.var && next.is_upper() == first.is_upper()).then_some(next)
        });
        Some((of, run.take(MAX_BOUNDS).collect::<Vec<_>>()))
    });
    runs.filter(|(_, bounds)| bounds.len() > 1).collect()
}

/// If `block` leaves the loop by an inequality: the arm that stays in it, and what holds there.
fn exit_test(program: &Program, cfg: &Cfg, block: Block, of: Loop) -> Option<(usize, Test)> {
    let Terminator::Branch(test, targets) = *program.terminator(block) else { return None };
    match targets.map(|target| cfg.is_in_loop(target, of)) {
        _ if matches!(test.relation, Relation::Eq | Relation::Ne) => None,
        [true, false] => Some((0, test)),
        [false, true] => Some((1, test.negated())),
        _ => None,
    }
}

fn merge(program: &mut Program, cfg: &Cfg, of: Loop, bounds: &[Bound]) {
    let (first, header) = (bounds[0], cfg.loops().header(of));
    let written = program.terminator_origin(header);
    let origin = written.restricted_to(Executions::Generated);
    let tightest = program.symbols_mut().new_temp();
    let set_tightest = |limit| Inst::new(InstKind::Copy(tightest, limit), origin);

    let mut block = add_preheader(program, cfg, of);
    program.insts_mut(block).push(set_tightest(first.limit));
    for &bound in &bounds[1..] {
        let mut code = FormulaBuilder::new(program.symbols_mut(), origin);
        let limit = match (bound.relation, first.relation) {
            (Relation::Le, Relation::Lt) | (Relation::Gt, Relation::Ge) => {
                code.binary(bound.limit, BinOp::Add, Operand::ONE)
            }
            (Relation::Lt, Relation::Le) | (Relation::Ge, Relation::Gt) => {
                code.binary(bound.limit, BinOp::Sub, Operand::ONE)
            }
            _ => bound.limit,
        };
        let adjustment = code.finish();
        program.insts_mut(block).extend(adjustment);

        let [tighten, next] = [program.add_block(), program.add_block()];
        let is_tighter = Test::new(limit, first.relation, tightest);
        program.terminate(block, Terminator::Branch(is_tighter, [tighten, next]), origin);
        program.insts_mut(tighten).push(set_tightest(limit));
        program.terminate(tighten, Terminator::Goto(next), origin);
        program.set_terminator(bound.block, Terminator::Goto(bound.targets(program)[0]));
        block = next;
    }
    program.terminate(block, Terminator::Goto(header), origin);
    let test = Test::new(first.var, first.relation, tightest);
    program.terminate(
        header,
        Terminator::Branch(test, first.targets(program)),
        written.rewritten(),
    );
}
