//! One flow graph for a whole program, in which a call is spelt out as assignments.

use std::sync::{Arc, OnceLock};

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use whilec_ir::cfg::Cfg;
use whilec_ir::flow::{Algebra, FlowGraph};
use whilec_ir::linkage::{CallSite, Linkage, ProgramGraph, TermOf};
use whilec_ir::{Block, Int, Location, Relation, Symbols, Var};

/// The graph to make an analysis for, before [`Contexts`](super::Contexts) solves it. `P` is a
/// [`LinkedProgram`](super::LinkedProgram), or the front end's `LabelledProgram`.
///
/// It has the blocks and variables of `P`, with more statements in the blocks of each call. Its
/// edges only make all that may run reachable: a call leads to its return and to its callee.
pub struct Supergraph<'p, P> {
    program: &'p P,
    symbols: Symbols,
    /// The variables that carry arguments and results. Without them `call p(b, a)` within
    /// `p(a, b)` would overwrite one argument with the other.
    transit: Vec<Var>,
    call_targets: SecondaryMap<Block, Option<[Block; 2]>>,
    cfg: OnceLock<Arc<Cfg>>,
}

/// A term of a [`Supergraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum Term<T> {
    /// One of the program's.
    Written(T),
    /// A variable that a call or a return copies.
    Copied(Var),
    /// The value that a local starts with.
    Zero,
}

/// A statement in the block of a call or of a return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The program's own, which evaluates the arguments.
    Evaluate,
    /// Puts the arguments in transit.
    Pass,
    /// Gives the callee's locals their first values.
    Bind,
    /// Puts the results in transit.
    Yield,
    /// Copies them to the caller's variables.
    Receive,
    /// Assigns the globals that the callee may change.
    Clobber,
    /// Assigns the caller's locals.
    ForgetCaller,
    /// Assigns the callee's locals.
    ForgetCallee,
    /// Assigns the variables of transit.
    ForgetTransit,
}

/// The statements of a return follow one of the program's, which does nothing.
const OF_RETURN: [Step; 2] = [Step::Yield, Step::Receive];
const OF_CALL: [Step; 7] = {
    use Step::*;
    [Evaluate, Pass, Bind, Clobber, ForgetCaller, ForgetCallee, ForgetTransit]
};

impl Step {
    /// Where this step of `site` is.
    pub fn at(self, site: &CallSite) -> Location {
        let index_in = |steps: &[Step]| steps.iter().position(|&step| step == self);
        let in_call = index_in(&OF_CALL).map(|index| Location::new(site.call, index));
        let in_return = || Some(Location::new(site.returned(), 1 + index_in(&OF_RETURN)?));
        in_call.or_else(in_return).expect("each step is in one of the lists")
    }

    /// Whether a run does this. The others only ask an analysis what an assignment would affect.
    pub fn is_executed(self) -> bool {
        matches!(self, Step::Evaluate | Step::Pass | Step::Bind | Step::Yield | Step::Receive)
    }
}

impl<'p, P: ProgramGraph> Supergraph<'p, P> {
    /// The graph of `program`.
    pub fn new(program: &'p P) -> Self {
        let (linkage, mut symbols) = (program.linkage(), program.graph().symbols().clone());
        let widths = linkage.bodies.values().map(|it| it.parameters.len().max(it.results.len()));
        let transit = (0..widths.max().unwrap_or(0)).map(|_| symbols.new_temp()).collect();
        let mut call_targets = SecondaryMap::new();
        for site in &linkage.calls {
            call_targets[site.call] = Some([site.returned(), linkage.bodies[site.callee].entry()]);
        }
        Supergraph { program, symbols, transit, call_targets, cfg: OnceLock::new() }
    }

    /// The bodies, and the calls between them.
    #[doc(hidden)]
    pub fn linkage(&self) -> &'p Linkage {
        self.program.linkage()
    }

    pub(super) fn transit(&self) -> &[Var] {
        &self.transit
    }

    /// The step at `at` and its call, unless the statement is the program's own.
    #[doc(hidden)]
    pub fn step(&self, at: Location) -> Option<(Step, &'p CallSite)> {
        let added = at.index().checked_sub(1)?;
        match self.linkage().call_at(at.block()) {
            Some(site) => Some((OF_CALL[at.index()], site)),
            None => Some((OF_RETURN[added], self.linkage().return_at(at.block())?)),
        }
    }

    fn for_each_def_of(
        &self,
        step: Step,
        site: &CallSite,
        mut visit: impl FnMut(Var, Option<Term<TermOf<P>>>),
    ) {
        let [caller, callee] = [site.caller, site.callee].map(|it| &self.linkage().bodies[it]);
        let transit = || self.transit.iter().copied();
        let mut forget = |vars: &[Var]| vars.iter().for_each(|&var| visit(var, None));
        match step {
            Step::Evaluate => {}
            Step::Pass => (transit().zip(self.program.arguments(site.call)))
                .for_each(|(var, argument)| visit(var, argument.map(Term::Written))),
            Step::Bind => {
                (callee.parameters.iter().zip(transit()))
                    .for_each(|(&var, argument)| visit(var, Some(Term::Copied(argument))));
                callee.unknown.iter().for_each(|&var| visit(var, None));
                callee.zeroed.iter().for_each(|&var| visit(var, Some(Term::Zero)));
            }
            Step::Yield => (transit().zip(&callee.results))
                .for_each(|(var, &result)| visit(var, Some(Term::Copied(result)))),
            Step::Receive => {
                // A variable that is named twice gets the later result.
                let copies: IndexMap<_, _, FxBuildHasher> =
                    site.targets.iter().zip(transit()).collect();
                copies.into_iter().for_each(|(&var, it)| visit(var, Some(Term::Copied(it))));
            }
            Step::Clobber => self.program.changed_by(site.callee).for_each(|var| visit(var, None)),
            Step::ForgetCaller => forget(&caller.locals),
            Step::ForgetCallee => forget(&callee.locals),
            Step::ForgetTransit => forget(&self.transit),
        }
    }
}

