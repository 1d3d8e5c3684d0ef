//! The globals that a call can reach, through any chain of calls.

use cranelift_entity::SecondaryMap;
use whilec_ir::Var;

use crate::Ast;
use crate::ast::{Access, ProcId};

/// A procedure that reaches more globals than this is taken to reach all that any procedure does.
/// Exact sets would take quadratic memory for a long chain of calls.
const MAX_EXACT: usize = 256;

#[derive(Debug)]
pub(super) struct Effects {
    mentioned: Reach,
    changed: Reach,
}

impl Effects {
    pub(super) fn new(ast: &Ast) -> Effects {
        let mut callers = SecondaryMap::<ProcId, Vec<ProcId>>::new();
        let (mut mentions, mut changes) = (Vec::new(), Vec::new());
        for procedure in ast.procedures() {
            for stmt in ast[procedure].body.with_nested() {
                ast.for_each_call(stmt, |call| callers[ast[call].callee].push(procedure));
                ast.for_each_mention(stmt, |var, access, _| {
                    if ast.owner(var).is_none() {
                        mentions.push((var, procedure));
                        changes.extend(
                            (!matches!(access, Access::Use | Access::Load))
                                .then_some((var, procedure)),
                        );
                    }
                });
            }
        }
        Effects {
            mentioned: Reach::new(mentions, &callers),
            changed: Reach::new(changes, &callers),
        }
    }

    /// The globals that a call of `callee` may read or change.
    pub(super) fn mentioned_by(&self, callee: ProcId) -> impl Iterator<Item = Var> {
        self.mentioned.of(callee)
    }

    /// The globals that a call of `callee` may change.
    pub(super) fn changed_by(&self, callee: ProcId) -> impl Iterator<Item = Var> {
        self.changed.of(callee)
    }
}

/// A set of globals for each procedure, which includes those of its callees.
#[derive(Debug)]
struct Reach {
    /// One that is longer than [`MAX_EXACT`] stands for `all`.
    sets: SecondaryMap<ProcId, Vec<Var>>,
    all: Vec<Var>,
}

impl Reach {
    /// Spreads each global from the procedures that it is `direct`ly in to their callers.
    fn new(mut direct: Vec<(Var, ProcId)>, callers: &SecondaryMap<ProcId, Vec<ProcId>>) -> Reach {
        direct.sort_unstable();
        let mut sets = SecondaryMap::<ProcId, Vec<Var>>::new();
        let mut pending = Vec::new();
        for &(var, procedure) in &direct {
            pending.push(procedure);
            while let Some(procedure) = pending.pop() {
                // The callers of a procedure whose set is full have full sets too.
                let set = &mut sets[procedure];
                if set.len() <= MAX_EXACT && set.last() != Some(&var) {
                    set.push(var);
                    pending.extend(&callers[procedure]);
                }
            }
        }
        direct.dedup_by_key(|&mut (var, _)| var);
        Reach { sets, all: direct.into_iter().map(|(var, _)| var).collect() }
    }

    fn of(&self, procedure: ProcId) -> impl Iterator<Item = Var> {
        let set = &self.sets[procedure];
        if set.len() > MAX_EXACT { &self.all } else { set }.iter().copied()
    }
}
