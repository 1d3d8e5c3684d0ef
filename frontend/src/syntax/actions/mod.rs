//! The actions of the grammar, which collect the items.

mod declarations;
mod expressions;
mod inputs;
mod labels;
mod loops;
mod procedures;

use std::mem::take;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use whilec_ir::{BinOp, Diagnostic, Label, Origin, Span, Symbols, Var, unescape};

use self::declarations::Observe;
use self::loops::OpenLoops;
use self::procedures::Signature;
use super::comments::Dialect;
use super::flat::{FlatItem, FlatProgram, PreviousMention};
use super::token::{Closer, Opener};
use super::warnings::SyntaxWarning;
use crate::ast::{Argument, Builder, ExprId, Place, Stmt, TestId};

type Fallible<T = ()> = Result<T, Box<Diagnostic>>;

pub(super) struct Actions<'s> {
    source: &'s str,
    dialect: Dialect,
    pub(super) builder: Builder,
    list: Vec<(FlatItem, Span)>,
    /// Cleared by the forms of the full language that need none of its tokens, such as `if x then`.
    is_basic: bool,
    labels: FxHashMap<Label, Span>,
    /// Where each name stood last. Only procedures make that matter.
    mentions: SecondaryMap<Var, PreviousMention>,
    /// The number of open `(` and `{` round statements.
    brackets: isize,
    observed: Option<Observe>,
    /// The place of the word in each `x := input`, by the offset of its statement.
    inputs: FxHashMap<usize, Span>,
    /// Whether a procedure is called `main`.
    has_main: bool,
    warnings: Vec<SyntaxWarning>,

    // The parts of the item that is being read.
    names: Vec<Span>,
    places: Vec<Place>,
    target: Option<Target>,
    arguments: Vec<Argument>,
    call_arguments: Vec<ExprId>,
    condition: Origin,
    loops: OpenLoops,
    signature: Signature,
}

/// What an update changes.
#[derive(Clone, Copy)]
struct Target {
    place: Place,
    span: Span,
    /// Whether this is the first mention of its variable.
    is_new: bool,
}

impl<'s> Actions<'s> {
    pub(super) fn new(source: &'s str, dialect: Dialect) -> Actions<'s> {
        Actions {
            source,
            dialect,
            builder: Builder::new(Symbols::default()),
            list: Vec::new(),
            is_basic: dialect == Dialect::Basic,
            labels: FxHashMap::default(),
            mentions: SecondaryMap::new(),
            brackets: 0,
            observed: None,
            inputs: FxHashMap::default(),
            has_main: false,
            warnings: Vec::new(),
            names: Vec::new(),
            places: Vec::new(),
            target: None,
            arguments: Vec::new(),
            call_arguments: Vec::new(),
            condition: Origin::default(),
            loops: OpenLoops::default(),
            signature: Signature::default(),
        }
    }

    #[inline]
    fn text(&self, span: Span) -> &'s str {
        &self.source[span.range()]
    }

    #[inline]
    pub(super) fn push(&mut self, item: FlatItem, span: Span) {
        self.list.push((item, span));
    }

    #[inline]
    pub(super) fn simple(&mut self, stmt: Stmt, span: Span) {
        self.push(FlatItem::Stmt(stmt, Origin::new(span, None)), span);
    }

    pub(super) fn condition(&mut self, test: TestId, span: Span, label: Option<Label>) -> TestId {
        self.condition = Origin::new(span, label);
        test
    }

    pub(super) fn head(&mut self, keyword: Span, stmt: Stmt) {
        self.push(FlatItem::Stmt(stmt, self.condition), keyword);
    }

    pub(super) fn elif(&mut self, keyword: Span, test: TestId) {
        self.push(FlatItem::Elif(test, self.condition), keyword);
    }

    #[inline]
    pub(super) fn open(&mut self, opener: Opener, span: Span) {
        self.brackets += isize::from(!opener.closer().is_word());
        self.push(FlatItem::Open(opener), span);
    }

