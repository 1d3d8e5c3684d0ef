//! Global common-subexpression elimination.
//!
//! Needs: available expressions, and which variables hold them.
//! Leaves: no computation of an available expression. Each reads a variable that holds the value.
//! Where none does, the computations that lead there save it in a new temporary.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use rustc_hash::FxHashMap;
use whilec_ir::{Inst, InstKind, Location, Origin, Program, Var};

use super::edit::Edits;
use super::gvn::reuse_values;
use crate::analyses::available_assignments::AvailableAssignments;
use crate::analyses::values::Laws;
use crate::analyses::{AvailableExpressions, Expression, Expressions};
use crate::dataflow::{BitSet, Direction, GenKill, May, sweep};
use crate::{Pass, Remarks};

pub(crate) struct Cse;

impl Pass for Cse {
    fn name(&self) -> &str {
        "cse"
    }

    fn description(&self) -> &str {
        "reuse the value of an expression that every path has computed"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        if reuse_available(program, remarks) {
            // Once `b = a + 1` is a copy of `c`, `b * 2` repeats `c * 2`, and so on down a chain
            // that would otherwise take a round of the pipeline for each link.
            reuse_values(program, Laws::Commutativity, remarks);
        }
    }
}

/// Replaces the computations of available expressions, and tells whether there were any.
pub(super) fn reuse_available(program: &mut Program, remarks: &mut Remarks) -> bool {
    let expressions = Expressions::repeated(program);
    let mut repeats = find_repeats(program, &expressions);
    if repeats.is_empty() {
        return false;
    }
    find_holders(program, &expressions, &mut repeats);
    let saves = find_saves(program, &expressions, &repeats);

    let mut temps = SecondaryMap::<Expression, PackedOption<Var>>::new();
    let mut temp_for = |expression: Expression, program: &mut Program| {
        let temp = temps[expression].expand().unwrap_or_else(|| program.symbols_mut().new_temp());
        temps[expression] = temp.into();
        temp
    };
    let mut edits = Edits::default();
    for (at, expression) in saves {
        let save = InstKind::Copy(temp_for(expression, program), dest(program, at).into());
        edits.insert_after(at, Inst::new(save, program.origin(at).rewritten()));
    }
    for Repeat { at, expression, holder } in repeats {
        let (var, from) = holder.unwrap_or_else(|| (temp_for(expression, program), None));
        let (symbols, inst) = (program.symbols(), program.inst(at));
        remarks.changed_from("expressions reused", inst.origin, from, || {
            let expr = inst.expr().map(|expr| symbols.show(expr)).unwrap_or_default();
            format!("{expr} is already in {}", symbols.name(var))
        });
        edits.replace(at, InstKind::Copy(dest(program, at), var.into()));
    }
    edits.apply(program);
    true
}

/// A computation of an expression that is available.
struct Repeat {
    at: Location,
    expression: Expression,
    /// A variable that holds the value, and a place where every path gave it that.
    holder: Option<(Var, Option<Origin>)>,
}

fn dest(program: &Program, at: Location) -> Var {
    program.inst(at).def().expect("an operation has a destination")
}

/// The repeats, in block order.
fn find_repeats(program: &Program, expressions: &Expressions<Program>) -> Vec<Repeat> {
    let mut repeats = Vec::new();
    if expressions.count() > 0 {
        sweep(program, &AvailableExpressions::new(expressions), |at, available| {
            if let Some(expression) = expressions.at(at).filter(|&it| available.contains(it)) {
                repeats.push(Repeat { at, expression, holder: None });
            }
        });
    }
    repeats
}

fn find_holders(program: &Program, expressions: &Expressions<Program>, repeats: &mut [Repeat]) {
    let wanted = BitSet::of(expressions.count(), repeats.iter().map(|repeat| repeat.expression));
    let assignments = AvailableAssignments::new(program, expressions, &wanted);
    let mut repeats = repeats.iter_mut().peekable();
    let (cfg, mut last_made) = (program.cfg(), SecondaryMap::<_, Option<Location>>::new());
    sweep(program, &assignments, |at, available| {
        if let Some(repeat) = repeats.next_if(|repeat| repeat.at == at) {
            let assignment = assignments.find(repeat.expression, dest(program, at), available);
            let is_passed = |made: &Location| cfg.dominators().dominates(made.block(), at.block());
            let source = |it| last_made[it].filter(is_passed).map(|made| program.origin(made));
            repeat.holder = assignment.map(|it| (assignments.var(it), source(it)));
        }
        if let Some(assignment) = assignments.made_at(at) {
            last_made[assignment] = Some(at);
        }
    });
}

/// The computations whose value a repeat without a holder may need.
fn find_saves(
    program: &Program,
    expressions: &Expressions<Program>,
    repeats: &[Repeat],
) -> Vec<(Location, Expression)> {
    let mut saves = Vec::new();
    if repeats.iter().any(|repeat| repeat.holder.is_none()) {
        let repeats = repeats.iter().map(|repeat| (repeat.at, repeat)).collect();
        let liveness = TempLiveness { expressions, repeats };
        sweep(program, &liveness, |at, live| {
            let computed = liveness.computed_afresh(at).filter(|&it| live.contains(it));
            saves.extend(computed.map(|expression| (at, expression)));
        });
    }
    saves.reverse();
    saves
}

/// The liveness of the temporaries that are yet to be made.
struct TempLiveness<'a> {
    expressions: &'a Expressions<'a, Program>,
    repeats: FxHashMap<Location, &'a Repeat>,
}

impl TempLiveness<'_> {
    #[inline]
    fn computed_afresh(&self, at: Location) -> Option<Expression> {
        self.expressions.at(at).filter(|_| !self.repeats.contains_key(&at))
    }
}

impl GenKill for TempLiveness<'_> {
    type Element = Expression;
    type Set = May<Expression>;

    const FLOW: Direction = Direction::Backward;

    fn universe(&self) -> usize {
        self.expressions.count()
    }

    #[inline]
    fn kill(&self, at: Location, live: &mut BitSet<Expression>) {
        if !live.is_empty()
            && let Some(expression) = self.computed_afresh(at)
        {
            live.remove(expression);
        }
    }

    #[inline]
    fn generate(&self, at: Location, live: &mut BitSet<Expression>) {
        if let Some(expression) = self.expressions.at(at)
            && self.repeats.get(&at).is_some_and(|repeat| repeat.holder.is_none())
        {
            live.insert(expression);
        }
    }
}
