//! The heads of loops, and the `while` that ends a `do`.

use whilec_ir::{Diagnostic, Origin, Span};

use super::{Actions, Fallible};
use crate::ast::{Counter, Direction, ExprId, LoopKind, Stmt, Test, TestId};
use crate::syntax::cursor::Cursor;
use crate::syntax::flat::{FlatItem, LoopControl, LoopHead};
use crate::syntax::layout::{indentation, is_line_end};
use crate::syntax::token::Token;

/// What is known of the loops that have started.
#[derive(Default)]
pub(super) struct OpenLoops {
    /// Those whose test comes last.
    repeats: Vec<Repeat>,
    /// The keyword of the `for` whose head is being read, and the index of the head's first item.
    keyword: Span,
    first_item: usize,
    /// Its start and its control, once they are read.
    head: Option<LoopHead>,
    invariant: Option<(TestId, Span)>,
}

struct Repeat {
    is_do: bool,
    /// The index of the body's first item.
    body: usize,
    /// The number of brackets round the loop.
    brackets: isize,
}

impl Actions<'_> {
    pub(in crate::syntax) fn repeat(&mut self, keyword: Span) {
        self.start_repeat(keyword, false);
    }

    pub(in crate::syntax) fn do_loop(&mut self, keyword: Span) {
        self.start_repeat(keyword, true);
    }

    fn start_repeat(&mut self, keyword: Span, is_do: bool) {
        self.push(FlatItem::Repeat, keyword);
        self.loops.repeats.push(Repeat { is_do, body: self.list.len(), brackets: self.brackets });
    }

    pub(in crate::syntax) fn until(&mut self, keyword: Span, test: TestId) {
        self.end_repeat(keyword, LoopKind::RepeatUntil, test);
    }

    fn end_repeat(&mut self, keyword: Span, kind: LoopKind, test: TestId) {
        self.loops.repeats.pop();
        self.push(FlatItem::Until(kind, test, self.condition), keyword);
    }

    pub(in crate::syntax) fn while_do(&mut self, keyword: Span, test: TestId, word: Span) {
        // Two `do` loops with no `;` between them.
        if self.follows_do_bracket()
            && self.source[keyword.end()..word.start()].contains(is_line_end)
        {
            self.end_repeat(keyword, LoopKind::DoWhile, test);
            self.do_loop(word);
        } else {
            self.head(keyword, Stmt::loop_head(LoopKind::While, test));
        }
    }

    /// `while test`, up to `end`, which ends an open `do` unless a body follows.
    pub(in crate::syntax) fn while_without_do(&mut self, keyword: Span, test: TestId, end: u32) {
        if self.open_do().is_some()
            && (self.follows_do_bracket() || !self.precedes_body(keyword, end as usize))
        {
            self.end_repeat(keyword, LoopKind::DoWhile, test);
        } else {
            self.head(keyword, Stmt::loop_head(LoopKind::While, test));
        }
    }

    /// The `do` that a `while` could end here.
    fn open_do(&self) -> Option<&Repeat> {
        self.loops.repeats.last().filter(|it| it.is_do && it.brackets == self.brackets)
    }

    /// Whether a `do` is open whose body so far is in brackets, as in C.
    fn follows_do_bracket(&self) -> bool {
        self.open_do().is_some_and(|it| {
            matches!(self.list[it.body..], [(FlatItem::Open(opener), _), .., (FlatItem::Close(closer), _)]
                if opener.closer() == closer && !closer.is_word())
        })
    }

    /// Whether what follows the test that ends at `end` looks like the body of `keyword`.
    fn precedes_body(&self, keyword: Span, end: usize) -> bool {
        use Token::*;
        let mut next = Cursor::in_dialect(&self.source[end..], self.dialect);
        let token =
            next.next().map(|it| if it == Name { next.keyword().unwrap_or(it) } else { it });
        match token {
            None | Some(Semicolon | RightParen | Close(_) | Else | Elif | Until) => false,
            Some(Open(_)) => true,
            Some(_) if next.is_on_line_of(0) => true,
            Some(_) => next.indentation() > indentation(self.source, keyword.start()),
        }
    }

    pub(in crate::syntax) fn invariant(&mut self, test: TestId, span: Span) {
        self.loops.invariant = Some(match self.loops.invariant {
            Some((others, start)) => (self.builder.test(Test::And(others, test)), start.to(span)),
            None => (test, span),
        });
    }

    pub(in crate::syntax) fn while_invariant(&mut self, keyword: Span, test: TestId) {
        let control = LoopControl::Test(test, self.condition, Vec::new());
        let head = LoopHead { start: Vec::new(), control, invariant: self.loops.invariant.take() };
        self.push(FlatItem::Loop(head.into()), keyword);
    }

    pub(in crate::syntax) fn start_for(&mut self, keyword: Span) -> Span {
        (self.loops.keyword, self.loops.first_item) = (keyword, self.list.len());
        keyword
    }

    /// Takes the items of the part of the head that was just read.
    fn take_part(&mut self) -> Vec<(FlatItem, Span)> {
        self.list.split_off(self.loops.first_item)
    }

    pub(in crate::syntax) fn for_test(&mut self, test: Option<TestId>) {
        let (test, origin) = match test {
            Some(test) => (test, self.condition),
            None => (self.builder.test(Test::Bool(true)), Origin::new(self.loops.keyword, None)),
        };
        let control = LoopControl::Test(test, origin, Vec::new());
        self.loops.head = Some(LoopHead { start: self.take_part(), control, invariant: None });
    }

    pub(in crate::syntax) fn counter(
        &mut self,
        direction: (Direction, Span),
        last: (ExprId, Span),
    ) -> Fallible {
        let mut start = self.take_part();
        let Some((FlatItem::Stmt(Stmt::Assign(var, first), origin), _)) = start.pop() else {
            let message = "this loop has no counter";
            return Err(Diagnostic::new(self.loops.keyword.to(direction.1), message)
                .with_hint("write `for i := a to b do ...`")
                .into());
        };
        let control =
            LoopControl::Counter(Counter { var, first: (first, origin), direction, last });
        self.loops.head = Some(LoopHead { start, control, invariant: None });
        Ok(())
    }

    pub(in crate::syntax) fn end_for(&mut self, keyword: Span) {
        let mut head = self.loops.head.take().expect("every `for` has a test or a counter");
        if let LoopControl::Test(.., step) = &mut head.control {
            *step = self.take_part();
        }
        head.invariant = self.loops.invariant.take();
        self.push(FlatItem::Loop(head.into()), keyword);
    }
}
