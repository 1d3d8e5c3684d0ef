//! How a pass tells what it did.

use whilec_ir::{Executions, Origin, Symbols};

use crate::Claim;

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
    /// What happened and why, such as "a + b is already in x". If the instruction is one of several
    /// copies of its source, the message starts by saying which: "on the first trip, ".
    pub message: String,
    /// Where the fact comes from. A reader sees it after the message, as ", from line 1".
    pub source: Option<Origin>,
    /// What the message claims of the source, in the executions that `origin` stands for.
    #[doc(hidden)]
    pub claim: Option<Claim>,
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
        self.explain(RemarkKind::Changed, origin, source, || (why(), None));
    }

    /// Like [`changed_from`](Remarks::changed_from), for a change that rests on `claim`. The message
    /// states that, and ends in `detail`.
    #[inline]
    #[doc(hidden)]
    pub fn proved(
        &mut self,
        what: &'static str,
        origin: Origin,
        source: Option<Origin>,
        claim: Claim,
        symbols: &Symbols,
        detail: impl FnOnce() -> String,
    ) {
        self.tidied(what, 1);
        self.explain(RemarkKind::Changed, origin, source, || {
            // A variable that the source does not read here may hold something else in the source.
            let is_about_source = origin.executions() != Executions::Generated
                && (!origin.is_rewritten() || claim.vars().is_empty());
            let is_unqualified = is_about_source && origin.executions() == Executions::All;
            let form = if is_about_source { "" } else { "in the optimised code, " };
            let message = format!("{form}{}{}", claim.describe(symbols, is_unqualified), detail());
            (message, is_about_source.then_some(claim))
        });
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
        self.explain(RemarkKind::Missed, origin, None, || (why(), None));
    }

    #[inline]
    fn explain(
        &mut self,
        kind: RemarkKind,
        origin: Origin,
        source: Option<Origin>,
        why: impl FnOnce() -> (String, Option<Claim>),
    ) {
        let Some(remarks) = &mut self.explained else { return };
        // What lowering adds by itself has no place to point at.
        if origin.executions() == Executions::Generated && origin.span().range().is_empty() {
            return;
        }
        let when = match origin.executions() {
            Executions::All | Executions::Generated => "",
            Executions::FirstTrip => "on the first trip, ",
            Executions::LaterTrips => "on later trips, ",
            Executions::SomeCalls => "in some calls, ",
            Executions::SomePaths => "on some paths, ",
        };
        let (message, claim) = why();
        let source = source.filter(|source| source.executions() != Executions::Generated);
        remarks.push(Remark { kind, origin, message: format!("{when}{message}"), source, claim });
    }

    /// An empty collector of the same kind.
    pub(crate) fn fork(&self) -> Remarks {
        Remarks { counts: Vec::new(), explained: self.explained.as_ref().map(|_| Vec::new()) }
    }

    /// Takes over all that was reported to `later`.
    pub(crate) fn append(&mut self, later: Remarks) {
        later.counts.into_iter().for_each(|(what, count)| self.tidied(what, count));
        if let Some((ours, theirs)) = self.explained.as_mut().zip(later.explained) {
            ours.extend(theirs);
        }
    }

    /// Whether any change was reported.
    pub fn any_change(&self) -> bool {
        !self.counts.is_empty()
    }

    /// How many changes were reported.
    pub(crate) fn change_count(&self) -> usize {
        self.counts.iter().map(|(_, count)| count).sum()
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
