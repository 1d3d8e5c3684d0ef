//! Finds variables that nothing assigns, and that look like a slip for another word.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use whilec_ir::{Diagnostic, Span, Var, VarName, wording};

use super::{SyntaxWarning, SyntaxWarningKind};
use crate::Ast;
use crate::ast::{Expr, Stmt};
use crate::syntax::quote::quote;

/// How many names each name is compared with, which keeps the search linear.
const MAX_COMPARISONS: usize = 16;

/// How alike two names are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Likeness {
    /// As `n` and `N`, or `row` and `rows`, which are often both meant.
    Weak,
    /// As `sum` and `Sum`, or `counter` and `countr`.
    Strong,
}

pub(super) fn find(source: &str, ast: &Ast, only_observed: &[Span]) -> Vec<SyntaxWarning> {
    let defined = defined_vars(ast);
    let inputs = || ast.symbols().named_vars().filter(|&(var, _)| !defined.contains(var));
    let truths = inputs().filter_map(|(var, name)| Some((var, truth_value(name)?)));
    let (truths, pairs): (Vec<_>, _) = (truths.collect(), similar_pairs(ast, inputs(), &defined));

    let observed = only_observed.iter().enumerate();
    let observed = observed.map(|(index, &it)| unknown(source, ast, it, index < MAX_COMPARISONS));
    let mut diagnostics: Vec<_> = observed.collect();
    if !truths.is_empty() || !pairs.is_empty() {
        let uses = Uses::of(ast);
        diagnostics.extend(truths.into_iter().filter_map(|(var, keyword)| {
            Some(
                unassigned(source, uses.first[var]?)
                    .with_hint(format!("did you mean `{keyword}`?")),
            )
        }));
        let mut warned = EntitySet::new();
        for (input, other, likeness) in pairs {
            let Some(span) = uses.first[input] else { continue };
            // A value that goes nowhere was probably meant to be read under the other name.
            let is_lost = !uses.is_read.contains(other) && uses.feeds[input] != Some(other);
            if (likeness == Likeness::Strong || is_lost) && warned.insert(input) {
                let hint = format!("did you mean `{}`?", ast.symbols().name(other));
                let way_out =
                    format!("if it is an input, declare it: `var {}`", &source[span.range()]);
                diagnostics.push(unassigned(source, span).with_hint(hint).with_hint(way_out));
            }
        }
    }
    diagnostics.into_iter().map(|it| SyntaxWarningKind::MisspeltName.with(it)).collect()
}

/// The variables that the program assigns, reads into or declares.
fn defined_vars(ast: &Ast) -> EntitySet<Var> {
    let mut defined = EntitySet::with_capacity(ast.symbols().var_count());
    defined.extend(ast.symbols().vars().filter(|&var| ast.is_declared(var)));
    for stmt in ast.all_statements() {
        ast.for_each_target(stmt, |var, _| defined.extend([var]));
    }
    let procedures = ast.procedures().map(|it| &ast[it]);
    defined.extend(procedures.flat_map(|it| it.locals().take(it.parameter_count())));
    defined
}

fn truth_value(name: &str) -> Option<&'static str> {
    ["true", "false"].into_iter().find(|keyword| name.eq_ignore_ascii_case(keyword))
}

/// Each of `inputs` with each of the `defined` variables that it is like.
fn similar_pairs<'a>(
    ast: &Ast,
    inputs: impl Iterator<Item = (Var, &'a str)>,
    defined: &EntitySet<Var>,
) -> Vec<(Var, Var, Likeness)> {
    // Names that differ in their first letter or their number, as `x1` and `x2`, differ on purpose.
    fn key(name: &str) -> (Option<char>, &str) {
        let stem = name.trim_end_matches(|it: char| it.is_ascii_digit());
        (name.chars().next().and_then(|it| it.to_lowercase().next()), &name[stem.len()..])
    }
    let mut buckets = FxHashMap::<_, Vec<_>>::default();
    inputs.for_each(|input| buckets.entry(key(input.1)).or_default().push(input));
    let mut pairs = Vec::new();
    if buckets.is_empty() {
        return pairs;
    }
    // A misspelt local is a global, so the locals count too.
    for other in defined.iter() {
        let VarName::Named(other_name) = ast.symbols().name(other) else { continue };
        let inputs = buckets.get(&key(other_name)).into_iter().flatten().take(MAX_COMPARISONS);
        pairs.extend(
            inputs.filter_map(|&(var, name)| Some((var, other, likeness(name, other_name)?))),
        );
    }
    pairs
}

