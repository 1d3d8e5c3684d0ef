//! Coalescing.
//!
//! Needs: live variables.
//! Leaves: a temporary that is copied to or from a variable takes that variable's name, and the copy
//! goes, unless the two are ever needed at once. No variable of the user's is renamed.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use whilec_ir::{Inst, Location, Operand, Program, Var};

use super::copy_prop::as_copy;
use super::edit::mark_rewritten;
use crate::analyses::LiveVariables;
use crate::dataflow::{BitSet, sweep};
use crate::{Pass, Remarks};

pub(crate) struct Coalesce;

impl Pass for Coalesce {
    fn name(&self) -> &str {
        "coalesce"
    }

    fn description(&self) -> &str {
        "give a temporary the name of the variable that it is copied to or from"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let mut groups = Groups::of_copies(program);
        if groups.members.is_empty() {
            return;
        }
        sweep(program, &LiveVariables::new(program), |at, live| {
            if let Some(inst) = program.get(at) {
                groups.remove_interference(inst, live);
            }
        });
        rename(program, &groups, remarks);
    }
}

/// Variables that are to share the name of their leader. All but the leader are temporaries.
#[derive(Default)]
struct Groups {
    leaders: SecondaryMap<Var, PackedOption<Var>>,
    /// The members of each leader's group, itself included.
    members: IndexMap<Var, BitSet<Var>, FxBuildHasher>,
}

impl Groups {
    /// Groups the two sides of every copy, as long as no group gets two named variables.
    fn of_copies(program: &Program) -> Groups {
        let symbols = program.symbols();
        let insts = program.blocks().flat_map(|block| program.insts(block));
        let mut copies: Vec<_> = insts.filter_map(as_copy).collect();
        copies.retain(|&(dest, source)| symbols.is_temp(dest) || symbols.is_temp(source));
        // A value should rather have the name that it ends up in.
        copies.sort_by_key(|&(dest, _)| symbols.is_temp(dest));
        let mut groups = Groups::default();
        for &(dest, source) in &copies {
            match (groups.find(dest), groups.find(source)) {
                (one, other) if one == other => {}
                (leader, temp) if symbols.is_temp(temp) => groups.leaders[temp] = leader.into(),
                (temp, leader) if symbols.is_temp(temp) => groups.leaders[temp] = leader.into(),
                _ => {}
            }
        }
        for var in copies.into_iter().flat_map(|(dest, source)| [dest, source]) {
            let leader = groups.find(var);
            if leader != var {
                groups.leaders[var] = leader.into();
                let alone = || BitSet::of(symbols.var_count(), [leader]);
                groups.members.entry(leader).or_insert_with(alone).insert(var);
            }
        }
        groups
    }

    /// The leader of `var`, while groups are still being merged.
    fn find(&mut self, mut var: Var) -> Var {
        while let Some(next) = self.leaders[var].expand() {
            self.leaders[var] = self.leaders[next].expand().unwrap_or(next).into();
            var = next;
        }
        var
    }

    fn leader(&self, var: Var) -> Var {
        self.leaders[var].expand().unwrap_or(var)
    }

    /// Makes sure that `inst` overwrites no other member of its group that is `live` after it.
    #[inline]
    fn remove_interference(&mut self, inst: &Inst, live: &BitSet<Var>) {
        let Some(dest) = inst.def() else { return };
        let leader = self.leader(dest);
        let Some(members) = self.members.get_mut(&leader) else { return };
        let mut live_members = members.clone();
        live_members.intersect(live);
        let source = as_copy(inst).map(|(_, source)| source);
        for other in live_members.iter().filter(|&it| it != dest && Some(it) != source) {
            let expelled = if dest == leader { other } else { dest };
            members.remove(expelled);
            self.leaders[expelled] = None.into();
            if expelled == dest {
                break;
            }
        }
    }
}

fn rename(program: &mut Program, groups: &Groups, remarks: &mut Remarks) {
    let merged = groups.members.values().map(|members| members.iter().count() - 1);
    remarks.tidied("temporaries renamed", merged.sum());
    for block in program.blocks() {
        let (insts, symbols) = program.edit(block);
        insts.retain_mut(|inst| {
            if let Some((dest, source)) = as_copy(inst)
                && groups.leader(dest) == groups.leader(source)
            {
                remarks.changed("copies removed", inst.origin, || {
                    format!("{} and {} can share a name", symbols.name(dest), symbols.name(source))
                });
                return false;
            }
            inst.def_mut().into_iter().for_each(|dest| *dest = groups.leader(*dest));
            true
        });
        for index in 0..=program.insts(block).len() {
            let (at, mut is_renamed) = (Location::new(block, index), false);
            program.for_each_operand_mut(at, |operand| {
                if let Operand::Var(var) = operand {
                    is_renamed |= groups.leader(*var) != *var;
                    *var = groups.leader(*var);
                }
            });
            if is_renamed {
                mark_rewritten(program, at);
            }
        }
    }
}