impl<P: ProgramGraph> FlowGraph for Supergraph<'_, P> {
    type Term = Term<TermOf<P>>;

    fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    fn cfg(&self) -> Arc<Cfg> {
        Arc::clone(self.cfg.get_or_init(|| Arc::new(Cfg::new(self))))
    }

    fn block_count(&self) -> usize {
        self.program.graph().block_count()
    }

    fn successors(&self, block: Block) -> &[Block] {
        match &self.call_targets[block] {
            Some(targets) => targets,
            None => self.program.graph().successors(block),
        }
    }

    fn is_final(&self, block: Block) -> bool {
        self.program.graph().is_final(block)
    }

    fn statement_count(&self, block: Block) -> usize {
        if self.call_targets[block].is_some() {
            return OF_CALL.len();
        }
        1 + self.linkage().return_at(block).map_or(0, |_| OF_RETURN.len())
    }

    fn for_each_def(&self, at: Location, mut visit: impl FnMut(Var, Option<Self::Term>)) {
        match self.step(at) {
            Some((step, site)) => self.for_each_def_of(step, site, visit),
            None => {
                self.program.graph().for_each_def(at, |var, it| visit(var, it.map(Term::Written)))
            }
        }
    }

    fn for_each_use(&self, at: Location, mut visit: impl FnMut(Var)) {
        let Some((step, site)) = self.step(at) else {
            return self.program.graph().for_each_use(at, visit);
        };
        self.for_each_def_of(step, site, |_, term| {
            term.into_iter().for_each(|term| self.for_each_var(term, &mut visit));
        });
    }

    fn for_each_computed(&self, at: Location, mut visit: impl FnMut(Self::Term)) {
        if at.index() == 0 {
            self.program.graph().for_each_computed(at, |term| visit(Term::Written(term)));
        }
    }

    fn divisor(&self, at: Location) -> Option<Var> {
        (at.index() == 0).then(|| self.program.graph().divisor(at))?
    }

    fn for_each_requirement(
        &self,
        at: Location,
        mut visit: impl FnMut(Self::Term, Relation, Self::Term),
    ) {
        if at.index() == 0 {
            self.program.graph().for_each_requirement(at, |lhs, relation, rhs| {
                visit(Term::Written(lhs), relation, Term::Written(rhs));
            });
        }
    }

    fn for_each_condition(
        &self,
        from: Block,
        to: Block,
        mut visit: impl FnMut(Self::Term, Relation, Self::Term),
    ) {
        self.program.graph().for_each_condition(from, to, |lhs, relation, rhs| {
            visit(Term::Written(lhs), relation, Term::Written(rhs));
        });
    }

    fn is_feasible(
        &self,
        from: Block,
        to: Block,
        may_hold: impl Fn(Self::Term, Relation, Self::Term) -> bool,
    ) -> bool {
        self.program.graph().is_feasible(from, to, |lhs, relation, rhs| {
            may_hold(Term::Written(lhs), relation, Term::Written(rhs))
        })
    }

    fn for_each_var(&self, term: Self::Term, mut visit: impl FnMut(Var)) {
        match term {
            Term::Written(term) => self.program.graph().for_each_var(term, visit),
            Term::Copied(var) => visit(var),
            Term::Zero => {}
        }
    }

    fn as_var(&self, term: Self::Term) -> Option<Var> {
        match term {
            Term::Written(term) => self.program.graph().as_var(term),
            Term::Copied(var) => Some(var),
            Term::Zero => None,
        }
    }

    fn evaluate<A: Algebra>(&self, term: Self::Term, algebra: &A) -> A::Value {
        match term {
            Term::Written(term) => self.program.graph().evaluate(term, algebra),
            Term::Copied(var) => algebra.variable(var),
            Term::Zero => algebra.constant(Int::ZERO),
        }
    }
}
