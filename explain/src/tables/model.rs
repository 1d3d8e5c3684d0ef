//! The solution of an analysis and its working, as plain data.

use std::fmt;
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use whilec_ir::{Label, Location, Span};
use whilec_passes::dataflow::Direction;

use super::{AnalysisKind, Marking, Solver};

/// One analysis of one program. [`Tables::display`] gives all of it, the working included.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tables {
    /// Which analysis.
    pub analysis: AnalysisKind,
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// Which way its facts flow.
    pub(crate) direction: Direction,
    /// The While source with its labels. The IR has none, since its rows spell it out.
    pub(crate) program: Option<String>,
    /// The statements, in order of their labels.
    pub rows: Vec<Row>,
    /// Where a run starts.
    pub(crate) init: Label,
    /// Where a run may finish, in order.
    pub(crate) finals: Vec<Label>,
    /// With procedures, the labels of the call, entry, exit and return of each call, in order.
    pub(crate) interflow: Option<Vec<[Label; 4]>>,
    /// How many of the last calls make a context.
    pub(crate) context: usize,
    /// What has an unknown: each row, or with procedures each row in each of its contexts.
    pub(crate) points: PrimaryMap<PointId, Point>,
    /// The fact at `init`, or for a backward analysis at `finals`.
    pub(crate) boundary: Fact,
    /// The least fact.
    pub(crate) bottom: Fact,
    /// If they were asked for, the equations of the reachable statements.
    pub(crate) equations: Vec<Equation>,
    /// For reaching definitions, the chains.
    pub(crate) chains: Option<Chains>,
    /// What a textbook solver took. There is none if the optimiser's solver was used.
    #[doc(hidden)]
    pub effort: Option<Effort>,
    /// If they were asked for, the solver's steps.
    pub(crate) steps: Option<Steps>,
    /// If they were asked for, the facts after widening and after each round of narrowing.
    pub(crate) narrowing: Option<Vec<Vec<Fact>>>,
    /// How a student's table compares, if there is one.
    pub(super) marking: Option<Marking>,
}

impl Tables {
    /// These tables as an exercise: the cells are empty, and there is no working.
    #[must_use]
    pub fn blank(mut self) -> Tables {
        let blank = Sides { entry: Fact::Blank, exit: Fact::Blank };
        for row in &mut self.rows {
            (row.facts, row.bottom, row.fixed_point) = (blank.clone(), None, None);
            row.contexts.iter_mut().for_each(|it| it.facts = blank.clone());
            if let Some(KillGen { killed, generated, kept }) = &mut row.kill_gen {
                [killed, generated].into_iter().chain(kept).for_each(|it| *it = Fact::Blank);
            }
        }
        let (equations, chains, effort, steps, narrowing) = Default::default();
        Tables { equations, chains, effort, steps, narrowing, ..self }
    }

    /// Names the analysis, and states its direction, its join and the boundary value in use.
    pub(crate) fn caption(&self) -> String {
        format!("{}. {} {}", self.title, self.boundary_introduction(), self.boundary)
    }

    /// The words of the caption between the title and the boundary value.
    pub(super) fn boundary_introduction(&self) -> String {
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
    pub(crate) fn flow(&self) -> impl Iterator<Item = (Label, Label)> {
        self.rows.iter().flat_map(|row| row.successors.iter().map(|&next| (row.label, next)))
    }
}

/// A label in a context. It displays as `2[9,4]`, or as `2` if the context is empty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Point {
    pub(crate) label: Label,
    /// The labels of the last calls, with the newest last.
    pub(crate) context: Vec<Label>,
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.label.fmt(f)?;
        let Some((oldest, rest)) = self.context.split_first() else { return Ok(()) };
        write!(f, "[{oldest}")?;
        rest.iter().try_for_each(|call| write!(f, ",{call}"))?;
        f.write_str("]")
    }
}

/// One of [`Tables::points`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PointId(u32);
entity_impl!(PointId, "point");

