//! The simple statements of the graph.

use smallvec::{SmallVec, smallvec};
use whilec_ir::{Array, BinOp, Check, Relation, Span, Text, Var};

use super::trees::ExprTree;

pub(super) type Code = Vec<(Action, Span)>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Action {
    Assign(Var, ExprTree),
    /// `A[i] := a`, or with an operator `A[i] += a` and its kin.
    Store(Array, ExprTree, Option<BinOp>, ExprTree),
    NewArray(Array, ExprTree),
    Write(Box<[Printed]>),
    /// A call whose value is dropped.
    Call(ExprTree),
    Check(Check, ExprTree, Relation, ExprTree),
    /// An empty endless loop.
    Diverge,
    /// Ends its node, whose successor then only says which loop it stands in.
    Leave(Leave),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Printed {
    Value(ExprTree),
    Text(Text),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Leave {
    Break,
    Continue,
    Return(Option<ExprTree>),
}

impl Action {
    pub(super) fn assigned(&self) -> Option<Var> {
        match *self {
            Action::Assign(var, _) => Some(var),
            _ => None,
        }
    }

    /// The expressions, in the order in which they are evaluated.
    pub(super) fn operands(&self) -> impl Iterator<Item = ExprTree> + use<> {
        let operands: SmallVec<[ExprTree; 2]> = match *self {
            Action::Assign(_, only)
            | Action::NewArray(_, only)
            | Action::Call(only)
            | Action::Leave(Leave::Return(Some(only))) => smallvec![only],
            Action::Store(_, first, _, second) | Action::Check(_, first, _, second) => {
                smallvec![first, second]
            }
            Action::Write(ref items) => items.iter().filter_map(|item| item.value()).collect(),
            Action::Diverge | Action::Leave(_) => SmallVec::new(),
        };
        operands.into_iter()
    }
}

impl Printed {
    fn value(self) -> Option<ExprTree> {
        match self {
            Printed::Value(value) => Some(value),
            Printed::Text(_) => None,
        }
    }
}
