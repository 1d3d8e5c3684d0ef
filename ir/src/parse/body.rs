//! Puts lines together into the blocks of one body, and resolves labels.

use cranelift_entity::EntityRef;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::errors::{closest, quote};
use crate::{
    Array, BinOp, Block, Diagnostic, Expr, Inst, Int, Op, Operand, Origin, Program, Span, Symbols,
    Terminator, Test, Var,
};

/// A label or a name as it stands in the text.
#[derive(Clone, Copy)]
pub(crate) struct Word<'t> {
    pub(super) text: &'t str,
    pub(super) span: Span,
}

/// A terminator whose labels are not resolved yet.
pub(crate) enum Exit<'t> {
    Goto(Word<'t>),
    Branch(Test, [Word<'t>; 2]),
    Return(Vec<Observed>),
}

/// Something that a `return` lists.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Observed {
    Var(Var),
    Array(Array),
}

#[derive(Default)]
pub(crate) struct BodyBuilder<'t> {
    program: Program,
    temps: FxHashMap<u32, Var>,
    /// The label of each block so far, and where it stands.
    labels: IndexMap<&'t str, Span, FxBuildHasher>,
    /// The targets of the terminators so far, in order.
    targets: Vec<Word<'t>>,
    /// The block that still lacks its terminator.
    open: Option<Block>,
    /// The last header, label, instruction or terminator.
    previous: Span,
    /// The sorted list of the first `return`, and where it stands.
    first_return: Option<(Vec<Observed>, Span)>,
}

impl<'t> BodyBuilder<'t> {
    pub(super) fn symbols(&mut self) -> &mut Symbols {
        self.program.symbols_mut()
    }

    pub(super) fn constant(&mut self, digits: &str) -> Operand {
        let value: Int = digits.parse().expect("the lexer saw an integer");
        self.symbols().constant(value).into()
    }

    pub(super) fn temp(&mut self, word: Word) -> Result<Var, Diagnostic> {
        let number = word.text[1..].parse().map_err(|_| {
            Diagnostic::new(word.span, "the number of this temporary is too large")
                .with_hint(format!("the last temporary is `${}`", u32::MAX))
        })?;
        let symbols = self.program.symbols_mut();
        Ok(*self.temps.entry(number).or_insert_with(|| symbols.numbered_temp(number)))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }

    pub(super) fn start_procedure(
        &mut self,
        name: Word,
        parameters: &[Word],
    ) -> Result<(), Diagnostic> {
        let mut vars = IndexMap::<Var, Span, FxBuildHasher>::default();
        for &Word { text, span } in parameters {
            if let Some(first) = vars.insert(self.symbols().named_var(text), span) {
                let message = format!("two parameters are called {}", quote(text));
                return Err(Diagnostic::new(span, message).with_related(first, "the first"));
            }
        }
        self.symbols().set_parameters(vars.into_keys());
        self.previous = name.span;
        Ok(())
    }

    pub(super) fn start_block(&mut self, label: Word<'t>) -> Result<(), Diagnostic> {
        self.check_closed(Some(label))?;
        let block =
            if self.labels.is_empty() { self.program.entry() } else { self.program.add_block() };
        if let Some(first) = self.labels.insert(label.text, label.span) {
            let message = format!("two blocks have the label {}", quote(label.text));
            return Err(Diagnostic::new(label.span, message)
                .with_caption("used again here")
                .with_related(first, "first used here"));
        }
        self.program.set_block_name(block, label.text);
        (self.open, self.previous) = (Some(block), label.span);
        Ok(())
    }

    pub(super) fn add_inst(&mut self, mut inst: Inst, span: Span) -> Result<(), Diagnostic> {
        let block = self.block_for(span)?;
        inst.origin = Origin::new(span, None);
        self.program.insts_mut(block).push(inst);
        Ok(())
    }

    pub(super) fn end_block(&mut self, exit: Exit<'t>, span: Span) -> Result<(), Diagnostic> {
        let block = self.block_for(span)?;
        // Until `finish` knows every label, each jump leads to its own block.
        let terminator = match exit {
            Exit::Goto(target) => {
                self.targets.push(target);
                Terminator::Goto(block)
            }
            Exit::Branch(test, targets) => {
                self.targets.extend(targets);
                Terminator::Branch(test, [block; 2])
            }
            Exit::Return(list) => {
                self.observe(list, span)?;
                Terminator::Return
            }
        };
        self.program.terminate(block, terminator, Origin::new(span, None));
        self.program.insts_mut(block).shrink_to_fit();
        self.open = None;
        Ok(())
    }

