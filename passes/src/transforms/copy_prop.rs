//! Copy propagation, along use-definition chains.
//!
//! Needs: reaching definitions.
//! Leaves: where `x = y` is the only definition of `x` that reaches a use, and `y` has not changed
//! since, the use reads `y`. A chain of copies is followed to its start. The copies stay, for `dce`.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use whilec_ir::{Inst, InstKind, Location, Operand, Program, Var};

use super::edit::mark_rewritten;
use super::fold::for_each_replaceable_use;
use crate::analyses::{Definition, ReachingDefinitions};
use crate::dataflow::{BitSet, sweep};
use crate::{Pass, Remarks};

pub(crate) struct CopyProp;

impl Pass for CopyProp {
    fn name(&self) -> &str {
        "copy-prop"
    }

    fn description(&self) -> &str {
        "read the source of a copy in place of the copy"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let Some(roles) = roles(program) else { return };
        for uses in find(program, &roles).chunk_by(|a, b| a.at == b.at) {
            for &CopiedUse { at, var, source, copy } in uses {
                let (symbols, from) = (program.symbols(), Some(program.origin(copy)));
                remarks.changed_from("copies propagated", program.origin(at), from, || {
                    format!("{} is a copy of {}", symbols.name(var), symbols.name(source))
                });
            }
            mark_rewritten(program, uses[0].at);
            let mut remaining = uses.iter().peekable();
            program.for_each_operand_mut(uses[0].at, |operand| {
                if let Some(found) = remaining.next_if(|found| operand.var() == Some(found.var)) {
                    *operand = found.source.into();
                }
            });
        }
    }
}

/// A use of `var` that can read `source`, thanks to the instruction at `copy`.
struct CopiedUse {
    at: Location,
    var: Var,
    source: Var,
    copy: Location,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    #[default]
    Unrelated,
    Source,
    Destination,
}

/// The part that each variable plays in copies, unless there are none.
fn roles(program: &Program) -> Option<SecondaryMap<Var, Role>> {
    let mut roles = SecondaryMap::<Var, Role>::new();
    for (dest, source) in program.blocks().flat_map(|it| program.insts(it)).filter_map(as_copy) {
        roles[dest] = Role::Destination;
        roles[source] = roles[source].max(Role::Source);
    }
    (!roles.is_empty()).then_some(roles)
}

/// The destination and source of a copy between two variables.
pub(super) fn as_copy(inst: &Inst) -> Option<(Var, Var)> {
    match inst.kind {
        InstKind::Copy(dest, Operand::Var(source)) if dest != source => Some((dest, source)),
        _ => None,
    }
}

fn find(program: &Program, roles: &SecondaryMap<Var, Role>) -> Vec<CopiedUse> {
    let definitions = ReachingDefinitions::tracking(program, |var| roles[var] != Role::Unrelated);
    let mut chains = Chains { program, definitions: &definitions, roots: SecondaryMap::new() };
    let mut found = Vec::new();
    sweep(program, &definitions, |at, reaching| {
        for_each_replaceable_use(program, at, |var| {
            if roles[var] == Role::Destination {
                found.extend(chains.follow(var, at, reaching));
            }
        });
    });
    found
}

struct Chains<'a> {
    program: &'a Program,
    definitions: &'a ReachingDefinitions<'a, Program>,
    /// For a copy whose own source has been replaced, the replacement.
    roots: SecondaryMap<Definition, PackedOption<Var>>,
}

impl Chains<'_> {
    #[inline]
    fn follow(
        &mut self,
        var: Var,
        at: Location,
        reaching: &BitSet<Definition>,
    ) -> Option<CopiedUse> {
        let mut chain = self.definitions.chain(var, reaching);
        let definition = chain.next()?;
        let copy = self.definitions.site(definition)?;
        let (_, nearest) = as_copy(self.program.inst(copy)).filter(|_| chain.next().is_none())?;
        let mut sources = self.roots[definition].expand().into_iter().chain([nearest]);
        let source = sources.find(|&source| {
            source != var && self.definitions.is_unchanged(source, copy, at, reaching)
        })?;
        if self.program.get(at).and_then(as_copy).is_some() {
            self.roots[self.definitions.made_at(at)[0]] = source.into();
        }
        Some(CopiedUse { at, var, source, copy })
    }
}
