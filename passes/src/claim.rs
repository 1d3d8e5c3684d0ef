//! What a remark says is always or never so, as data that can be held against runs.

use whilec_ir::{Const, Expr, Symbols, Test, Var};

/// A fact about the state just before a statement, each time that it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// The variable holds this constant.
    Value(Var, Const),
    /// The operation gives this constant.
    Result(Expr, Const),
    /// The test has this outcome.
    Outcome(Test, bool),
    /// There is no such state.
    NeverRuns,
}

impl Claim {
    /// The variables that it speaks of.
    pub fn vars(self) -> Vec<Var> {
        match self {
            Claim::Value(var, _) => vec![var],
            Claim::Result(expr, _) => expr.vars().collect(),
            Claim::Outcome(test, _) => test.vars().collect(),
            Claim::NeverRuns => Vec::new(),
        }
    }

    /// The claim in words. It says "always" only if it `is_unqualified`.
    pub(crate) fn describe(self, symbols: &Symbols, is_unqualified: bool) -> String {
        let is = if is_unqualified { "is always" } else { "is" };
        match self {
            Claim::Value(var, it) => format!("{} {is} {}", symbols.show(var), symbols.value(it)),
            Claim::Result(expr, it) => format!("{} {is} {}", symbols.show(expr), symbols.value(it)),
            Claim::Outcome(test, holds) => format!("{} {is} {holds}", symbols.show(test)),
            Claim::NeverRuns => "this never runs".into(),
        }
    }
}
