//! Follows a certificate from its first point, and checks each move.

use cranelift_entity::{EntityRef, EntitySet};
use whilec_ir::{Int, Relation};

use super::certificate::{Certificate, Contract, ContractId, End, Move, Point, PointId, SegmentId};
use super::facts::{Fact, Facts};
use super::results::paired_results;
use super::semantics::{Executor, Printed, Stuck};
use super::state::{Failure, Pair, Side, Slot, State, Substitution};
use super::subject::Subject;
use super::terms::{Symbol, Term, Terms};
use super::trie::Trie;
use super::{Claim, Theorem};

/// What a certificate fails to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Refusal(pub(crate) &'static str);

impl From<Stuck> for Refusal {
    fn from(_: Stuck) -> Refusal {
        Refusal("the step can be taken")
    }
}

type Checked<T = ()> = Result<T, Refusal>;

fn require(holds: bool, what: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(Refusal(what)) }
}

fn lookup<T>(table: &[T], id: impl EntityRef) -> Checked<&T> {
    table.get(id.index()).ok_or(Refusal("a part that is named exists"))
}

pub(super) fn check_all(
    subjects: &Pair<Subject>,
    theorem: &Theorem,
    certificate: &Certificate,
    terms: &mut Terms,
) -> Checked {
    let start = lookup(&certificate.points, PointId::new(0))?;
    let state = theorem.start(subjects, terms);
    let is_instance = state.is_instance_of(&start.state, &Substitution::default(), terms);
    require(start.scope.is_none() && is_instance, "the runs start at the first point")?;

    let unread = theorem.reads().unwrap_or_default();
    let (reached, entered, paths) =
        (EntitySet::new(), EntitySet::new(), vec![Path { unread, ..Path::from(start) }]);
    let mut walk = Walk { subjects, theorem, certificate, terms, reached, entered, paths };
    while let Some(path) = walk.paths.pop() {
        walk.follow(path)?;
    }
    Ok(())
}

struct Walk<'a, 'p> {
    subjects: &'a Pair<Subject<'p>>,
    theorem: &'a Theorem,
    certificate: &'a Certificate,
    terms: &'a mut Terms,
    reached: EntitySet<PointId>,
    entered: EntitySet<SegmentId>,
    /// What is yet to be checked.
    paths: Vec<Path<'a>>,
}

/// A way from `source` to the start of `segment`.
#[derive(Clone)]
struct Path<'a> {
    source: &'a Point,
    segment: SegmentId,
    state: State,
    has_moved: Pair<bool>,
    /// If the input is known, what is left of it. Only the ways from the first point can read it.
    unread: &'a [Int],
}

impl<'a> From<&'a Point> for Path<'a> {
    fn from(source: &'a Point) -> Path<'a> {
        let (segment, state) = (source.next, source.state.clone());
        Path { source, segment, state, has_moved: Pair::default(), unread: &[] }
    }
}

impl<'a, 'p> Walk<'a, 'p> {
    fn go_on(&mut self, path: Path<'a>, segment: SegmentId) -> Checked {
        self.paths.push(Path { segment, ..path });
        Ok(())
    }

    fn follow(&mut self, mut path: Path<'a>) -> Checked {
        let segment = lookup(&self.certificate.segments, path.segment)?;
        require(self.entered.insert(path.segment), "only one way leads to each segment")?;
        for next in &segment.moves {
            self.make(next, &mut path)?;
            // Where a fact and its negation are both known, no run comes.
            if let Move::Infer(lemma) = next
                && path.state.facts.contains(self.terms.negate(lemma.goal))
            {
                return Ok(());
            }
        }
        match segment.end {
            End::Cases(fact, [yes, no]) => {
                if let Some(holds) = path.state.facts.decide(fact, self.terms) {
                    return self.go_on(path, if holds { yes } else { no });
                }
                let mut other = path.clone();
                path.state.facts.insert(fact);
                other.state.facts.insert(self.terms.negate(fact));
                self.go_on(path, yes)?;
                self.go_on(other, no)
            }
            End::Jump(target, ref substitution) => {
                self.keeps_inputs(&path, substitution)?;
                self.enter(&path, &path.state, target, path.source.scope, substitution)
            }
            End::Apply { contract, ref inputs, outputs, next } => {
                self.apply(&mut path, contract, inputs, outputs)?;
                self.go_on(path, next)
            }
            End::Return(ref outputs) => {
                let contract = self.scope(&path)?.ok_or(Refusal("a contract is being proved"))?;
                self.keeps_inputs(&path, outputs)?;
                require(
                    path.state.is_instance_of(&contract.exit, outputs, self.terms),
                    "the exit holds",
                )
            }
            End::Finish => require(self.may_finish(&path), "the runs end as claimed"),
            End::Absurd => require(path.state.facts.contains(Fact::FALSE), "the case is absurd"),
        }
    }

