//! Turns tail recursion into a loop.
//!
//! Leaves: no call of a procedure by itself after which it only returns, or only adds to the result
//! or multiplies it. Since `+` and `*` are exact, an accumulator can do that on the way down.
//!
//! The body is then there twice. The first call runs the one without an accumulator, and so never
//! pays for it. A recursion with no way out stays, so that it still ends at the limit on depth.

mod tail_calls;

use whilec_ir::{
    BinOp, Block, Body, Executions, Expr, Inst, InstKind, Op, Operand, Proc, Program, Terminator,
    Var,
};

use self::tail_calls::{Step, TailCall, find_tail_calls, has_way_out};
use super::edit::{add_entry, duplicate, restrict_block};
use super::inline::has_arrays;
use crate::analyses::zeroed_inputs;
use crate::{Pass, Remarks};

pub(crate) struct TailRecursion;

impl Pass for TailRecursion {
    fn name(&self) -> &str {
        "tail-recursion"
    }

    fn description(&self) -> &str {
        "turn a call of a procedure by itself into a jump, with an accumulator if need be"
    }

    fn is_interprocedural(&self) -> bool {
        true
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        program.for_each_body_mut(|name, body| {
            if let Body::Procedure(own) = name {
                eliminate(own, body, remarks);
            }
        });
    }
}

fn eliminate(own: Proc, body: &mut Program, remarks: &mut Remarks) {
    let calls = find_tail_calls(own, body);
    if calls.is_empty() {
        return;
    }
    let obstacle = if has_arrays(body) {
        Some("has arrays of its own")
    } else {
        (!has_way_out(own, body)).then_some("has no way out")
    };
    for call in &calls {
        let (origin, name) = (body.origin(call.at), || body.symbols().show(own));
        match obstacle {
            Some(obstacle) => {
                remarks.missed(origin, || format!("not a jump: {} {obstacle}", name()))
            }
            None => remarks.changed("tail calls removed", origin, || match call.accumulation() {
                Some(op) => format!("{} now jumps back, and accumulates with {op}", name()),
                None => format!("{} now jumps back", name()),
            }),
        }
    }
    if obstacle.is_some() {
        return;
    }

    // The entry must stay outside the loop, for what is to be hoisted there.
    let zeroed = zeroed_inputs(body);
    let entry = add_entry(body);
    let mut start = body.successors(entry)[0];
    let calls = find_tail_calls(own, body);
    let Some(op) = calls.iter().find_map(TailCall::accumulation) else {
        for call in &calls {
            call.path.iter().for_each(|&block| restrict_block(body, block, Executions::SomePaths));
            jump_back(body, call.at.block(), call, None, &zeroed, start);
        }
        return;
    };

    let originals = body.cfg().order()[1..].to_vec();
    let copies = duplicate(body, &originals);
    start = copies[&start];
    let total = body.symbols_mut().new_temp();
    for call in &calls {
        for (block, is_set) in [(call.at.block(), false), (copies[&call.at.block()], true)] {
            jump_back(body, block, call, Some(Accumulator { total, op, is_set }), &zeroed, start);
        }
    }
    let result = body.observed()[0];
    for block in originals.iter().map(|original| copies[original]) {
        if *body.terminator(block) == Terminator::Return {
            let origin = body.terminator_origin(block).restricted_to(Executions::Generated);
            let finish = InstKind::Binary(result, Expr::new(total, op, result));
            body.insts_mut(block).push(Inst::new(finish, origin));
        }
    }
}

/// What the calls so far would do to the result on the way back: `total op result`.
#[derive(Clone, Copy)]
struct Accumulator {
    total: Var,
    op: BinOp,
    /// If not, the total stands for 0 or 1.
    is_set: bool,
}

impl Accumulator {
    /// The instruction for `total = total op operand`.
    fn take(&mut self, op: BinOp, operand: Operand) -> InstKind {
        match (std::mem::replace(&mut self.is_set, true), op) {
            (true, _) => InstKind::Binary(self.total, Expr::new(self.total, op, operand)),
            (false, BinOp::Sub) => {
                InstKind::Binary(self.total, Expr::new(Operand::ZERO, op, operand))
            }
            (false, _) => InstKind::Copy(self.total, operand),
        }
    }
}

/// Replaces `call`, or its copy in `block`, and all that follows it with a jump to `start`.
fn jump_back(
    body: &mut Program,
    block: Block,
    call: &TailCall,
    mut accumulator: Option<Accumulator>,
    zeroed: &[Var],
    start: Block,
) {
    let (insts, symbols) = body.edit(block);
    let inst = insts.drain(call.at.index()..).next().expect("the call is there");
    let Op::Call(_, _, arguments) = inst.op() else { unreachable!("a tail call is a call") };
    let origin = inst.origin.restricted_to(Executions::Generated);
    let mut kinds = Vec::new();

    let saved: Vec<Var> = arguments.iter().map(|_| symbols.new_temp()).collect();
    kinds.extend(saved.iter().zip(arguments).map(|(&temp, &it)| InstKind::Copy(temp, it)));
    for step in &call.steps {
        kinds.push(match (step, &mut accumulator) {
            (Step::Independent(kind), _) => kind.clone(),
            (&Step::Accumulate(op, operand), Some(accumulator)) => accumulator.take(op, operand),
            (Step::Accumulate(..), None) => unreachable!("such a step makes an accumulator"),
        });
    }
    if let Some(Accumulator { total, op, is_set: false }) = accumulator {
        let identity = if op == BinOp::Mul { Operand::ONE } else { Operand::ZERO };
        kinds.push(InstKind::Copy(total, identity));
    }
    kinds.extend(
        symbols.parameters().zip(saved).map(|(var, temp)| InstKind::Copy(var, temp.into())),
    );
    kinds.extend(zeroed.iter().map(|&var| InstKind::Copy(var, Operand::ZERO)));

    insts.extend(kinds.into_iter().map(|kind| Inst::new(kind, origin)));
    body.terminate(block, Terminator::Goto(start), origin);
}
