//! Leads a walk to the point for its place and case, or through a contract.

use cranelift_entity::EntityRef;
use whilec_ir::Array;

use super::places::{Arrival, Fitting, Kind, PlaceId, Sharing, blank};
use super::{Drafter, Next, Walk};
use crate::checker::Side::{self, Left};
use crate::checker::certificate::{Contract, ContractId, End, PointId};
use crate::checker::facts::Fact;
use crate::checker::resume;
use crate::checker::state::{Pair, Slot, State, Substitution, Variable};
use crate::checker::terms::Symbol;
use crate::search::alignment::{BOTH, Sides, only};
use crate::search::context::Context;
use crate::search::inference::Inference;
use crate::search::inference::clauses::{Head, Instance, Role, Unknown, UnknownData};
use crate::search::inference::names::{FIRST_CURRENT, FIRST_TEMPORARY, Time, is_rigid};

/// How many ways from the start are kept apart.
const MAX_CONTEXTS: usize = 8;
/// How many more levels of a recursion one side unfolds alone, in the hope that it ends.
const LONE_LEVELS: isize = 2;

/// What tells one point from another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Node {
    place: PlaceId,
    scope: Option<ContractId>,
    /// Each test of the partition, or its negation.
    case: Vec<Fact>,
    is_first_trip: bool,
}

