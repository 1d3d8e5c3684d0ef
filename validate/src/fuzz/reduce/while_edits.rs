//! The ways to make a While program simpler.
//!
//! The program is spelt out as a flat list of words, in which each statement, test and expression
//! is a range. An edit puts something in the place of a range: often a range from within it.

use std::ops::Range;

use whilec_frontend::Ast;
use whilec_frontend::ast::{
    Argument, Expr, ExprId, Loop, LoopKind, Sequence, Stmt, StmtId, Test, TestId,
};
use whilec_ir::{Quoted, Var};

use crate::difftest::halvings;

/// Bounds the recursion. A test or an expression that lies deeper is one word, and a program whose
/// statements do is not simplified.
const MAX_DEPTH: usize = 100;

type Words = Range<usize>;

enum Replacement {
    Word(&'static str),
    Words(Words),
}

/// The number of statements, and of other parts.
pub(super) fn count(ast: &Ast) -> (usize, usize) {
    let mut parts = ast.observed().len();
    for stmt in ast.all_statements() {
        parts += match &ast[stmt] {
            Stmt::Skip => 0,
            Stmt::Read(vars) => 4 * vars.len(),
            Stmt::Loop(_) => 2,
            _ => 1,
        };
        let weight = |part| if matches!(ast[part], Expr::Const(_)) { 1 } else { 2 };
        ast.for_each_expr(stmt, |expr| parts += ast.postorder(expr).map(weight).sum::<usize>());
    }
    (ast.all_statements().len(), parts)
}

pub(super) fn simplifications(ast: &Ast) -> impl Iterator<Item = String> {
    let mut tokenizer =
        Tokenizer { ast, words: Vec::new(), edits: Vec::new(), depth: 0, is_too_deep: false };
    tokenizer.observe();
    tokenizer.sequence(ast.body());
    let Tokenizer { words, mut edits, is_too_deep, .. } = tokenizer;
    edits.sort_by_key(|(place, _)| std::cmp::Reverse(place.len()));
    let renamings = renamings(ast, words.clone());
    let edited = edits.into_iter().map(move |(place, replacement)| {
        let middle = match replacement {
            Replacement::Word(word) => word.to_owned(),
            Replacement::Words(kept) => words[kept].join(" "),
        };
        [words[..place.start].join(" "), middle, words[place.end..].join(" ")].join(" ")
    });
    (!is_too_deep).then(|| edited.chain(renamings)).into_iter().flatten()
}

/// Each variable renamed to each of the first few, so that the copies between them can go.
fn renamings(ast: &Ast, words: Vec<String>) -> impl Iterator<Item = String> {
    let names = || ast.symbols().named_vars().map(|(_, name)| name);
    let pairs = names().flat_map(move |old| names().take(6).map(move |new| (old, new)));
    pairs.filter(|(old, new)| old != new).map(move |(old, new)| {
        let renamed = words.iter().map(|word| if word == old { new } else { word });
        renamed.collect::<Vec<_>>().join(" ")
    })
}

/// Spells a program with every bracket, and lists the edits as it goes.
struct Tokenizer<'a> {
    ast: &'a Ast,
    words: Vec<String>,
    edits: Vec<(Words, Replacement)>,
    depth: usize,
    is_too_deep: bool,
}

