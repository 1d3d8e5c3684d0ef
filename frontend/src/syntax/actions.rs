//! The actions of the grammar, which collect the items.

use std::mem::take;

use rustc_hash::FxHashMap;
use whilec_ir::run::MAX_RUN_BITS;
use whilec_ir::{Diagnostic, Int, Label, Origin, Span, Symbols, Var, unescape};

use super::flat::{FlatItem, FlatProgram, Mention};
use super::warnings::{self, SyntaxWarning};
use crate::ast::{Argument, Builder, Expr, ExprId, Observation, Place, Stmt, TestId};

type Fallible<T> = Result<T, Box<Diagnostic>>;

/// An `observe` declaration as it was written.
struct Observe {
    span: Span,
    names: Vec<Span>,
    in_brackets: bool,
}

pub(super) struct Actions<'s> {
    source: &'s str,
    pub(super) builder: Builder,
    list: Vec<(FlatItem, Span)>,
    labels: FxHashMap<Label, Span>,
    /// The parts of the item that is being read.
    names: Vec<Span>,
    arguments: Vec<Argument>,
    condition: Origin,
    observed: Option<Observe>,
    /// Each `x := input`, by its index in `list`, with `x` and the place of the word.
    inputs: Vec<(usize, Var, Span)>,
    only_observed: Vec<Span>,
    warnings: Vec<SyntaxWarning>,
}