fn likeness(input: &str, other: &str) -> Option<Likeness> {
    const LONGEST: usize = 64;
    if input.len().abs_diff(other.len()) > 2 || input.len() > LONGEST {
        return None;
    }
    if input == other {
        return None;
    }
    let folded = |name: &str| name.replace('_', "").to_lowercase();
    let (a, b) = (folded(input), folded(other));
    let longer = a.chars().count().max(b.chars().count());
    if a == b {
        // Capitals mark a constant, and a `_` at either end a twin.
        let is_marked =
            |name: &str| !name.contains(char::is_lowercase) || name.trim_matches('_') != name;
        let is_weak = longer < 3 || is_marked(input) || is_marked(other);
        return Some(if is_weak { Likeness::Weak } else { Likeness::Strong });
    }
    if longer < 3 || strsim::osa_distance(&a, &b) > 1 {
        return None;
    }
    let is_swap = strsim::levenshtein(&a, &b) > 1;
    let is_gap = a.len() != b.len() && !a.starts_with(&b) && !b.starts_with(&a);
    match longer {
        5.. if is_swap || is_gap => Some(Likeness::Strong),
        _ if is_swap || longer > 3 && a.len() != b.len() => Some(Likeness::Weak),
        // In `posx` and `posy`, the last letter is what counts.
        _ => (longer > 4 && a.chars().last() == b.chars().last()).then_some(Likeness::Weak),
    }
}

/// Where variables are operands.
#[derive(Default)]
struct Uses {
    first: SecondaryMap<Var, Option<Span>>,
    /// The variable that each is first used to compute.
    feeds: SecondaryMap<Var, Option<Var>>,
    /// Those that are used for more than their own next value.
    is_read: EntitySet<Var>,
}

impl Uses {
    fn of(ast: &Ast) -> Uses {
        let mut uses = Uses::default();
        for stmt in ast.all_statements() {
            let target = if let Stmt::Assign(var, _) = ast[stmt] { Some(var) } else { None };
            ast.for_each_expr(stmt, |whole| {
                for expr in ast.postorder(whole) {
                    let Expr::Var(var) = ast[expr] else { continue };
                    uses.first[var].get_or_insert(ast.span(expr));
                    uses.feeds[var] = uses.feeds[var].or(target);
                    if target != Some(var) {
                        uses.is_read.insert(var);
                    }
                }
            });
        }
        uses
    }
}

fn unassigned(source: &str, name: Span) -> Diagnostic {
    Diagnostic::new(name, format!("nothing assigns the variable {}", quote(source, name)))
        .with_caption("so it has its start value, which is 0 unless one is given")
}

/// The `name` in `observe` stands nowhere else.
fn unknown(source: &str, ast: &Ast, name: Span, wants_hint: bool) -> Diagnostic {
    let word = &source[name.range()];
    let message = format!("{} is observed, but the program never mentions it", quote(source, name));
    let mut diagnostic = Diagnostic::new(name, message);
    let others = ast.symbols().named_vars().map(|(_, it)| it).filter(|&it| it != word);
    let closest = wants_hint.then(|| wording::closest(word, others, 2)).flatten();
    diagnostic.hints.extend(closest.map(|it| format!("did you mean `{it}`?")));
    diagnostic
}