impl Drafter<'_, '_, '_> {
    /// Ends `walk` at a point from which the `movers` go on.
    pub(super) fn arrive(&mut self, walk: &mut Walk, movers: Sides) -> Option<Next> {
        let (scope, context) = (self.scope(walk), self.context(walk));
        let entry = scope.map(|it| &self.system.unknowns[self.exits[it.index()]]);
        let inherited = entry.map_or(context.clone(), |it| it.given.clone());
        let held = Pair::from_fn(|side| walk.held[side].filter(|_| !movers[side]));
        let kind = Kind::Cut { scope: entry.and_then(|it| it.place), movers, held, context };
        let (place, substitution) = self.fit(&walk.path.state, kind)?;
        let case = match self.case(walk, place, &substitution) {
            Ok(case) => case,
            Err(test) => return Some(Next::Undecided(test)),
        };
        let is_first_trip = self.partition.splits_first_trip
            && movers.members().all(|side| walk.held[side] == Some(Arrival::Forward));
        let node = Node { place, scope, case, is_first_trip };
        if !self.nodes.contains_key(&node) {
            let given = [&inherited[..], &node.case].concat();
            let mut next =
                self.add_point(self.places.state(place).clone(), scope, Some(place), given);
            next.held = held;
            if movers == BOTH {
                self.allow_strides(&mut next);
            }
            self.nodes.insert(node.clone(), next.source);
            self.walks.push_back(next);
        }
        let target = self.nodes[&node];
        self.add_clause(walk, Head::Holds(Instance::new(target, substitution.clone())), None);
        Some(self.end(walk, End::Jump(self.point_of(target), substitution)))
    }

    /// What is known of the input all the way from the start of `walk`'s run.
    fn context(&mut self, walk: &Walk) -> Vec<Fact> {
        if let Some(place) = self.system.unknowns[walk.source].place {
            let Kind::Cut { context, .. } = &self.places.place(place).kind else {
                return Vec::new();
            };
            return context.clone();
        }
        let context: Vec<Fact> =
            walk.facts.iter().copied().filter(|it| is_rigid(it.term)).collect();
        if self.inference.sharing() == Sharing::Terms && self.contexts.len() < MAX_CONTEXTS {
            self.contexts.insert(context.clone());
        }
        if self.contexts.contains(&context) { context } else { Vec::new() }
    }

    fn fit(&mut self, state: &State, kind: Kind) -> Option<(PlaceId, Substitution)> {
        let sharing = self.inference.sharing();
        let Inference { cx, names, liveness, .. } = self.inference;
        let mut live = liveness.variables(state, cx)?;
        if let Kind::Entry(_) = kind {
            live.retain(|&it| is_input(it, state, cx));
        }
        self.places.fit(state, kind, Fitting { live, sharing, names, terms: &mut cx.terms })
    }

    /// The case of the partition that `walk` is in, or else a test that it has yet to make.
    fn case(
        &mut self,
        walk: &Walk,
        place: PlaceId,
        substitution: &Substitution,
    ) -> Result<Vec<Fact>, Fact> {
        let terms = &mut self.inference.cx.terms;
        let outcome = |&test: &Fact| {
            let instance = substitution.of_fact(test, terms);
            let holds = walk.path.state.facts.decide(instance, terms).ok_or(instance)?;
            Ok(if holds { test } else { terms.negate(test) })
        };
        self.partition.tests(place).iter().map(outcome).collect()
    }

    fn point_of(&self, unknown: Unknown) -> PointId {
        let Role::Point(point) = self.system.unknowns[unknown].role else {
            unreachable!("no jump leads to an exit")
        };
        point
    }

    /// Goes on at a call that the sides `at_call` have stopped for.
    pub(super) fn call(&mut self, walk: &mut Walk, at_call: Sides) -> Option<Next> {
        let sides = if self.schedule.is_sequential && at_call[Left] { only(Left) } else { at_call };
        let taking_part = self.scope(walk).map_or(self.inference.theorem.sides(), |it| {
            self.system.draft.contracts[it.index()].sides
        });
        let side = sides.members().next().expect("one is at a call");
        if sides != taking_part
            && !self.schedule.is_sequential
            && self.spare_levels(walk, side) > -LONE_LEVELS
        {
            return Some(self.step(walk, side));
        }
        let mut entered = walk.path.state.clone();
        for side in sides.members() {
            self.inference.cx.executor(side, &mut entered).step().ok()?;
        }
        let inner = entered.innermost(sides);
        let (place, inputs) = self.fit(&inner, Kind::Entry(sides))?;
        let case = match self.case(walk, place, &inputs) {
            Ok(case) => case,
            Err(test) => return Some(Next::Undecided(test)),
        };
        let node = Node { place, scope: None, case, is_first_trip: false };
        if !self.nodes.contains_key(&node) {
            self.add_contract(node.clone(), sides)?;
        }
        walk.path.state = entered;
        sides.members().for_each(|side| walk.path.record_step(side));
        self.apply(walk, self.nodes[&node], inputs)
    }

    fn add_contract(&mut self, node: Node, sides: Sides) -> Option<()> {
        let id = ContractId::new(self.system.draft.contracts.len());
        let mut entry = self.places.state(node.place).clone();
        let mut exit = blank(&entry);
        let mut data = UnknownData::new(Role::Exit(id), Some(node.place), node.case.clone());
        data.dimensions.extend(self.places.terms(node.place));
        for side in sides.members() {
            let frame = &mut entry.machines[side].frame;
            let zeroed = self.inference.cx.subjects[side].enter(frame.body).locals;
            zeroed
                .beyond(&frame.locals, Symbol(u32::MAX))
                .into_iter()
                .for_each(|(key, zero)| frame.locals.set(key, Some(zero)));
            exit.machines[side].frame.at = None;
            for variable in self.outputs(side, &exit) {
                let symbol = self.inference.names.symbol(variable, Time::Current)?;
                exit.set(variable, Some(self.inference.cx.terms.symbol(symbol)));
                data.dimensions.extend(exit.get(variable));
            }
        }
        let mut walk = self.add_point(entry, Some(id), Some(node.place), node.case.clone());
        self.exits.push(self.system.unknowns.push(data));
        self.system.draft.contracts.push(Contract {
            sides,
            entry: walk.path.source,
            first_output: FIRST_CURRENT,
            exit,
        });
        sides.members().for_each(|side| self.note_arrival(&mut walk, side, None));
        self.nodes.insert(node, walk.source);
        self.walks.push_back(walk);
        Some(())
    }

    /// What the innermost frame of `side` gives back: its result, and the globals that it changes.
    pub(super) fn outputs(&self, side: Side, state: &State) -> Vec<Variable> {
        let cx = &self.inference.cx;
        let changes = &cx.subjects[side].footprint(state.machines[side].frame.body).changes;
        let result = cx.code(side, state).observed().first().map(|&var| Slot::of(var));
        result
            .into_iter()
            .chain(changes.iter().copied())
            .map(|it| Variable::new(side, it))
            .collect()
    }

    /// Takes `walk` through the contract that starts at `entry`.
    fn apply(&mut self, walk: &mut Walk, entry: Unknown, inputs: Substitution) -> Option<Next> {
        let id =
            self.system.draft.points[self.point_of(entry).index()].scope.expect("it is an entry");
        let (contract, cx) = (&self.system.draft.contracts[id.index()], &mut self.inference.cx);
        let count = (contract.exit.newest().0 + 1).saturating_sub(FIRST_CURRENT.0);
        let outputs = walk.reserve(count, FIRST_TEMPORARY)?;
        resume(&mut walk.path.state, contract, &inputs, outputs, cx.subjects, &mut cx.terms);

        let mut exit = Instance::new(self.exits[id.index()], inputs.clone());
        for symbol in self.system.unknowns[exit.of].dimensions.iter().map(|it| it.newest()) {
            if let Some(offset) = symbol.0.checked_sub(FIRST_CURRENT.0) {
                exit.substitution.insert(symbol, cx.terms.symbol(Symbol(outputs.0 + offset)));
            }
        }
        self.add_clause(
            walk,
            Head::Holds(Instance::new(entry, inputs.clone())),
            Some(exit.clone()),
        );
        let next = self.add_segment();
        self.end(walk, End::Apply { contract: id, inputs, outputs, next });
        walk.path.segment = next;
        walk.calls.push(exit);
        Some(Next::Continues)
    }
}

/// Whether `variable`, of a call that has just begun, is a parameter or a global.
fn is_input(variable: Variable, state: &State, cx: &Context) -> bool {
    match variable.slot.owner() {
        Array::Local(var) => cx.code(variable.side, state).symbols().is_parameter(var),
        Array::Global(_) => true,
    }
}