/// An edge in the direction of the analysis.
pub(crate) type Edge = (PointId, PointId);

/// A statement and what is known of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The label in the source. In the IR, instructions and terminators are numbered from 1.
    pub label: Label,
    /// Where it is in the flow graph.
    pub location: Location,
    /// In the IR, the name of its block.
    pub(crate) block: Option<Arc<str>>,
    /// Whether it is the first of that block.
    pub(crate) starts_block: bool,
    /// The source text that it stands for.
    pub span: Span,
    /// Its text, without the label.
    pub statement: String,
    /// The statements that may follow. A test lists its true target first.
    pub(crate) successors: Vec<Label>,
    /// Whether those are in another activation, as for a call or the exit of a procedure.
    pub(crate) leaves_body: bool,
    /// The facts on either side. With procedures they are the join of those in `contexts`.
    pub facts: Sides,
    /// With procedures, the facts in each context that reaches it.
    pub contexts: Vec<InContext>,
    /// If no path leads here, the least facts in its scope, for a format with no word for that.
    pub(crate) bottom: Option<Sides>,
    /// Where the meet over all paths knows more than the fixed point, the fixed point.
    pub(crate) fixed_point: Option<Sides>,
    /// If they were asked for, the sets of a reachable statement in a bit-vector analysis.
    pub(crate) kill_gen: Option<KillGen>,
}

impl Row {
    /// Its lines in a table: the join, and then each context, unless there is only one.
    pub(super) fn lines(&self) -> Vec<(Point, &Sides)> {
        let point = |context: &[Label]| Point { label: self.label, context: context.to_vec() };
        if let [only] = &self.contexts[..] {
            return vec![(point(&only.context), &self.facts)];
        }
        let each = self.contexts.iter().map(|it| (point(&it.context), &it.facts));
        [(point(&[]), &self.facts)].into_iter().chain(each).collect()
    }
}

/// The facts round a statement in one context.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InContext {
    /// The labels of the last calls that are under way, with the newest last.
    pub context: Vec<Label>,
    /// The facts. Those after a call and before a return are in the scope of the callee.
    pub facts: Sides,
}

/// The facts round a statement, in execution order also for a backward analysis.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sides {
    /// The one before it.
    pub entry: Fact,
    /// The one after it.
    pub exit: Fact,
}

/// What is known at a point: a set, or a value for each variable. It displays as in the tables.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fact {
    /// Variables, definitions or expressions, in reading order.
    #[doc(hidden)]
    Set(Arc<[Arc<str>]>),
    /// Every variable with its value, in order of name.
    #[doc(hidden)]
    Map(Arc<[(Arc<str>, Arc<str>)]>),
    /// No run gets here.
    Unreachable,
    /// It is for a student to fill in.
    Blank,
}

impl Fact {
    /// The members of a set, or the entries of a map as `x=1`. An unreachable point has none.
    pub fn members(&self) -> Vec<String> {
        match self {
            Fact::Set(members) => members.iter().map(|member| member.to_string()).collect(),
            Fact::Map(values) => values.iter().map(|(var, it)| format!("{var}={it}")).collect(),
            Fact::Unreachable | Fact::Blank => Vec::new(),
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fact::Unreachable => f.write_str("unreachable"),
            Fact::Blank => Ok(()),
            Fact::Set(members) if members.is_empty() => f.write_str("∅"),
            _ => write!(f, "{{{}}}", self.members().join(", ")),
        }
    }
}

/// The transfer function `(fact \ killed) ∪ generated`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct KillGen {
    /// The kill set.
    pub(crate) killed: Fact,
    /// The gen set.
    pub(crate) generated: Fact,
    /// Where facts leave a callee, what is added from the fact that entered it.
    pub(crate) kept: Option<Fact>,
}