    /// The body, and the arrays that it observes.
    pub(super) fn finish(mut self) -> Result<(Program, Vec<Array>), Diagnostic> {
        self.check_closed(None)?;
        if self.is_empty() {
            let what = if self.program.symbols().is_procedure() { "procedure" } else { "program" };
            return Err(Diagnostic::new(self.previous, format!("the {what} has no block"))
                .with_hint(format!("the shortest {what} is `b0: return`")));
        }
        let mut labels = self.targets.iter();
        for block in self.program.blocks() {
            let mut terminator = *self.program.terminator(block);
            for (target, &label) in terminator.successors_mut().iter_mut().zip(&mut labels) {
                *target = self.resolve(label)?;
            }
            self.program.set_terminator(block, terminator);
        }
        let (mut vars, mut arrays) = (Vec::new(), Vec::new());
        for observed in self.first_return.into_iter().flat_map(|(list, _)| list) {
            match observed {
                Observed::Var(var) => vars.push(var),
                Observed::Array(array) => arrays.push(array),
            }
        }
        self.program.set_observed(vars);
        reread_negative_sizes(&mut self.program);
        Ok((self.program, arrays))
    }

    /// The block that the instruction or terminator at `span` belongs to.
    fn block_for(&mut self, span: Span) -> Result<Block, Diagnostic> {
        let previous = std::mem::replace(&mut self.previous, span);
        self.open.ok_or_else(|| {
            let error = Diagnostic::new(span, "this instruction is in no block");
            if self.labels.is_empty() {
                error.with_hint("start the first block with a label, such as `b0:`")
            } else {
                error
                    .with_related(previous, "the block before it ends here")
                    .with_hint("start a new block with a label")
            }
        })
    }

    fn check_closed(&self, next: Option<Word>) -> Result<(), Diagnostic> {
        let Some((&label, _)) = self.open.and(self.labels.last()) else { return Ok(()) };
        let hint = match next {
            Some(next) => {
                let jump = quote(&format!("goto {}", next.text));
                format!("a block does not fall through to the next: add {jump}")
            }
            None => "add `return` to end the program".to_owned(),
        };
        Err(Diagnostic::new(self.previous, format!("block {} has no terminator", quote(label)))
            .with_caption("expected `goto`, `if` or `return` after this")
            .with_hint(hint))
    }

    fn observe(&mut self, mut list: Vec<Observed>, span: Span) -> Result<(), Diagnostic> {
        list.sort_unstable();
        list.dedup();
        if self.program.symbols().is_procedure() && !matches!(list[..], [] | [Observed::Var(_)]) {
            return Err(Diagnostic::new(span, "a procedure returns one variable or nothing")
                .with_hint("pass anything further through a global, such as `@g`"));
        }
        match &self.first_return {
            None => {
                self.first_return = Some((list, span));
                Ok(())
            }
            Some((first, _)) if *first == list => Ok(()),
            Some((_, first)) => Err(Diagnostic::new(span, "this `return` lists other variables")
                .with_related(*first, "the first `return`")
                .with_hint("every `return` lists the same observed variables")),
        }
    }

    fn resolve(&self, label: Word) -> Result<Block, Diagnostic> {
        self.labels.get_index_of(label.text).map(Block::new).ok_or_else(|| {
            let message = format!("no block has the label {}", quote(label.text));
            let error = Diagnostic::new(label.span, message);
            match closest(label.text, self.labels.keys().copied()) {
                Some(similar) => error
                    .with_related(self.labels[similar], "a similar label")
                    .with_hint(format!("did you mean {}?", quote(similar))),
                None => error,
            }
        })
    }
}

/// The grammar takes `A = array -1` for a subtraction. Where `A` is an array, it is none.
fn reread_negative_sizes(body: &mut Program) {
    let Some(keyword) = body.symbols().lookup("array") else { return };
    let arrays: FxHashSet<_> = body.all_insts().filter_map(|inst| inst.op().array()).collect();
    for block in body.blocks() {
        let (insts, symbols) = body.edit(block);
        for inst in insts {
            if let Op::Binary(dest, Expr { op: BinOp::Sub, lhs, rhs }) = inst.op()
                && let (Operand::Const(magnitude), true) = (rhs, lhs == keyword.into())
                && arrays.contains(&Array::Local(dest))
            {
                let size = symbols.constant(-&symbols.value(magnitude));
                *inst = Inst::from_op(Op::NewArray(Array::Local(dest), size.into()), inst.origin);
            }
        }
    }
}