    #[inline]
    pub(super) fn close(&mut self, closer: Closer, span: Span) {
        self.brackets -= isize::from(!closer.is_word());
        self.push(FlatItem::Close(closer), span);
    }

    #[inline]
    pub(super) fn semicolon(&mut self, span: Span) {
        match self.list.last() {
            Some((FlatItem::Procedure(_), _)) => self.drop_prototype(),
            Some((item, _)) if item.is_head() => self.push(FlatItem::Empty, span),
            _ => {}
        }
    }

    #[inline]
    pub(super) fn variable(&mut self, name: Span) -> Var {
        let text = self.text(name);
        let var = self.builder.symbols().named_var(text);
        if self.dialect != Dialect::Basic {
            self.mentions[var] = Some(name.start() as u32);
        }
        var
    }

    pub(super) fn store(&mut self, (array, index): (Var, ExprId), value: ExprId, span: Span) {
        self.simple(Builder::assignment(Place::Element(array, index), value), span);
    }

    pub(super) fn variable_target(&mut self, span: Span) {
        let known = self.builder.symbols().var_count();
        let place = Place::Var(self.variable(span));
        self.target =
            Some(Target { place, span, is_new: self.builder.symbols().var_count() > known });
    }

    pub(super) fn element_target(&mut self, (array, index): (Var, ExprId), span: Span) {
        self.target = Some(Target { place: Place::Element(array, index), span, is_new: false });
    }

    fn target(&self) -> Target {
        self.target.expect("the grammar reads the target before it reduces the update")
    }

    pub(super) fn update(&mut self, op: BinOp, value: ExprId, whole: Span) {
        self.is_basic = false;
        let Target { place, span, .. } = self.target();
        let stmt = self.builder.update((place, span), op, value, whole);
        self.simple(stmt, whole);
    }

    pub(super) fn increment(&mut self, op: BinOp, whole: Span) {
        let Target { place, span, .. } = self.target();
        let stmt = self.builder.increment((place, span), op, whole);
        self.simple(stmt, whole);
    }

    /// `--init` is more likely a comment, unless `init` is known as a variable.
    pub(super) fn prefix_increment(&mut self, op: BinOp, whole: Span) -> Fallible {
        let is_terminated =
            self.source[whole.end()..].trim_start_matches(' ').starts_with([';', ')', '}', ']']);
        let is_body = self.list.last().is_some_and(|(item, _)| item.is_head());
        if op == BinOp::Sub && self.target().is_new && !is_terminated && !is_body {
            let dashes = Span::new(whole.start(), whole.start() + 2);
            return Err(Diagnostic::new(dashes, "`--` could start a comment or a decrement")
                .with_hint("write `-- ` with a space for a comment, or `x--` for a decrement")
                .into());
        }
        self.increment(op, whole);
        Ok(())
    }

    pub(super) fn read_variable(&mut self, name: Span) {
        let var = self.variable(name);
        self.places.push(Place::Var(var));
    }

    pub(super) fn read_element(&mut self, (array, index): (Var, ExprId)) {
        self.places.push(Place::Element(array, index));
    }

    pub(super) fn read(&mut self, span: Span) {
        let places = self.places.drain(..).collect();
        self.simple(Stmt::Read(places), span);
    }

    pub(super) fn value_argument(&mut self, value: ExprId) {
        self.arguments.push(Argument::Value(value));
    }

    pub(super) fn text_argument(&mut self, span: Span) -> Fallible {
        let text = unescape(self.text(span), span.start())?;
        self.arguments.push(Argument::Text(self.builder.symbols().intern_text(&text)));
        Ok(())
    }

    pub(super) fn write(&mut self, span: Span) {
        let arguments = self.arguments.drain(..).collect();
        self.simple(Stmt::Write(arguments), span);
    }

    pub(super) fn finish(mut self) -> Result<FlatProgram, Diagnostic> {
        let only_observed = self.settle_observation();
        self.settle_inputs()?;
        let warnings = take(&mut self.warnings);
        let Actions { list, builder, is_basic, .. } = self;
        Ok(FlatProgram { list, builder, is_basic, only_observed, warnings })
    }
}
