//! What to tabulate.

use whilec_ir::Var;

use super::OutsideAnalysis;

/// An analysis that can be tabulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AnalysisKind {
    /// `rd`
    ReachingDefinitions,
    /// `lv`
    LiveVariables,
    /// `ae`
    AvailableExpressions,
    /// `vb`
    VeryBusyExpressions,
    /// `cp`: the plain analysis, which takes both arms of every test.
    ConstantPropagation,
    /// `range`: intervals, which learn from tests and widen at loops.
    Ranges,
    /// `sign`: subsets of `{-, 0, +}`, which learn from tests.
    Signs,
    /// One from another crate: see [`Request::outside`]. It is not among [`ALL`](AnalysisKind::ALL).
    Outside,
}

impl AnalysisKind {
    /// Every analysis.
    pub const ALL: &[AnalysisKind] = &[
        AnalysisKind::ReachingDefinitions,
        AnalysisKind::LiveVariables,
        AnalysisKind::AvailableExpressions,
        AnalysisKind::VeryBusyExpressions,
        AnalysisKind::ConstantPropagation,
        AnalysisKind::Ranges,
        AnalysisKind::Signs,
    ];

    /// Its short name, such as `rd`.
    pub fn name(self) -> &'static str {
        match self {
            AnalysisKind::ReachingDefinitions => "rd",
            AnalysisKind::LiveVariables => "lv",
            AnalysisKind::AvailableExpressions => "ae",
            AnalysisKind::VeryBusyExpressions => "vb",
            AnalysisKind::ConstantPropagation => "cp",
            AnalysisKind::Ranges => "range",
            AnalysisKind::Signs => "sign",
            AnalysisKind::Outside => "outside",
        }
    }

    /// Its name in full, such as "Reaching definitions".
    fn title(self) -> &'static str {
        match self {
            AnalysisKind::ReachingDefinitions => "Reaching definitions",
            AnalysisKind::LiveVariables => "Live variables",
            AnalysisKind::AvailableExpressions => "Available expressions",
            AnalysisKind::VeryBusyExpressions => "Very busy expressions",
            AnalysisKind::ConstantPropagation => "Constant propagation",
            AnalysisKind::Ranges => "Ranges",
            AnalysisKind::Signs => "Detection of signs",
            AnalysisKind::Outside => "Analysis",
        }
    }

    /// The symbol of its join.
    pub(super) fn join(self) -> char {
        match self {
            AnalysisKind::ReachingDefinitions | AnalysisKind::LiveVariables => '∪',
            AnalysisKind::AvailableExpressions | AnalysisKind::VeryBusyExpressions => '∩',
            _ => '⊔',
        }
    }
}

/// One of the [textbook solvers](whilec_passes::dataflow::textbook).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// A list of edges.
    Worklist,
    /// Each label in turn.
    RoundRobin,
    /// All labels at once.
    Kleene,
    /// The meet over all paths.
    Mop,
}

impl Solver {
    /// Every solver.
    pub const ALL: &[Solver] = &[Solver::Worklist, Solver::RoundRobin, Solver::Kleene, Solver::Mop];

    /// Its short name, such as `round-robin`.
    pub fn name(self) -> &'static str {
        match self {
            Solver::Worklist => "worklist",
            Solver::RoundRobin => "round-robin",
            Solver::Kleene => "kleene",
            Solver::Mop => "mop",
        }
    }
}

/// What constant propagation knows of the variables at the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StartValues {
    /// Inputs are NAC, and the rest UNDEF.
    #[default]
    InputsNac,
    /// All are UNDEF.
    Undef,
    /// All are NAC.
    Nac,
}

/// An analysis, and how much of its working to keep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The analysis.
    pub analysis: AnalysisKind,
    /// The solver. By default it is the optimiser's, or with `steps` the worklist.
    pub solver: Option<Solver>,
    /// Whether to keep the kill and gen sets.
    pub kill_gen: bool,
    /// Whether to keep the equations.
    pub equations: bool,
    /// Whether to keep the solver's steps.
    pub steps: bool,
    /// For live variables, what is live at the end.
    pub live_at_end: Vec<Var>,
    /// For constant propagation, the boundary value.
    pub start_values: StartValues,
    /// With procedures, how many of the last calls make a context. By default it is 1.
    pub context: usize,
    /// About the most memory that the tables may take, in bytes. By default it is 256 MiB.
    pub max_bytes: usize,
    /// For ranges, whether to narrow after widening.
    pub narrows: bool,
    /// For ranges and signs, whether a fact leaves out the variables of which nothing is known.
    pub hides_unknown: bool,
    pub(super) outside: Option<OutsideAnalysis>,
}

impl Request {
    /// The solution of `analysis` under the book's conventions, without the working.
    pub fn new(analysis: AnalysisKind) -> Request {
        Request {
            analysis,
            solver: None,
            kill_gen: false,
            equations: false,
            steps: false,
            live_at_end: Vec::new(),
            start_values: StartValues::default(),
            context: 1,
            max_bytes: 256 << 20,
            narrows: false,
            hides_unknown: false,
            outside: None,
        }
    }

    /// The same for an `analysis` from another crate.
    pub fn outside(analysis: OutsideAnalysis) -> Request {
        Request { outside: Some(analysis), ..Request::new(AnalysisKind::Outside) }
    }

    /// The short name of the analysis.
    pub fn name(&self) -> &'static str {
        self.outside.map_or(self.analysis.name(), |it| it.name)
    }

    /// Its name in full.
    pub(crate) fn title(&self) -> &'static str {
        self.outside.map_or(self.analysis.title(), |it| it.title)
    }
}
