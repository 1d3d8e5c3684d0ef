//! Whether `input` reads an integer or is a variable, which only the whole program tells.

use rustc_hash::FxHashMap;
use whilec_ir::{Diagnostic, Span};

use super::Actions;
use crate::ast::{Builder, Expr, Place, Stmt};

impl Actions<'_> {
    /// `place := word`, which counts as a `read` until the whole program is known.
    pub(in crate::syntax) fn assign_input(&mut self, place: Place, word: Span, span: Span) {
        self.inputs.insert(span.start(), word);
        self.simple(Stmt::Read([place].into()), span);
    }

    pub(super) fn settle_inputs(&mut self) -> Result<(), Diagnostic> {
        if let Some(var) = self.builder.symbols().lookup("input").filter(|_| self.has_main) {
            self.builder.read_unless_defined(var);
        }
        let mut words: Vec<Span> = self.inputs.values().copied().collect();
        words.sort_by_key(|&word| (self.text(word), word));
        words.dedup_by_key(|word| self.text(*word));

        let mut variables = FxHashMap::default();
        for span in words {
            let word = self.text(span);
            let Some(var) = self.builder.symbols().lookup(word) else { continue };
            if self.list.iter().any(|(item, _)| item.defines(var)) {
                variables.insert(word, var);
            } else if word.eq_ignore_ascii_case("input") {
                self.is_basic = false;
                self.builder.read_unless_defined(var);
            } else {
                return Err(ambiguous_read(span, word));
            }
        }
        if variables.is_empty() {
            return Ok(());
        }
        for (item, _) in &mut self.list {
            item.for_each_stmt(&mut |stmt, origin| {
                if let (Stmt::Read(places), Some(&word)) =
                    (&*stmt, self.inputs.get(&origin.span().start()))
                    && let Some(&var) = variables.get(&self.source[word.range()])
                {
                    *stmt = Builder::assignment(places[0], self.builder.expr(Expr::Var(var), word));
                }
            });
        }
        Ok(())
    }
}

fn ambiguous_read(span: Span, word: &str) -> Diagnostic {
    Diagnostic::new(span, format!("`{word}` could be a read or a variable here"))
        .with_caption("elsewhere it is a variable, but nothing assigns it")
        .with_hint(format!("write `{word}()` to read an integer, or `({word})` for the variable"))
}
