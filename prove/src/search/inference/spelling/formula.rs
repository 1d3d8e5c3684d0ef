//! A disjunction of cases, made short.

use whilec_ir::Relation;

use crate::checker::facts::{Fact, Predicate};
use crate::checker::terms::{Term, Terms};
use crate::search::solver::drop_weaker;

/// Facts that all hold.
type Case = Vec<Fact>;

/// The `common` facts hold, and so does one of the `cases`.
pub(super) struct Formula {
    common: Case,
    cases: Vec<Case>,
}

impl Formula {
    pub(super) fn new(mut cases: Vec<Case>, terms: &mut Terms) -> Formula {
        cases.retain(|it| !it.contains(&Fact::FALSE));
        while simplify(&mut cases, terms) {}
        cases.iter_mut().for_each(|it| tighten(it, terms));
        let mut common = cases.first().cloned().unwrap_or_default();
        common.retain(|fact| cases.iter().all(|it| it.contains(fact)));
        cases.iter_mut().for_each(|it| it.retain(|fact| !common.contains(fact)));
        if cases.iter().any(Vec::is_empty) {
            cases = vec![Case::new()];
        }
        cases.sort_by_key(Vec::len);
        Formula { common, cases }
    }

    pub(super) fn is_true(&self) -> bool {
        self.common.is_empty() && self.cases.len() == 1
    }

    pub(super) fn write(&self, spell: &dyn Fn(Fact) -> String) -> String {
        let conjunction =
            |case: &Case| case.iter().map(|&it| spell(it)).collect::<Vec<_>>().join(" and ");
        let bracketed = |case: &Case| {
            if case.len() > 1 { format!("({})", conjunction(case)) } else { conjunction(case) }
        };
        let cases = self.cases.iter().map(bracketed).collect::<Vec<_>>().join(" or ");
        match (self.cases.len(), conjunction(&self.common)) {
            (0, _) => "false".to_owned(),
            (1, common) => common,
            (_, common) if common.is_empty() => cases,
            (_, common) => format!("{common} and ({cases})"),
        }
    }
}

/// Drops one case that another covers, or one fact whose negation another covers, if there is any.
fn simplify(cases: &mut Vec<Case>, terms: &mut Terms) -> bool {
    for (ours, theirs) in
        (0..cases.len()).flat_map(|a| (0..cases.len()).map(move |b| (a, b))).collect::<Vec<_>>()
    {
        let mut extra = cases[theirs]
            .iter()
            .filter(|&&it| !cases[ours].iter().any(|&known| implies(known, it, terms)));
        match (extra.next(), extra.next()) {
            _ if ours == theirs => {}
            (None, _) => {
                cases.remove(ours);
                return true;
            }
            (Some(&only), None) => {
                let negated = terms.negate(only);
                let is_rest_implied = |index| {
                    let rest = || cases[ours].iter().enumerate().filter(move |it| it.0 != index);
                    cases[theirs]
                        .iter()
                        .all(|&it| it == only || rest().any(|known| implies(*known.1, it, terms)))
                };
                if let Some(index) = cases[ours]
                    .iter()
                    .position(|&it| it == negated)
                    .filter(|&it| is_rest_implied(it))
                {
                    cases[ours].remove(index);
                    return true;
                }
            }
            _ => {}
        }
    }
    false
}

/// Whether `a` is `b`, or the same inequality with a tighter bound.
fn implies(a: Fact, b: Fact, terms: &Terms) -> bool {
    let ((ours, left), (theirs, right)) = (terms.split(a.term), terms.split(b.term));
    a == b
        || [a.predicate, b.predicate] == [Predicate::NonNegative; 2]
            && left == right
            && ours <= theirs
}

/// Keeps the tightest of parallel bounds, and makes an equation of two that meet.
fn tighten(case: &mut Case, terms: &mut Terms) {
    drop_weaker(case, terms);
    for fact in case.clone().into_iter().filter(|it| it.predicate == Predicate::NonNegative) {
        let opposite = terms.compare(fact.term, Relation::Le, Term::ZERO);
        if case.contains(&opposite) {
            case.retain(|it| ![fact, opposite].contains(it));
            case.push(terms.fact(Predicate::Zero, fact.term));
        }
    }
    case.sort_by_key(|it| {
        (terms.split(it.term).1.len(), terms.split(it.term).1.first().map(|it| it.0), *it)
    });
    case.dedup();
}