    fn executor<'s>(&'s mut self, side: Side, path: &'s mut Path) -> Executor<'s, 'p> {
        path.has_moved[side] = true;
        Executor::new(side, &self.subjects[side], &mut path.state, self.terms)
    }

    fn make(&mut self, next: &Move, path: &mut Path) -> Checked {
        match *next {
            Move::Steps(side, count) => {
                (0..count).try_for_each(|_| self.executor(side, path).step())?;
            }
            Move::Recall(side) => self.executor(side, path).recall()?,
            Move::Read(symbol) => {
                self.is_fresh(symbol, path)?;
                let value = match (self.theorem.reads(), path.unread.split_off_first()) {
                    (None, _) => self.terms.symbol(symbol),
                    (_, Some(value)) => self.terms.constant(value.clone()),
                    (_, None) => return Err(Refusal("there is an integer to read")),
                };
                let mut sides = self.theorem.sides().members();
                sides.try_for_each(|side| self.executor(side, path).read(value))?;
            }
            Move::Write if !self.theorem.sides()[Side::Right] => {
                self.executor(Side::Left, path).write()?;
            }
            Move::Write => {
                let [left, right] = Side::BOTH.map(|side| self.executor(side, path).write());
                let (left, right) = (left?, right?);
                let is_same = |pair| match pair {
                    (&Printed::Value(a), &Printed::Value(b)) => self.are_equal(a, b, &path.state),
                    (a, b) => a == b,
                };
                let are_same = left.len() == right.len() && left.iter().zip(&right).all(is_same);
                require(are_same, "the lines are the same")?;
            }
            Move::Infer(ref lemma) => {
                let facts = &mut path.state.facts;
                require(lemma.premises.iter().all(|&it| facts.contains(it)), "the premises hold")?;
                require(lemma.is_valid(self.terms), "the lemma follows")?;
                facts.insert(lemma.goal);
            }
            Move::Rewrite(variable, new) => {
                let old = path.state.get(variable);
                let is_equal = old.is_some_and(|old| self.are_equal(old, new, &path.state));
                require(is_equal, "the new term equals the old")?;
                path.state.set(variable, Some(new));
            }
        }
        Ok(())
    }

    fn are_equal(&mut self, a: Term, b: Term, state: &State) -> bool {
        a == b || state.facts.contains(self.terms.compare(a, Relation::Eq, b))
    }

    fn scope(&self, path: &Path) -> Checked<Option<&'a Contract>> {
        path.source.scope.map(|id| lookup(&self.certificate.contracts, id)).transpose()
    }

    fn keeps_inputs(&self, path: &Path, substitution: &Substitution) -> Checked {
        let keeps = |contract: &Contract| substitution.oldest() >= contract.first_output;
        require(self.scope(path)?.is_none_or(keeps), "the inputs stay as they are")
    }

    /// Checks that nothing depends on the values of the symbols from `symbol` on.
    fn is_fresh(&self, symbol: Symbol, path: &Path) -> Checked {
        let in_ranks = path.source.ranks.0.iter().flatten().map(|term| term.newest());
        let is_no_input = self.scope(path)?.is_none_or(|contract| symbol >= contract.first_output);
        let newest = in_ranks.fold(path.state.newest(), Symbol::max);
        require(is_no_input && symbol > newest, "the symbol is new")
    }

    /// Checks that `state`, at the end of `path`, may go on at `target`.
    fn enter(
        &mut self,
        path: &Path,
        state: &State,
        target: PointId,
        scope: Option<ContractId>,
        substitution: &Substitution,
    ) -> Checked {
        let point = lookup(&self.certificate.points, target)?;
        require(point.scope == scope, "the point is in the scope")?;
        require(
            state.is_instance_of(&point.state, substitution, self.terms),
            "the invariant holds",
        )?;
        for side in self.theorem.sides().members().filter(|&side| !path.has_moved[side]) {
            let new = point.ranks[side].iter().map(|&term| substitution.of(term, self.terms));
            let new: Vec<Term> = new.collect();
            let falls = falls(&path.source.ranks[side], &new, &state.facts, self.terms);
            require(falls, "the rank falls")?;
        }
        if self.reached.insert(target) {
            self.paths.push(Path::from(point));
        }
        Ok(())
    }

    fn apply(
        &mut self,
        path: &mut Path,
        id: ContractId,
        inputs: &Substitution,
        outputs: Symbol,
    ) -> Checked {
        let contract = lookup(&self.certificate.contracts, id)?;
        self.enter(path, &path.state.innermost(contract.sides), contract.entry, Some(id), inputs)?;
        self.is_fresh(outputs, path)?;
        require(
            outputs > inputs.newest() && outputs >= contract.first_output,
            "the outputs are new",
        )?;
        require(
            outputs.0.checked_add(contract.exit.newest().0).is_some(),
            "there are symbols left",
        )?;
        let returns = |side| {
            let (exit, frame) = (&contract.exit.machines[side], &path.state.machines[side].frame);
            exit.has_returned() && exit.frame.body == frame.body
        };
        require(contract.sides.members().all(returns), "the exit is a return")?;
        resume(&mut path.state, contract, inputs, outputs, self.subjects, self.terms);
        Ok(())
    }

    fn may_finish(&mut self, path: &Path) -> bool {
        let left = &path.state.machines[Side::Left];
        match (self.theorem, left.failure.zip(left.frame.at)) {
            (&Theorem::Alike(claim), _) => self.have_ended_alike(path, claim),
            (Theorem::Safe(excluded), Some((failure, at))) => {
                let code = self.subjects[Side::Left].program().body(left.frame.body);
                !excluded.contains(&(failure, code.origin(at)))
            }
            (Theorem::Safe(_), None) => path.source.scope.is_none() && left.has_returned(),
            (Theorem::Endless(_), _) => false,
        }
    }

    fn have_ended_alike(&mut self, path: &Path, claim: Claim) -> bool {
        let Pair([left, right]) = &path.state.machines;
        match left.failure {
            Some(Failure::Assumption) if claim == Claim::EquivalentIfAssumed => true,
            Some(_) => left.failure == right.failure,
            None if path.source.scope.is_none() && left.has_returned() && right.has_returned() => {
                paired_results(self.subjects, self.terms).is_some_and(|pairs| {
                    pairs.iter().all(|pair| {
                        let [a, b] = Side::BOTH.map(|side| pair[side].term(side, &path.state));
                        a.zip(b).is_some_and(|(a, b)| self.are_equal(a, b, &path.state))
                    })
                })
            }
            None => false,
        }
    }
}

