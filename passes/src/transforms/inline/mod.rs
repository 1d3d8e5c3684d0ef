//! Inlining.
//!
//! Needs: the call graph.
//! Leaves: the body of the callee in place of the only call of a procedure, and of each call of a
//! small one. Of a small recursive procedure, one level is inlined, also into itself. The
//! procedures that nothing calls any more are gone.
//!
//! The copies add at most as many instructions as the program has, and [`FREE_GROWTH`] more.

mod splice;

use cranelift_entity::SecondaryMap;
use whilec_ir::{Array, Body, CallGraph, Inst, Proc, Program, Terminator};

use self::splice::{Callee, inline_calls};
use super::dead_procs::remove_unreachable;
use crate::{Pass, Remarks};

/// The most instructions in a procedure that is copied to each of its calls,
const MAX_COPIED: usize = 120;
/// and in a recursive one, of which one level is.
const MAX_RECURSIVE: usize = 60;
/// A run may add this many instructions to any program.
const FREE_GROWTH: usize = 600;
/// The longest chain of procedures that one run moves into each other. It bounds how deep their
/// loops and branches come to be nested, and how often an instruction is moved.
const MAX_CHAIN: u8 = 16;

pub(crate) struct Inline;

impl Pass for Inline {
    fn name(&self) -> &str {
        "inline"
    }

    fn description(&self) -> &str {
        "replace a call of a small procedure, or the only call of one, with its body"
    }

    fn is_interprocedural(&self) -> bool {
        true
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        remove_unreachable(program, remarks);
        let graph = CallGraph::of(program);
        let mut inliner = Inliner {
            graph: &graph,
            budget: FREE_GROWTH + program.total_size(),
            callees: SecondaryMap::new(),
            chains: SecondaryMap::new(),
        };
        for &body in graph.bottom_up().flatten() {
            inliner.visit(program, body, remarks);
        }
        remove_unreachable(program, remarks);
    }
}

/// Why a call stays.
#[derive(Clone, Copy)]
enum Obstacle {
    HasArrays,
    Recursive,
    Large(usize),
    OverBudget,
}

impl Obstacle {
    fn describe(self) -> String {
        match self {
            Obstacle::HasArrays => "it has arrays of its own".into(),
            Obstacle::Recursive => "it is recursive".into(),
            Obstacle::Large(size) => format!("it has {size} instructions"),
            Obstacle::OverBudget => "the program has grown enough".into(),
        }
    }
}

struct Inliner<'g> {
    graph: &'g CallGraph,
    /// The number of instructions that copies may still add.
    budget: usize,
    /// The procedures that have been visited, as far as they can be inlined.
    callees: SecondaryMap<Body, Option<Result<Callee, Obstacle>>>,
    /// The length of the longest chain that has been moved into each body.
    chains: SecondaryMap<Body, u8>,
}

impl Inliner<'_> {
    /// Inlines the callees of `caller`, which have had their turn, and then any calls of itself.
    fn visit(&mut self, program: &mut Program, caller: Body, remarks: &mut Remarks) {
        let Inliner { graph, budget, callees, chains } = self;
        let is_repeated = caller != Body::Main || !program.cfg().loops().is_empty();
        let mut moved = Vec::new();
        inline_calls(program.body_mut(caller), remarks, |procedure| {
            let name = Body::Procedure(procedure);
            if name == caller {
                return Err(None);
            }
            let callee = callees[name].clone().unwrap_or(Err(Obstacle::Recursive));
            let callee = callee.map_err(|obstacle| Some(obstacle.describe()))?;
            if graph.is_recursive(name) {
                // Its first level saves one call, which counts only if this call is repeated.
                if !is_repeated {
                    return Err(Some(Obstacle::Recursive.describe()));
                }
                pay_for(&callee, MAX_RECURSIVE, budget)?;
            } else if graph.callers(name).len() == 1 && chains[name] < MAX_CHAIN {
                chains[caller] = chains[caller].max(chains[name] + 1);
                moved.push(name);
            } else {
                pay_for(&callee, MAX_COPIED, budget)?;
            }
            Ok(callee)
        });
        // Kept to the end, a chain would take memory for each instruction at each of its links.
        for name in moved {
            self.callees[name] = None;
            truncate(program.body_mut(name));
        }
        let Body::Procedure(own) = caller else { return };
        let body = program.body_mut(caller);
        self.callees[caller] = Some(if has_arrays(body) {
            Err(Obstacle::HasArrays)
        } else {
            let itself = Callee::of(body);
            if self.graph.is_recursive(caller) {
                self.unroll(body, own, &itself, remarks);
            }
            Ok(itself)
        });
    }

    /// Inlines one level of the calls that `body` makes of itself, which saves every other call.
    fn unroll(&mut self, body: &mut Program, own: Proc, itself: &Callee, remarks: &mut Remarks) {
        inline_calls(body, remarks, |procedure| {
            if procedure != own {
                return Err(None);
            }
            pay_for(itself, MAX_RECURSIVE, &mut self.budget).map(|()| itself.clone())
        });
    }
}

/// Cuts a procedure that nothing calls any more down to its entry, which its remark will point at.
fn truncate(body: &mut Program) {
    body.set_terminator(body.entry(), Terminator::Return);
    body.reorder_blocks(&[body.entry()]);
}

/// Takes the cost of a copy of `callee` from `budget`, or says why there is to be none.
fn pay_for(callee: &Callee, max_size: usize, budget: &mut usize) -> Result<(), Option<String>> {
    if callee.size() > max_size {
        return Err(Some(Obstacle::Large(callee.size()).describe()));
    }
    *budget = budget.checked_sub(callee.size()).ok_or_else(|| Obstacle::OverBudget.describe())?;
    Ok(())
}

/// A caller that took over these arrays would have to empty them, and would keep them for longer.
pub(super) fn has_arrays(body: &Program) -> bool {
    body.all_insts().map(Inst::op).any(|op| matches!(op.array(), Some(Array::Local(_))))
}
