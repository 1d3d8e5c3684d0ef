//! The solution of an analysis and its working, as plain data.

use std::fmt;
use std::sync::Arc;

use whilec_ir::{Label, Location, Span};
use whilec_passes::dataflow::Direction;

use super::{AnalysisKind, Solver};

/// One analysis of one program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tables {
    /// Which analysis.
    pub analysis: AnalysisKind,
    /// Which way its facts flow.
    pub direction: Direction,
    /// The While source with its labels. The IR has none, since its rows spell it out.
    pub program: Option<String>,
    /// The statements, in order of their labels.
    pub rows: Vec<Row>,
    /// Where a run starts.
    pub init: Label,
    /// Where a run may finish, in order.
    pub finals: Vec<Label>,
    /// The fact at `init`, or for a backward analysis at `finals`.
    pub boundary: Fact,
    /// The least fact.
    pub bottom: Fact,
    /// If they were asked for, the equations of the reachable statements.
    pub equations: Vec<Equation>,
    /// For reaching definitions, the chains.
    pub chains: Option<Chains>,
    /// What a textbook solver took. There is none if the optimiser's solver was used.
    pub effort: Option<Effort>,
    /// If they were asked for, the solver's steps.
    pub steps: Option<Steps>,
}

impl Tables {
    /// Names the analysis, and states its direction, its join and the boundary value in use.
    pub fn caption(&self) -> String {
        format!("{}. {} {}", self.analysis.title(), self.before_boundary(), self.boundary)
    }

    /// The words of the caption between the title and the boundary value.
    pub(super) fn before_boundary(&self) -> String {
        let (direction, place) = match self.direction {
            Direction::Forward => ("Forward", "start"),
            Direction::Backward => ("Backward", "end"),
        };
        format!(
            "{direction}, joined by {}. Boundary value at the {place}: ι =",
            self.analysis.join()
        )
    }

    /// The edges between statements, in execution order.
    pub fn flow(&self) -> impl Iterator<Item = (Label, Label)> {
        self.rows.iter().flat_map(|row| row.successors.iter().map(|&next| (row.label, next)))
    }
}

/// A statement and what is known of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The label in the source. In the IR, instructions and terminators are numbered from 1.
    pub label: Label,
    /// Where it is in the flow graph.
    pub location: Location,
    /// In the IR, the name of its block.
    pub block: Option<Arc<str>>,
    /// The source text that it stands for.
    pub span: Span,
    /// Its text, without the label.
    pub statement: String,
    /// The statements that may follow. A test lists its true target first.
    pub successors: Vec<Label>,
    /// The facts on either side.
    pub facts: Sides,
    /// Where the meet over all paths knows more than the fixed point, the fixed point.
    pub fixed_point: Option<Sides>,
    /// If they were asked for, the sets of a reachable statement in a bit-vector analysis.
    pub kill_gen: Option<KillGen>,
}

/// The facts round a statement, in execution order also for a backward analysis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sides {
    /// The one before it.
    pub entry: Fact,
    /// The one after it.
    pub exit: Fact,
}

/// What is known at a point.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fact {
    /// Variables, definitions or expressions, in reading order.
    Set(Arc<[Arc<str>]>),
    /// Every variable with its value, in order of name.
    Map(Arc<[(Arc<str>, Arc<str>)]>),
    /// No run gets here.
    Unreachable,
}

impl Fact {
    /// The members of a set, or the entries of a map as `x=1`.
    pub fn members(&self) -> Vec<String> {
        match self {
            Fact::Set(members) => members.iter().map(|member| member.to_string()).collect(),
            Fact::Map(values) => values.iter().map(|(var, it)| format!("{var}={it}")).collect(),
            Fact::Unreachable => Vec::new(),
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fact::Unreachable => f.write_str("unreachable"),
            Fact::Set(members) if members.is_empty() => f.write_str("∅"),
            _ => write!(f, "{{{}}}", self.members().join(", ")),
        }
    }
}

/// The transfer function `(fact \ killed) ∪ generated`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KillGen {
    /// The kill set.
    pub killed: Fact,
    /// The gen set.
    pub generated: Fact,
}

/// The two equations of a statement: what flows in, and what it makes of that.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equation {
    /// The statement.
    pub label: Label,
    /// Whether the boundary value flows in.
    pub is_extremal: bool,
    /// What else flows in.
    pub inflows: Vec<Inflow>,
    /// What the statement does.
    pub transfer: Transfer,
}

/// A fact that flows into a statement from another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inflow {
    /// The other statement.
    pub source: Label,
    /// The comparisons that the analysis learns on the way.
    pub conditions: Vec<String>,
    /// Whether it is joined by widening.
    pub is_widened: bool,
}

/// A transfer function, for a reader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Transfer {
    /// That of a bit-vector analysis.
    KillGen(KillGen),
    /// Each of these variables in turn gets the abstract value of the text beside it.
    Updates(Vec<(String, String)>),
}

/// The links between uses and definitions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chains {
    /// For each use, the definitions that reach it.
    pub use_definition: Vec<Chain>,
    /// For each definition, the uses that it reaches. Start values that reach none are left out.
    pub definition_use: Vec<Chain>,
}

/// A use with its definitions, or a definition with its uses.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chain {
    /// The variable.
    pub variable: Arc<str>,
    /// Where it is used or defined.
    pub site: Site,
    /// The other ends, in order.
    pub linked: Vec<Site>,
}

/// Where a variable is used or defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Site {
    /// Before the program: the book's `?`.
    Start,
    /// At a statement.
    At(Label),
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Site::Start => f.write_str("?"),
            Site::At(label) => label.fmt(f),
        }
    }
}

/// How much work a textbook solver did.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Effort {
    /// The solver.
    pub solver: Solver,
    /// Its iterations, rounds or links taken; for the meet over all paths, the facts collected.
    pub steps: usize,
    /// How many of the steps changed a fact. The meet over all paths does not iterate, and has none.
    pub changes: Option<usize>,
    /// The most times that one fact can rise. Intervals have no useful bound.
    pub height: Option<usize>,
    /// The number of statements with equations.
    pub labels: usize,
}

impl Effort {
    /// The most steps that can change a fact: lattice height times labels.
    pub fn bound(&self) -> Option<usize> {
        self.height.map(|height| height.saturating_mul(self.labels))
    }
}

/// The working of a solver. Each fact is the one that flows into a statement: the entry for a forward
/// analysis, and the exit for a backward one. A list of facts has one for each row.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Steps {
    /// The facts after each iteration or round, from bottom to the first repeat.
    Rounds(Vec<Vec<Fact>>),
    /// The steps of the worklist.
    Worklist {
        /// The facts before the first step.
        start: Vec<Fact>,
        /// The list before the first step.
        pending: Vec<(Label, Label)>,
        /// The steps.
        updates: Vec<Update>,
    },
    /// For each row, the distinct facts that paths bring to it.
    Paths(Vec<Vec<Fact>>),
}

/// A step of the worklist. Its edges are in the direction of the analysis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Update {
    /// The edge that it took from the front of the list.
    pub edge: (Label, Label),
    /// The new fact at the edge's target, if it changed.
    pub fact: Option<Fact>,
    /// The list afterwards.
    pub pending: Vec<(Label, Label)>,
}