/// Whether some part of a rank falls, and was not negative, while none before it rises.
fn falls(old: &[Term], new: &[Term], facts: &Facts, terms: &mut Terms) -> bool {
    let mut holds = |a, relation, b| facts.contains(terms.compare(a, relation, b));
    for (&old, &new) in old.iter().zip(new) {
        if holds(old, Relation::Gt, new) && holds(old, Relation::Ge, Term::ZERO) {
            return true;
        }
        if !holds(old, Relation::Ge, new) {
            return false;
        }
    }
    false
}

/// Takes the innermost frames of `state` from the entry of `contract` to its exit.
pub(crate) fn resume(
    state: &mut State,
    contract: &Contract,
    inputs: &Substitution,
    outputs: Symbol,
    subjects: &Pair<Subject>,
    terms: &mut Terms,
) {
    let mut image =
        |terms: &mut Terms, symbol: Symbol| match symbol.0.checked_sub(contract.first_output.0) {
            Some(offset) => terms.symbol(Symbol(outputs.0 + offset)),
            None => inputs.image(symbol, terms),
        };
    let mut instance = |term, terms: &mut Terms| terms.substitute(term, Symbol(0), &mut image);
    for side in contract.sides.members() {
        let (machine, exit) = (&mut state.machines[side], &contract.exit.machines[side]);
        for &slot in &subjects[side].footprint(machine.frame.body).changes {
            machine.set(slot, exit.get(slot).map(|term| instance(term, terms)));
        }
        (machine.frame.at, machine.frame.locals) = (None, Trie::Empty);
        for (key, term) in exit.frame.locals.beyond(&Trie::Empty, Symbol(0)) {
            machine.set(Slot::Local(key), Some(instance(term, terms)));
        }
    }
    for fact in contract.exit.facts.beyond(&Facts::default(), Symbol(0)) {
        let term = instance(fact.term, terms);
        state.facts.insert(terms.fact(fact.predicate, term));
    }
}
