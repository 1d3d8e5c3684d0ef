//! Spells statements.

use whilec_frontend::ast::{
    Argument, Loop, LoopKind, Place, Sequence, Stmt, StmtId, Store, TestId,
};
use whilec_ir::Quoted;

use super::{MAX_DEPTH, Removal, Speller, Words};
use crate::difftest::halvings;

impl Speller<'_> {
    pub(super) fn sequence(&mut self, sequence: Sequence) -> Words {
        let mut statements = Vec::new();
        let whole = self.node(|this| {
            for stmt in this.ast.statements(sequence) {
                statements.push(this.statement(stmt, ["(", ")"]));
                this.word(";");
            }
            Vec::new()
        });
        for run in halvings(statements.len()).flat_map(|count| statements.chunks(count)) {
            self.offer(&(run[0].start..run[run.len() - 1].end), &[""]);
        }
        whole
    }

    fn statement(&mut self, stmt: StmtId, brackets: [&str; 2]) -> Words {
        let whole = self.node_between(brackets, |this| this.statement_parts(stmt));
        match self.ast[stmt] {
            Stmt::NewArray(array, _) => {
                self.on(Removal::Array(array), &whole, "");
                self.on(Removal::Indices(array), &whole, "");
            }
            Stmt::Store(Store { array, .. }) => self.on(Removal::Array(array), &whole, ""),
            Stmt::Call(call) => {
                let callee = self.ast[call].callee;
                self.on(Removal::Procedure(callee), &whole, "");
                self.inlinings.push((callee, whole.clone()));
            }
            _ => {}
        }
        whole
    }

    fn statement_parts(&mut self, stmt: StmtId) -> Vec<Words> {
        match self.ast[stmt] {
            _ if self.depth > MAX_DEPTH => self.is_too_deep = true,
            Stmt::Skip => _ = self.word("skip"),
            Stmt::Break => _ = self.word("break"),
            Stmt::Continue => _ = self.word("continue"),
            Stmt::Assign(var, value) => {
                let target = self.name(var).start..self.word(":=").end;
                self.offer(&target, &["write"]);
                self.expr(value);
            }
            Stmt::Store(Store { array, index, update, value }) => {
                let start = self.element(array, index).start;
                let sign = self.word(update.map_or(":=".to_owned(), |op| format!("{op}=")));
                self.offer(&(start..sign.end), &["write"]);
                self.offer(&sign, &[":="]);
                self.expr(value);
            }
            Stmt::NewArray(array, size) => {
                self.word("int");
                self.element(array, size);
            }
            Stmt::Read(ref places) => {
                self.word("read");
                self.list(places, |this, place| match place {
                    Place::Var(var) => this.name(var),
                    Place::Element(array, index) => this.element(array, index),
                });
            }
            Stmt::Write(ref arguments) => {
                self.word("write");
                self.list(arguments, |this, argument| match argument {
                    Argument::Value(value) => this.expr(value),
                    Argument::Text(text) => this.word(Quoted(this.ast.symbols().text(text))),
                });
            }
            Stmt::Assert(test) | Stmt::Assume(test) => {
                self.word(if let Stmt::Assert(_) = self.ast[stmt] { "assert" } else { "assume" });
                self.test(test);
            }
            Stmt::Call(call) => {
                self.word("call");
                self.call(call);
            }
            Stmt::Return(value) => {
                let keyword = self.word("return");
                self.offer(&keyword, &["write"]);
                if let Some(value) = value {
                    self.expr(value);
                }
            }
            Stmt::If(test, then, otherwise) => return self.branch(test, then, otherwise),
            Stmt::Loop(the_loop) => return vec![self.repetition(the_loop)],
        }
        Vec::new()
    }

    fn branch(&mut self, test: TestId, then: Sequence, otherwise: Sequence) -> Vec<Words> {
        self.word("if");
        self.test(test);
        let keyword = self.word("then");
        let then = self.sequence(then);
        if otherwise.is_empty() {
            return vec![then];
        }
        let start = self.word("else").start;
        let otherwise = self.sequence(otherwise);
        self.offer(&(start..otherwise.end), &[""]);
        self.offer(&(keyword.start..otherwise.start), &["then"]);
        vec![then, otherwise]
    }

    /// Spells a loop, and gives its body.
    fn repetition(&mut self, Loop { kind, test, step, body }: Loop) -> Words {
        let (opener, closer) = match kind {
            LoopKind::DoWhile => ("do", "while"),
            LoopKind::RepeatUntil => ("repeat", "until"),
            LoopKind::While if step.is_empty() => {
                self.word("while");
                self.test(test);
                self.word("do");
                return self.sequence(body);
            }
            LoopKind::While => {
                self.word("for (;");
                self.test(test);
                self.word(";");
                for part in self.ast.statements(step) {
                    let item = self.item(|this| this.statement(part, ["", ""]));
                    self.offer(&item, &[""]);
                }
                self.word(")");
                self.word("{");
                let body = self.sequence(body);
                self.word("}");
                return body;
            }
        };
        self.word(opener);
        let body = self.sequence(body);
        self.word(closer);
        self.test(test);
        body
    }
}
