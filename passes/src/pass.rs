//! What a pass is, and how it tells what it did.

use std::fmt;

use whilec_ir::{Origin, Program};

/// A transformation that keeps a program's behaviour.
pub trait Pass: Send + Sync {
    /// The name that `--passes` knows it by.
    fn name(&self) -> &str;

    /// One line on what it does.
    fn description(&self) -> &str {
        ""
    }

    /// Whether it is right about every [`Op`](whilec_ir::Op). If not, a pipeline runs it only on
    /// [basic](Program::is_basic) bodies: those without calls, globals, arrays and assertions.
    fn handles_every_op(&self) -> bool {
        false
    }

    /// Transforms one body, `program`, and reports every change to `remarks`.
    /// A pipeline takes a run that reports no change to have made none.
    fn run(&self, program: &mut Program, remarks: &mut Remarks);
}

impl fmt::Debug for dyn Pass + '_ {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Whether a [`Remark`] tells of something done or of something left undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RemarkKind {
    /// The pass changed the program.
    Changed,
    /// The pass saw a chance, and something stood in the way.
    Missed,
}

/// One thing that a pass did or could not do, with the fact behind it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// Done or left undone.
    pub kind: RemarkKind,
    /// The instruction that it is about.
    pub origin: Origin,
    /// What happened and why, such as "a + b is already in x".
    pub message: String,
    /// Where the fact comes from. A reader sees it after the message, as ", from line 1".
    pub source: Option<Origin>,
}

/// Collects what one run of a pass did. It always counts; it builds messages only on request.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    counts: Vec<(&'static str, usize)>,
    explained: Option<Vec<Remark>>,
}

impl Remarks {
    /// A collector that keeps the messages too.
    pub fn explained() -> Remarks {
        Remarks { counts: Vec::new(), explained: Some(Vec::new()) }
    }

    /// Reports a change at `origin`. `what` is its line in the statistics, such as
    /// "instructions removed".
    #[inline]
    pub fn changed(&mut self, what: &'static str, origin: Origin, why: impl FnOnce() -> String) {
        self.changed_from(what, origin, None, why);
    }

    /// Like [`changed`](Remarks::changed), for a fact that was established at `source`.
    #[inline]
    pub fn changed_from(
        &mut self,
        what: &'static str,
        origin: Origin,
        source: Option<Origin>,
        why: impl FnOnce() -> String,
    ) {
        self.tidied(what, 1);
        self.explain(RemarkKind::Changed, origin, source, why);
    }

    /// Reports `count` changes that need no explanation and have no place in the source.
    #[inline]
    pub fn tidied(&mut self, what: &'static str, count: usize) {
        let is_same = |known: &str| std::ptr::eq(known, what) || known == what;
        match self.counts.iter_mut().find(|(known, _)| is_same(known)) {
            Some((_, total)) => *total += count,
            None if count > 0 => self.counts.push((what, count)),
            None => {}
        }
    }

    /// Reports why the pass left the instruction at `origin` alone.
    #[inline]
    pub fn missed(&mut self, origin: Origin, why: impl FnOnce() -> String) {
        self.explain(RemarkKind::Missed, origin, None, why);
    }

    #[inline]
    fn explain(
        &mut self,
        kind: RemarkKind,
        origin: Origin,
        source: Option<Origin>,
        why: impl FnOnce() -> String,
    ) {
        if let Some(remarks) = &mut self.explained {
            remarks.push(Remark { kind, origin, message: why(), source });
        }
    }

    /// Whether any change was reported.
    pub fn any_change(&self) -> bool {
        !self.counts.is_empty()
    }

    /// How many changes of each kind were reported.
    pub fn counts(&self) -> &[(&'static str, usize)] {
        &self.counts
    }

    /// The remarks, if this collector [keeps them](Remarks::explained).
    pub fn messages(&self) -> &[Remark] {
        self.explained.as_deref().unwrap_or_default()
    }
}
