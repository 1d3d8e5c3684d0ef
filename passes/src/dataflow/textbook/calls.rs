//! The equations of a program with procedures, which have an unknown for each block in each context.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use whilec_ir::{Block, Location};

use super::equations::oriented;
use super::{Equations, Facts, Link, Statement};
use crate::dataflow::interprocedural::{CallTransfer, Contexts, Crossing, Node, Separable, Step};
use crate::dataflow::{Analysis, Direction, Lattice};

/// What [`Equations`] knows of calls.
pub(super) struct Calls<'a, F> {
    contexts: &'a Contexts<'a>,
    transfer: Box<dyn CallTransfer<F> + 'a>,
    nodes: PrimaryMap<Statement, Node>,
    /// For the call and the return of each call in each context: which it is, and the other.
    crossings: SecondaryMap<Statement, Option<(Crossing<'a>, Statement)>>,
}

impl<'a, A: Analysis<Fact: Separable>> Equations<'a, A> {
    /// The equations of the blocks in `contexts`, by block and then by call string.
    /// `blocks` lists each block once, in the order in which a reader meets them.
    pub fn in_contexts(
        contexts: &'a Contexts<'a>,
        analysis: &'a A,
        blocks: impl IntoIterator<Item = Block>,
    ) -> Self {
        let mut ranks = SecondaryMap::<Block, usize>::new();
        blocks.into_iter().enumerate().for_each(|(rank, block)| ranks[block] = rank);
        let mut nodes: Vec<Node> = contexts.nodes().collect();
        nodes.sort_by_cached_key(|&node| {
            let calls = contexts.call_string(node).iter().map(|&call| ranks[call]);
            (ranks[contexts.block(node)], Vec::from_iter(calls))
        });
        let mut numbers = SecondaryMap::with_default(Statement::new(0));
        nodes.iter().enumerate().for_each(|(index, &node)| numbers[node] = Statement::new(index));

        let links = contexts.flow().iter().map(|edge| {
            let (source, target) = oriented::<A, _>(numbers[edge.from], numbers[edge.to]);
            Link { source, target, closes_loop: edge.closes_loop }
        });
        let extremal = match A::DIRECTION {
            Direction::Forward => &[Node::new(0)],
            Direction::Backward => contexts.finals(),
        };
        let mut is_extremal = SecondaryMap::new();
        extremal.iter().for_each(|&node| is_extremal[numbers[node]] = true);
        let mut crossings = SecondaryMap::new();
        for (call, returned) in contexts.calls() {
            let site = contexts.linkage().call_at(contexts.block(call)).expect("it is a call");
            let (enter, leave) = oriented::<A, _>(numbers[call], numbers[returned]);
            crossings[enter] = Some((Crossing::Enter(site), leave));
            crossings[leave] = Some((Crossing::Leave(site), enter));
        }

        let locations = nodes.iter().map(|&it| Location::new(contexts.block(it), 0)).collect();
        let (transfer, nodes) = (Box::new(contexts.lift(analysis)), nodes.into_iter().collect());
        let calls = Calls { contexts, transfer, nodes, crossings };
        Equations::of_links(analysis, locations, is_extremal, links.collect(), Some(calls))
    }
}

impl<'a, A: Analysis> Equations<'a, A> {
    /// The context of `statement`: the blocks of the last calls, with the newest last.
    pub fn call_string(&self, statement: Statement) -> &'a [Block] {
        self.calls.as_ref().map_or(&[], |calls| calls.contexts.call_string(calls.nodes[statement]))
    }

    /// If `statement` is a call or a return: what facts do there, and the other of the two.
    pub fn crossing(&self, statement: Statement) -> Option<(Crossing<'a>, Statement)> {
        self.calls.as_ref()?.crossings[statement]
    }

    /// The statement that takes up again what flows into `statement`, once the callee is done.
    pub(super) fn resumption(&self, statement: Statement) -> Option<Statement> {
        let (crossing, partner) = self.crossing(statement)?;
        matches!(crossing, Crossing::Enter(_)).then_some(partner)
    }

    /// What `statement` makes of `inflow` if any call that it belongs to is made. Only where facts
    /// leave a callee does `saved` matter: it is what flowed into the statement where they entered.
    pub fn transfer(&self, statement: Statement, inflow: &A::Fact, saved: &A::Fact) -> A::Fact {
        let mut fact = inflow.clone();
        match self.calls.as_ref().zip(self.crossing(statement)) {
            None => self.analysis().transfer(self.location(statement), &mut fact),
            Some((calls, (Crossing::Enter(site), _))) => calls.transfer.enter(site, &mut fact),
            Some((calls, (Crossing::Leave(site), _))) => {
                calls.transfer.leave(site, saved, &mut fact)
            }
        }
        fact
    }

    /// What flows out of `statement` on the way past its call, if a run may skip that.
    pub(super) fn bypass(&self, statement: Statement, saved: &A::Fact) -> Option<A::Fact> {
        let (Crossing::Leave(site), _) = self.crossing(statement)? else { return None };
        site.may_be_skipped.then(|| {
            let mut fact = saved.clone();
            self.analysis().transfer(Step::Evaluate.at(site), &mut fact);
            fact
        })
    }

    /// The fact that flows out of `statement` when `facts` flow in.
    pub fn outflow(&self, statement: Statement, facts: &Facts<A::Fact>) -> A::Fact {
        let saved = &facts[self.crossing(statement).map_or(statement, |(_, partner)| partner)];
        let mut fact = self.transfer(statement, &facts[statement], saved);
        if let Some(skipped) = self.bypass(statement, saved) {
            fact.join(&skipped);
        }
        fact
    }

    /// A number for `statement` that rises with the flow of facts, but for edges that go back.
    pub(super) fn priority(&self, statement: Statement) -> isize {
        let rank = self.calls.as_ref().map_or(statement.index(), |it| it.nodes[statement].index());
        match A::DIRECTION {
            Direction::Forward => rank.cast_signed(),
            Direction::Backward => -rank.cast_signed(),
        }
    }
}
