//! Finds the calls of a procedure by itself after which little is left to do.

use cranelift_entity::EntitySet;
use whilec_ir::{BinOp, Block, Inst, InstKind, Location, Operand, Proc, Program, Terminator, Var};

use crate::analyses::speculation::is_always_cheap;

/// The most instructions and jumps between a tail call and its `return`.
const MAX_LENGTH: usize = 24;

pub(super) struct TailCall {
    pub(super) at: Location,
    /// What is done between the call and the `return`, less the copies of the result.
    pub(super) steps: Vec<Step>,
    /// The blocks after that of the call, up to the `return`.
    pub(super) path: Vec<Block>,
}

pub(super) enum Step {
    /// An instruction that does not depend on the call, and can come before it.
    Independent(InstKind),
    /// `result = result op operand`
    Accumulate(BinOp, Operand),
}

impl TailCall {
    /// `+` or `*`, if that is how the steps change the result.
    pub(super) fn accumulation(&self) -> Option<BinOp> {
        self.accumulations().next()
    }

    fn accumulations(&self) -> impl Iterator<Item = BinOp> {
        self.steps.iter().filter_map(|step| match *step {
            Step::Accumulate(BinOp::Mul, _) => Some(BinOp::Mul),
            Step::Accumulate(..) => Some(BinOp::Add),
            Step::Independent(_) => None,
        })
    }
}

/// The tail calls in `body`, the body of `own`, that can share one accumulator.
pub(super) fn find_tail_calls(own: Proc, body: &Program) -> Vec<TailCall> {
    let last_call = |&block: &Block| {
        let (at, _) = body.located(block).rfind(|(_, inst)| inst.op().callee() == Some(own))?;
        follow(body, at)
    };
    let mut calls: Vec<TailCall> = body.cfg().order().iter().filter_map(last_call).collect();
    let op = calls.iter().find_map(TailCall::accumulation);
    calls.retain(|call| call.accumulations().all(|other| Some(other) == op));
    calls
}

/// The call at `at` as a tail call, if the way from it to the `return` allows.
fn follow(body: &Program, at: Location) -> Option<TailCall> {
    let mut walk = Walk { holders: Vec::from_iter(body.inst(at).def()), stale: Vec::new() };
    let mut call = TailCall { at, steps: Vec::new(), path: Vec::new() };
    let mut next = Location::new(at.block(), at.index() + 1);
    for _ in 0..MAX_LENGTH {
        next = match (body.get(next), *body.terminator(next.block())) {
            (Some(inst), _) => {
                call.steps.extend(walk.pass(inst, body)?);
                Location::new(next.block(), next.index() + 1)
            }
            (None, Terminator::Goto(target)) => {
                call.path.push(target);
                Location::new(target, 0)
            }
            (None, Terminator::Branch(..)) => return None,
            (None, Terminator::Return) => {
                let is_returned = match body.observed().first() {
                    Some(result) => walk.holders.contains(result),
                    None => call.accumulation().is_none(),
                };
                return is_returned.then_some(call);
            }
        };
    }
    None
}

/// Where the result of the call has got to.
struct Walk {
    /// The variables that hold it, with all that has been accumulated.
    holders: Vec<Var>,
    /// Those that hold it as it was before the last accumulation.
    stale: Vec<Var>,
}

impl Walk {
    /// Moves past `inst`, and gives its step if it has one. Fails if it needs the call to come first.
    fn pass(&mut self, inst: &Inst, body: &Program) -> Option<Option<Step>> {
        let mut is_movable = !inst.has_effect();
        inst.for_each_use(|var| is_movable &= !self.stale.contains(&var));
        let dest = inst.def().filter(|_| is_movable)?;
        let holds = |operand: Operand| operand.var().is_some_and(|it| self.holders.contains(&it));
        let step = match inst.kind {
            InstKind::Copy(_, source) if holds(source) => None,
            InstKind::Binary(_, expr) => Some(match (holds(expr.lhs), expr.op, holds(expr.rhs)) {
                (true, BinOp::Add | BinOp::Sub | BinOp::Mul, false) => {
                    Step::Accumulate(expr.op, expr.rhs)
                }
                (false, BinOp::Add | BinOp::Mul, true) => Step::Accumulate(expr.op, expr.lhs),
                (false, _, false) if is_always_cheap(expr, body.symbols()) => {
                    Step::Independent(inst.kind.clone())
                }
                _ => return None,
            }),
            _ => Some(Step::Independent(inst.kind.clone())),
        };
        if let Some(Step::Accumulate(..)) = step {
            self.stale.append(&mut self.holders);
        }
        self.stale.retain(|&var| var != dest);
        self.holders.retain(|&var| var != dest);
        self.holders.extend((!matches!(step, Some(Step::Independent(_)))).then_some(dest));
        Some(step)
    }
}

/// Whether some path through `body`, the body of `own`, returns without calling `own`.
pub(super) fn has_way_out(own: Proc, body: &Program) -> bool {
    let (mut seen, mut pending) = (EntitySet::new(), vec![body.entry()]);
    while let Some(block) = pending.pop() {
        if seen.insert(block) && body.insts(block).iter().all(|it| it.op().callee() != Some(own)) {
            match body.successors(block) {
                [] => return true,
                successors => pending.extend(successors),
            }
        }
    }
    false
}
