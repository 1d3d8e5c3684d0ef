//! Procedures of each kind.
//!
//! The first parameter of each, `n`, bounds the depth of its recursion. A procedure may call an
//! earlier one anywhere, and any one under `if n > 0`; either way it passes `n - 1`.

use fastrand::Rng;

use super::Generator;
use super::arrays::Array;

/// Variables have these names too, and the two must be kept apart.
const NAMES: [&str; 3] = ["f", "g", "p"];
/// What the idioms use for themselves. A callee that changed these could make a loop endless.
const SCRATCH: [&str; 10] = ["i", "j", "k", "ni", "nj", "nk", "goi", "goj", "gok", "t"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// `fun`, which has a value.
    Function,
    /// The book's `proc`, with `val` and `res` parameters.
    Book,
    /// IMP's `procedure`, in which every name is local.
    Imp,
}

#[derive(Clone, Copy)]
pub(super) struct Signature {
    pub(super) name: &'static str,
    pub(super) kind: Kind,
    /// The number of `val` parameters after `n`.
    pub(super) values: usize,
    pub(super) results: usize,
}

/// The procedures, as the body that is being written sees them.
#[derive(Default)]
pub(super) struct Scope {
    signatures: Vec<Signature>,
    /// The position of the procedure that is being written, if any.
    current: Option<usize>,
    /// Whether `n` is known to be positive.
    pub(super) may_recurse: bool,
}

impl Scope {
    pub(super) fn with_procedures(rng: &mut Rng) -> Scope {
        let signatures = NAMES[..rng.usize(1..=NAMES.len())].iter().map(|&name| {
            let kinds =
                [Kind::Function, Kind::Function, Kind::Function, Kind::Book, Kind::Book, Kind::Imp];
            let kind = kinds[rng.usize(..kinds.len())];
            let results = match kind {
                Kind::Function => 0,
                Kind::Book => rng.usize(..=2),
                Kind::Imp => rng.usize(1..=2),
            };
            Signature { name, kind, values: rng.usize(..=2), results }
        });
        Scope { signatures: signatures.collect(), ..Scope::default() }
    }

    pub(super) fn is_main(&self) -> bool {
        self.current.is_none()
    }

    pub(super) fn current(&self) -> Option<Signature> {
        self.current.map(|position| self.signatures[position])
    }

    /// The procedures that may be called here.
    pub(super) fn callable(&self) -> &[Signature] {
        match self.current {
            Some(position) if !self.may_recurse => &self.signatures[..position],
            _ => &self.signatures,
        }
    }
}

pub(super) fn declarations(g: &mut Generator) -> Vec<String> {
    let (nestings, arrays) = (g.nestings_left, g.arrays.clone());
    let count = g.scope.signatures.len();
    let declare = |position| {
        (g.scope.current, g.nestings_left) = (Some(position), g.rng.usize(..=2));
        let text = declaration(g, g.scope.signatures[position]);
        // What has been computed may mention this body's own array, or call its callees.
        (g.arrays, g.past_expressions, g.past_comparisons) = (arrays.clone(), vec![], vec![]);
        text
    };
    let mut texts: Vec<String> = (0..count).map(declare).collect();
    (g.scope.current, g.nestings_left) = (None, nestings);
    g.rng.shuffle(&mut texts);
    texts
}

fn declaration(g: &mut Generator, signature: Signature) -> String {
    let Signature { name, kind, values, results } = signature;
    // Parameters take the names of globals, and so hide them.
    let mut names = [g.variables, &["u", "v"]].concat();
    g.rng.shuffle(&mut names);
    let is_in_both_lists = kind == Kind::Imp && values > 0 && g.chance(50);
    let (values, results) =
        (&names[..values], &names[values - usize::from(is_in_both_lists)..][..results]);
    let body = body(g, kind, results);
    let (values, results) = ([&["n"], values].concat().join(", "), results.join(", "));
    match kind {
        Kind::Function => format!("fun {name}({values}) {{\n{body}\n}}"),
        Kind::Book if results.is_empty() => format!("proc {name}(val {values}) is\n{body}\nend"),
        Kind::Book => format!("proc {name}(val {values}, res {results}) is\n{body}\nend"),
        Kind::Imp => format!("procedure {name}({values}; {results}) begin\n{body}\nend"),
    }
}

fn body(g: &mut Generator, kind: Kind, results: &[&str]) -> String {
    let mut parts = Vec::new();
    if kind == Kind::Imp {
        g.arrays.clear();
    }
    if g.chance(20) {
        let array = Array::new("T", &mut g.rng);
        parts.push(array.declaration(g));
        g.arrays.push(array);
    }
    parts.push(g.body());
    if g.chance(60) {
        parts.extend([g.recursion(), g.noise()]);
    }
    for result in results {
        parts.extend(g.chance(85).then(|| format!("{result} := {}", g.expression())));
    }
    if kind == Kind::Function && g.chance(90) {
        parts.push(format!("return {}", g.expression()));
    }
    let text = parts.join(";\n");
    let is_mentioned =
        |name: &&str| text.split(|it: char| !it.is_alphabetic()).any(|it| it == *name);
    let locals: Vec<&str> = SCRATCH.into_iter().filter(is_mentioned).collect();
    if locals.is_empty() || kind == Kind::Imp {
        return text;
    }
    format!("var {};\n{text}", locals.join(", "))
}