/// The two equations of a statement: what flows in, and what it makes of that.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    /// The statement.
    pub(crate) point: PointId,
    /// Whether the boundary value flows in.
    pub(crate) is_extremal: bool,
    /// What else flows in.
    pub(crate) inflows: Vec<Inflow>,
    /// What the statement does.
    pub(crate) transfer: Transfer,
    /// Where facts leave a callee, what else they are made from.
    pub(crate) resumption: Option<Resumption>,
}

/// The part that the caller's own fact has in what follows a call.
#[derive(Clone, Debug)]
pub(crate) struct Resumption {
    /// The statement that it flowed into, on its way to the callee.
    pub(crate) saved_at: PointId,
    /// What becomes of it if a run may skip the call.
    pub(crate) bypass: Option<Transfer>,
}

/// A fact that flows into a statement from another.
#[derive(Clone, Debug)]
pub(crate) struct Inflow {
    /// The other statement.
    pub(crate) source: PointId,
    /// The comparisons that the analysis learns on the way.
    pub(crate) conditions: Vec<String>,
    /// Whether it is joined by widening.
    pub(crate) is_widened: bool,
}

/// A transfer function, for a reader.
#[derive(Clone, Debug)]
pub(crate) enum Transfer {
    /// That of a bit-vector analysis.
    KillGen(KillGen),
    /// Each of these variables in turn gets the abstract value of the text beside it.
    Updates(Vec<(String, String)>),
    /// That of an analysis from outside, which is only named.
    Opaque,
    /// That of a call or a return: the `updates` in turn, and then the `bindings` all at once.
    Bindings { updates: Vec<(String, String)>, bindings: Vec<(String, String)> },
}

/// The links between uses and definitions.
#[derive(Clone, Debug)]
pub(crate) struct Chains {
    /// For each use, the definitions that reach it.
    pub(crate) use_definition: Vec<Chain>,
    /// For each definition, the uses that it reaches. Start values that reach none are left out.
    pub(crate) definition_use: Vec<Chain>,
}

/// A use with its definitions, or a definition with its uses.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    /// The variable.
    pub(crate) variable: Arc<str>,
    /// Where it is used or defined.
    pub(crate) site: Site,
    /// The other ends, in order.
    pub(crate) linked: Vec<Site>,
}

/// Where a variable is used or defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Site {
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
#[doc(hidden)]
pub struct Effort {
    /// The solver.
    pub(crate) solver: Solver,
    /// Its iterations, rounds or links taken; for the meet over all paths, the facts collected.
    pub(crate) steps: usize,
    /// How many of the steps changed a fact. The meet over all paths does not iterate, and has none.
    pub changes: Option<usize>,
    /// The most times that one fact can rise. Intervals have no useful bound.
    pub(crate) height: Option<usize>,
    /// The number of statements with equations, each counted in each of its contexts.
    pub(crate) labels: usize,
}

impl Effort {
    /// The most steps that can change a fact: lattice height times labels.
    pub fn bound(&self) -> Option<usize> {
        self.height.map(|height| height.saturating_mul(self.labels))
    }
}

/// The working of a solver. Each fact is the one that flows into a statement: the entry for a forward
/// analysis, and the exit for a backward one. A list of facts has one for each point.
#[derive(Clone, Debug)]
pub(crate) enum Steps {
    /// The facts after each iteration or round, from bottom to the first repeat.
    Rounds(Vec<Vec<Fact>>),
    /// The steps of the worklist.
    Worklist {
        /// The facts before the first step.
        start: Vec<Fact>,
        /// The list before the first step.
        pending: Vec<Edge>,
        /// The steps.
        updates: Vec<Update>,
    },
    /// For each point, the distinct facts that paths bring to it.
    Paths(Vec<Vec<Fact>>),
}

/// A step of the worklist.
#[derive(Clone, Debug)]
pub(crate) struct Update {
    /// The edge that it took from the front of the list.
    pub(crate) edge: Edge,
    /// The new fact at the edge's target, if it changed.
    pub(crate) fact: Option<Fact>,
    /// The list afterwards.
    pub(crate) pending: Vec<Edge>,
}
