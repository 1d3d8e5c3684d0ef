//! Spells a While program with every bracket, and lists the edits as it goes.
//!
//! Each statement, test and expression is a range of words. An edit puts something in the place of
//! a range: often a range from within it.

mod expressions;
mod procedures;
mod statements;

use std::collections::BTreeMap;

use whilec_frontend::Ast;
use whilec_frontend::ast::ProcId;
use whilec_ir::Var;

use super::words::{Edit, Replacement, Words};

/// Bounds the recursion. A test or an expression that lies deeper is one word, and a program whose
/// statements do is not simplified.
const MAX_DEPTH: usize = 100;

pub(super) struct Spelling {
    pub(super) words: Vec<String>,
    pub(super) edits: Vec<Edit>,
}

impl Spelling {
    pub(super) fn of(ast: &Ast) -> Option<Spelling> {
        let mut speller = Speller {
            ast,
            words: Vec::new(),
            edits: Vec::new(),
            removals: BTreeMap::new(),
            inlinings: Vec::new(),
            depth: 0,
            is_too_deep: false,
        };
        speller.observe();
        let bodies: Vec<Words> = ast.procedures().map(|it| speller.procedure(it)).collect();
        speller.sequence(ast.body());
        let Speller { words, mut edits, removals, inlinings, is_too_deep, .. } = speller;
        for (callee, call) in inlinings {
            let mut edit = removals[&Removal::Procedure(callee)].clone();
            edit.retain(|(place, _)| *place != call);
            edit.push((call, Replacement::Words(bodies[callee.as_u32() as usize].clone())));
            edits.push(edit);
        }
        edits.extend(removals.into_values());
        (!is_too_deep).then_some(Spelling { words, edits })
    }
}

/// Something that can go only with every mention of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Removal {
    Procedure(ProcId),
    /// The parameter with this index, counted through the `val` and then the `res` parameters.
    Parameter(ProcId, usize),
    Array(Var),
    /// The size and the indices of an array, which leaves a variable.
    Indices(Var),
}

struct Speller<'a> {
    ast: &'a Ast,
    words: Vec<String>,
    edits: Vec<Edit>,
    removals: BTreeMap<Removal, Edit>,
    /// The calls that are statements, each of which may give way to its callee's body.
    inlinings: Vec<(ProcId, Words)>,
    depth: usize,
    is_too_deep: bool,
}

impl Speller<'_> {
    fn word(&mut self, word: impl ToString) -> Words {
        self.words.push(word.to_string());
        self.words.len() - 1..self.words.len()
    }

    fn name(&mut self, var: Var) -> Words {
        self.word(self.ast.symbols().name(var))
    }

    /// The words that `spell` adds.
    fn span(&mut self, spell: impl FnOnce(&mut Self)) -> Words {
        let start = self.words.len();
        spell(self);
        start..self.words.len()
    }

    /// Offers each of `words` in `place`.
    fn offer(&mut self, place: &Words, words: &[&'static str]) {
        self.edits.extend(words.iter().map(|word| vec![(place.clone(), Replacement::Word(word))]));
    }

    /// Makes it part of `removal` that `word` takes `place`.
    fn on(&mut self, removal: Removal, place: &Words, word: &'static str) {
        self.removals.entry(removal).or_default().push((place.clone(), Replacement::Word(word)));
    }

    /// Spells a node in brackets. It may give way to any of the parts that `spell` returns.
    fn node(&mut self, spell: impl FnOnce(&mut Self) -> Vec<Words>) -> Words {
        self.node_between(["(", ")"], spell)
    }

    fn node_between(
        &mut self,
        [opener, closer]: [&str; 2],
        spell: impl FnOnce(&mut Self) -> Vec<Words>,
    ) -> Words {
        let start = self.word(opener).start;
        self.depth += 1;
        let parts = spell(self);
        self.depth -= 1;
        let whole = start..self.word(closer).end;
        self.edits
            .extend(parts.into_iter().map(|it| vec![(whole.clone(), Replacement::Words(it))]));
        whole
    }

    /// Spells an item of a list, with its comma.
    fn item(&mut self, spell: impl FnOnce(&mut Self) -> Words) -> Words {
        let start = self.words.len();
        spell(self);
        start..self.word(",").end
    }

    /// Spells `items`, each of which may go.
    fn list<T: Copy>(&mut self, items: &[T], spell: impl Fn(&mut Self, T) -> Words) -> Vec<Words> {
        let spelt: Vec<Words> = items.iter().map(|&it| self.item(|this| spell(this, it))).collect();
        spelt.iter().for_each(|item| self.offer(item, &[""]));
        spelt
    }

    /// `keyword` and a list of `vars`, all of which may go at once.
    fn declaration(&mut self, keyword: &str, vars: &[Var]) -> Words {
        let start = self.word(keyword).start;
        for (item, &var) in self.list(vars, Speller::name).iter().zip(vars) {
            if self.ast.is_array(var) {
                self.on(Removal::Array(var), item, "");
            }
        }
        let whole = start..self.word(";").end;
        self.offer(&whole, &[""]);
        whole
    }

    fn observe(&mut self) {
        if self.ast.observed().is_empty() {
            let whole = self.word("observe none;");
            return self.offer(&whole, &[""]);
        }
        let whole = self.declaration("observe", self.ast.observed());
        self.offer(&whole, &["observe none;"]);
    }
}