impl<'s> Actions<'s> {
    pub(super) fn new(source: &'s str) -> Actions<'s> {
        Actions {
            source,
            builder: Builder::new(Symbols::default()),
            list: Vec::new(),
            labels: FxHashMap::default(),
            names: Vec::new(),
            arguments: Vec::new(),
            condition: Origin::default(),
            observed: None,
            inputs: Vec::new(),
            only_observed: Vec::new(),
            warnings: Vec::new(),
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

    #[inline]
    pub(super) fn semicolon(&mut self, span: Span) {
        if self.list.last().is_some_and(|(item, _)| item.is_head()) {
            self.push(FlatItem::Empty, span);
        }
    }

    /// Labels the simple statement just read, which with its brackets is at `whole`.
    pub(super) fn label_last(&mut self, label: Option<Label>, whole: Span) {
        if let Some((FlatItem::Stmt(_, origin), span)) = self.list.last_mut() {
            *origin = Origin::new(origin.span(), label);
            *span = whole;
        }
    }

    pub(super) fn label(&mut self, span: Span) -> Fallible<Label> {
        let number = label_number(self.text(span)).filter(|&number| number < u32::MAX);
        let Some(number) = number else {
            let hint = format!("the largest label is {}", u32::MAX - 1);
            return Err(Diagnostic::new(span, "this label is too large").with_hint(hint).into());
        };
        let label = Label::from_u32(number);
        let Some(first) = self.labels.insert(label, span) else { return Ok(label) };
        Err(Diagnostic::new(span, format!("label {label} is used twice"))
            .with_caption("used again here")
            .with_related(first, "first used here")
            .with_hint("give each statement and test a number of its own, or leave the number out")
            .into())
    }

    #[inline]
    pub(super) fn variable(&mut self, name: Span) -> Var {
        let name = self.text(name);
        self.builder.symbols().named_var(name)
    }

    #[inline]
    pub(super) fn variable_expr(&mut self, name: Span) -> ExprId {
        let var = self.variable(name);
        self.builder.expr(Expr::Var(var), name)
    }

    #[inline]
    pub(super) fn number(&mut self, span: Span) -> Fallible<ExprId> {
        // A digit is worth over three bits, so a hopeless literal need not be converted.
        let digits = self.text(span);
        let may_fit = digits.trim_start_matches('0').len() <= MAX_RUN_BITS / 3;
        let value = may_fit.then(|| digits.parse::<Int>().ok()).flatten();
        let Some(value) = value.filter(|value| value.bits() <= MAX_RUN_BITS) else {
            let message = format!("this number has more than the limit of {MAX_RUN_BITS} bits");
            return Err(Diagnostic::new(span, message).into());
        };
        let constant = self.builder.symbols().constant(value);
        Ok(self.builder.expr(Expr::Const(constant), span))
    }

    pub(super) fn negate(&mut self, operand: ExprId, span: Span) -> ExprId {
        let is_name_start = |it: char| it.is_alphabetic() || it == '_';
        if self.text(span).strip_prefix("--").is_some_and(|rest| rest.starts_with(is_name_start)) {
            self.warnings
                .push(warnings::double_negation(Span::new(span.start(), span.start() + 2)));
        }
        self.builder.negate(operand, span)
    }

    pub(super) fn list_name(&mut self, name: Span) {
        self.names.push(name);
    }

    pub(super) fn read(&mut self, span: Span) {
        let places = take(&mut self.names).into_iter().map(|it| Place::Var(self.variable(it)));
        let read = Stmt::Read(places.collect());
        self.simple(read, span);
    }

    pub(super) fn value_argument(&mut self, value: ExprId) {
        self.arguments.push(Argument::Value(value));
    }

    pub(super) fn text_argument(&mut self, span: Span) -> Fallible<()> {
        let text = unescape(self.text(span), span.start())?;
        self.arguments.push(Argument::Text(self.builder.symbols().intern_text(&text)));
        Ok(())
    }

    pub(super) fn write(&mut self, span: Span) {
        let arguments = self.arguments.drain(..).collect();
        self.simple(Stmt::Write(arguments), span);
    }

    pub(super) fn declare(&mut self, name: Span) -> Var {
        let known = self.builder.symbols().var_count();
        let var = self.variable(name);
        let is_new = self.builder.symbols().var_count() > known;
        self.push(
            FlatItem::Declared(var, if is_new { Mention::First } else { Mention::Later }),
            name,
        );
        var
    }

    pub(super) fn observe(&mut self, span: Span, in_brackets: bool) -> Fallible<()> {
        self.push(FlatItem::Declaration, span);
        let declaration = Observe { span, names: take(&mut self.names), in_brackets };
        let Some(first) = self.observed.replace(declaration) else { return Ok(()) };
        Err(Diagnostic::new(span, "the program has two `observe` declarations")
            .with_related(first.span, "the first is here")
            .with_hint("list all the variables in one, as in `observe x, y`")
            .into())
    }

    /// `var := word`, which counts as a `read` until the whole program is known.
    pub(super) fn assign_input(&mut self, var: Var, word: Span, span: Span) {
        self.inputs.push((self.list.len(), var, word));
        self.simple(Stmt::Read([Place::Var(var)].into()), span);
    }

    pub(super) fn finish(mut self) -> Result<FlatProgram, Diagnostic> {
        let observation = self.observation();
        self.builder.observe(observation);
        self.settle_inputs()?;
        let Actions { list, builder, only_observed, warnings, .. } = self;
        Ok(FlatProgram { list, builder, only_observed, warnings })
    }

    fn observation(&mut self) -> Observation {
        let Some(Observe { names, in_brackets, .. }) = self.observed.take() else {
            return Observation::Unsaid;
        };
        if let (&[word], false) = (&names[..], in_brackets) {
            match self.text(word) {
                "none" | "NONE" => return Observation::Only(Vec::new()),
                all @ ("all" | "ALL") if self.builder.symbols().lookup(all).is_none() => {
                    return Observation::All;
                }
                _ => {}
            }
        }
        let (source, symbols) = (self.source, self.builder.symbols());
        self.only_observed
            .extend(names.iter().filter(|it| symbols.lookup(&source[it.range()]).is_none()));
        Observation::Only(names.into_iter().map(|name| (self.variable(name), name)).collect())
    }

    /// Turns `x := input` into a copy if `input` is a variable that the program assigns or declares.
    fn settle_inputs(&mut self) -> Result<(), Diagnostic> {
        let mut is_defined = FxHashMap::default();
        for (index, target, span) in take(&mut self.inputs) {
            let word = self.text(span);
            let Some(var) = self.builder.symbols().lookup(word) else { continue };
            let search = || self.list.iter().any(|(item, _)| item.defines(var));
            if !*is_defined.entry(var).or_insert_with(search) {
                return Err(ambiguous_input(span, word));
            }
            let value = self.builder.expr(Expr::Var(var), span);
            if let (FlatItem::Stmt(stmt, _), _) = &mut self.list[index] {
                *stmt = Stmt::Assign(target, value);
            }
        }
        Ok(())
    }
}

fn ambiguous_input(span: Span, word: &str) -> Diagnostic {
    Diagnostic::new(span, format!("`{word}` could be a read or a variable here"))
        .with_caption("elsewhere it is a variable, but nothing assigns it")
        .with_hint(format!("write `{word}()` to read an integer, or `({word})` for the variable"))
}

/// The number in a label, in plain or raised digits.
fn label_number(label: &str) -> Option<u32> {
    let raised = |digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip(0..).find(|it| it.0 == digit).map(|it| it.1);
    let mut digits = label.chars().filter_map(|it| it.to_digit(10).or_else(|| raised(it)));
    digits.try_fold(0u32, |number, digit| number.checked_mul(10)?.checked_add(digit))
}