impl Tokenizer<'_> {
    fn word(&mut self, word: impl ToString) -> Words {
        self.words.push(word.to_string());
        self.words.len() - 1..self.words.len()
    }

    fn offer(&mut self, place: &Words, words: &[&'static str]) {
        self.edits.extend(words.iter().map(|word| (place.clone(), Replacement::Word(word))));
    }

    /// Spells a node in brackets. It may give way to any of the parts that `spell` returns.
    fn node(&mut self, spell: impl FnOnce(&mut Self) -> Vec<Words>) -> Words {
        let start = self.word("(").start;
        self.depth += 1;
        let parts = spell(self);
        self.depth -= 1;
        let whole = start..self.word(")").end;
        self.edits.extend(parts.into_iter().map(|part| (whole.clone(), Replacement::Words(part))));
        whole
    }

    /// Spells `items` with commas between them. Each may go.
    fn list<T>(&mut self, items: &[T], spell: impl Fn(&mut Self, &T) -> Words) {
        for (index, item) in items.iter().enumerate() {
            let start = self.words.len();
            if index > 0 {
                self.word(",");
            }
            let end = spell(self, item).end;
            let comma_after = usize::from(index == 0 && items.len() > 1);
            self.offer(&(start..end + comma_after), &[""]);
        }
    }

    fn variables(&mut self, vars: &[Var]) {
        self.list(vars, |tokenizer, &var| tokenizer.word(tokenizer.ast.symbols().name(var)));
    }

    fn observe(&mut self) {
        let start = self.word("observe").start;
        match self.ast.observed() {
            [] => drop(self.word("none")),
            observed => self.variables(observed),
        }
        let whole = start..self.word(";").end;
        self.offer(&whole, &["", "observe none;"]);
    }

    fn sequence(&mut self, sequence: Sequence) -> Words {
        let mut statements = Vec::new();
        let whole = self.node(|tokenizer| {
            for stmt in tokenizer.ast.statements(sequence) {
                statements.push(tokenizer.statement(stmt));
                tokenizer.word(";");
            }
            Vec::new()
        });
        for run in halvings(statements.len()).flat_map(|count| statements.chunks(count)) {
            self.offer(&(run[0].start..run[run.len() - 1].end), &[""]);
        }
        whole
    }

    fn statement(&mut self, stmt: StmtId) -> Words {
        self.node(|tokenizer| tokenizer.statement_parts(stmt))
    }

    fn statement_parts(&mut self, stmt: StmtId) -> Vec<Words> {
        let symbols = self.ast.symbols();
        match self.ast[stmt] {
            _ if self.depth > MAX_DEPTH => self.is_too_deep = true,
            Stmt::Skip => drop(self.word("skip")),
            Stmt::Assign(var, value) => {
                let target = self.word(symbols.name(var)).start..self.word(":=").end;
                self.offer(&target, &["write"]);
                self.expr(value);
            }
            Stmt::Read(ref places) if places.iter().all(|place| place.index().is_none()) => {
                self.word("read");
                self.variables(&places.iter().map(|place| place.var()).collect::<Vec<_>>());
            }
            Stmt::Write(ref arguments) => {
                self.word("write");
                self.list(arguments, |tokenizer, argument| match *argument {
                    Argument::Value(value) => tokenizer.expr(value),
                    Argument::Text(text) => tokenizer.word(Quoted(symbols.text(text))),
                });
            }
            Stmt::If(test, then, otherwise) => return self.branch(test, then, otherwise),
            Stmt::Loop(Loop { kind: LoopKind::While, test, step, body }) if step.is_empty() => {
                self.word("while");
                self.test(test);
                self.word("do");
                return vec![self.sequence(body)];
            }
            // A program with any other statement is not simplified.
            _ => self.is_too_deep = true,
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

    fn test(&mut self, test: TestId) -> Words {
        let whole = self.node(|tokenizer| match tokenizer.ast[test] {
            Test::Not(inner) if tokenizer.depth < MAX_DEPTH => {
                tokenizer.word("not");
                vec![tokenizer.test(inner)]
            }
            Test::And(lhs, rhs) | Test::Or(lhs, rhs) if tokenizer.depth < MAX_DEPTH => {
                let lhs = tokenizer.test(lhs);
                tokenizer.word(if matches!(tokenizer.ast[test], Test::And(..)) {
                    "and"
                } else {
                    "or"
                });
                vec![lhs, tokenizer.test(rhs)]
            }
            Test::Compare(lhs, relation, rhs) => {
                tokenizer.expr(lhs);
                tokenizer.word(relation);
                tokenizer.expr(rhs);
                Vec::new()
            }
            _ => {
                tokenizer.word(tokenizer.ast.test_text(test));
                Vec::new()
            }
        });
        self.offer(&whole, &["true", "false"]);
        whole
    }

    fn expr(&mut self, expr: ExprId) -> Words {
        let whole = self.node(|tokenizer| match tokenizer.ast[expr] {
            Expr::Neg(inner) if tokenizer.depth < MAX_DEPTH => {
                tokenizer.word("-");
                vec![tokenizer.expr(inner)]
            }
            Expr::Binary(lhs, op, rhs) if tokenizer.depth < MAX_DEPTH => {
                let lhs = tokenizer.expr(lhs);
                tokenizer.word(op);
                vec![lhs, tokenizer.expr(rhs)]
            }
            _ => {
                tokenizer.word(tokenizer.ast.expr_text(expr));
                Vec::new()
            }
        });
        self.offer(&whole, &["0", "1", "2", "(-1)"]);
        whole
    }
}
