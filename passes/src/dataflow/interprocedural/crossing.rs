//! Carries a fact into a callee, and out again.
//!
//! A forward analysis enters at the call and leaves at the return, and a backward one the other way
//! round. Throughout, a fact says of each variable that is out of scope what the boundary value does.

use whilec_ir::Var;
use whilec_ir::linkage::{CallSite, Linkage};

use super::{Locals, Separable, Step};
use crate::dataflow::{Analysis, Direction};

/// A block at which a fact passes from one body to another.
#[derive(Clone, Copy, Debug)]
pub enum Crossing<'l> {
    /// Into the callee.
    Enter(&'l CallSite),
    /// Back to the caller.
    Leave(&'l CallSite),
}

/// The transfer functions of calls and returns. The solvers see just this, so they ask nothing more
/// of an analysis that is not lifted.
pub(in crate::dataflow) trait CallTransfer<F> {
    fn enter(&self, site: &CallSite, fact: &mut F);

    /// `saved` is the fact that [`enter`](CallTransfer::enter) was given.
    fn leave(&self, site: &CallSite, saved: &F, fact: &mut F);
}

pub(in crate::dataflow) struct Lifted<'a, A: Analysis> {
    pub(super) analysis: &'a A,
    pub(super) linkage: &'a Linkage,
    pub(super) transit: &'a [Var],
    pub(super) boundary: A::Fact,
}

/// The steps round a call, in the order in which facts meet them.
struct Route {
    before: &'static [Step],
    into_callee: Step,
    out_of_callee: Step,
    after: &'static [Step],
}

impl<A: Analysis<Fact: Separable>> Lifted<'_, A> {
    const ROUTE: Route = match A::DIRECTION {
        Direction::Forward => Route {
            before: &[Step::Evaluate, Step::Pass],
            into_callee: Step::Bind,
            out_of_callee: Step::Yield,
            after: &[Step::Receive],
        },
        Direction::Backward => Route {
            before: &[Step::Receive],
            into_callee: Step::Yield,
            out_of_callee: Step::Bind,
            after: &[Step::Pass, Step::Evaluate],
        },
    };

    fn take(&self, steps: &[Step], site: &CallSite, fact: &mut A::Fact) {
        steps.iter().for_each(|step| self.analysis.transfer(step.at(site), fact));
    }

    /// Takes from `saved` what it says of the variables that the step `forget` assigns.
    fn restore(&self, forget: Step, site: &CallSite, saved: &A::Fact, fact: &mut A::Fact) {
        let vars = match forget {
            Step::ForgetCaller => &self.linkage.bodies[site.caller].locals,
            Step::ForgetCallee => &self.linkage.bodies[site.callee].locals,
            _ => self.transit,
        };
        let forget = &|fact: &mut A::Fact| self.take(&[forget], site, fact);
        fact.restore(saved, &Locals { vars, forget });
    }
}

impl<A: Analysis<Fact: Separable>> CallTransfer<A::Fact> for Lifted<'_, A> {
    fn enter(&self, site: &CallSite, fact: &mut A::Fact) {
        self.take(Self::ROUTE.before, site, fact);
        self.restore(Step::ForgetCaller, site, &self.boundary, fact);
        self.take(&[Self::ROUTE.into_callee], site, fact);
        self.restore(Step::ForgetTransit, site, &self.boundary, fact);
    }

    fn leave(&self, site: &CallSite, saved: &A::Fact, fact: &mut A::Fact) {
        // What relates a local to a global, such as `x + g`, lasts only if the callee leaves `g` be.
        let mut kept = saved.clone();
        self.take(Self::ROUTE.before, site, &mut kept);
        self.take(&[Step::Clobber], site, &mut kept);

        self.take(&[Self::ROUTE.out_of_callee], site, fact);
        self.restore(Step::ForgetCallee, site, &self.boundary, fact);
        self.restore(Step::ForgetCaller, site, &kept, fact);
        self.take(Self::ROUTE.after, site, fact);
        self.restore(Step::ForgetTransit, site, &self.boundary, fact);
    }
}
