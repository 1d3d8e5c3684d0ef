//! A body of While or of the IR, as a graph on the page needs it.

use whilec_frontend::{Ast, Elementary, Labelled, Language};
use whilec_ir::{Block, Declarations, Location, Program, Var};

use super::facts::Facts;
use super::mentions::{Mentions, Scope};
use crate::tables::{IrListing, Listing, OutsideAnalysis, Request, Tables};

pub(super) trait Drawable {
    const LANGUAGE: Language;

    fn listing(&self) -> &impl Listing;

    /// What stands above the statements of `block`, if anything.
    fn heading(&self, block: Block) -> Option<String>;

    fn mentions(&self, at: Location) -> Mentions;

    /// The result of the test of `block` that leads to its first successor.
    fn first_outcome(&self, block: Block) -> bool;

    /// Every analysis of this body, unless the bodies are analysed together.
    fn analyses(&self, outside: &[OutsideAnalysis]) -> Option<Vec<Facts>>;
}

pub(super) struct WhileBody<'a> {
    pub(super) ast: &'a Ast,
    pub(super) graph: Labelled<'a>,
    pub(super) declarations: &'a Declarations,
    pub(super) live_at_end: &'a [Var],
}

impl Drawable for WhileBody<'_> {
    const LANGUAGE: Language = Language::While;

    fn listing(&self) -> &impl Listing {
        &self.graph
    }

    /// A call has two blocks with the same text.
    fn heading(&self, block: Block) -> Option<String> {
        matches!(self.graph.elementary(block), Elementary::Returned(..))
            .then(|| "return from".into())
    }

    fn mentions(&self, at: Location) -> Mentions {
        match self.graph.elementary(at.block()) {
            Elementary::Stmt(stmt) | Elementary::Call(stmt, _) | Elementary::Returned(stmt, _) => {
                Mentions::of_source(self.ast, stmt, self.declarations)
            }
            Elementary::Entry(_) | Elementary::Exit(_) => Mentions::default(),
        }
    }

    fn first_outcome(&self, block: Block) -> bool {
        self.graph.first_outcome(block)
    }

    fn analyses(&self, outside: &[OutsideAnalysis]) -> Option<Vec<Facts>> {
        (!self.ast.has_procedures())
            .then(|| analyses_of_source(self.ast, self.live_at_end, outside))
    }
}

pub(super) fn analyses_of_source(
    ast: &Ast,
    live_at_end: &[Var],
    outside: &[OutsideAnalysis],
) -> Vec<Facts> {
    Facts::all(outside, &|mut request: Request| {
        request.live_at_end = live_at_end.to_vec();
        Tables::of_source(ast, &request)
    })
}

pub(super) struct IrBody<'a> {
    scope: Scope,
    listing: IrListing<'a>,
}

impl IrBody<'_> {
    pub(super) fn new(scope: Scope, body: &Program) -> IrBody<'_> {
        IrBody { scope, listing: IrListing::new(body) }
    }
}

impl Drawable for IrBody<'_> {
    const LANGUAGE: Language = Language::Ir;

    fn listing(&self) -> &impl Listing {
        &self.listing
    }

    fn heading(&self, block: Block) -> Option<String> {
        self.listing.block_name(block).as_deref().map(str::to_owned)
    }

    fn mentions(&self, at: Location) -> Mentions {
        Mentions::of_ir(self.scope, self.listing.graph(), at)
    }

    fn first_outcome(&self, _: Block) -> bool {
        true
    }

    fn analyses(&self, outside: &[OutsideAnalysis]) -> Option<Vec<Facts>> {
        Some(Facts::all(outside, &|request| Tables::of_body(self.listing.graph(), &request)))
    }
}
