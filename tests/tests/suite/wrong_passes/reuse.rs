//! Common-subexpression elimination and copy propagation, with one flaw at a time.

use std::collections::BTreeSet;

use whilec::ir::{BinOp, Expr, InstKind, Location, Program, Var};
use whilec::passes::dataflow::{Analysis, Direction, Lattice, sweep};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flaw {
    JoinsByUnion,
    KeepsOwnExpression,
    IgnoresChangedSource,
    SubtractionCommutes,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Computed(Expr),
    CopyOf(Var),
}

/// Which named variables hold which values.
#[derive(Clone, PartialEq, Eq)]
struct Holdings {
    flaw: Option<Flaw>,
    pairs: BTreeSet<(Var, Value)>,
}

impl Lattice for Holdings {
    fn join(&mut self, other: &Holdings) -> bool {
        let before = self.pairs.len();
        if self.flaw == Some(Flaw::JoinsByUnion) {
            self.pairs.extend(&other.pairs);
        } else {
            self.pairs.retain(|pair| other.pairs.contains(pair));
        }
        self.pairs.len() != before
    }
}

struct Holders<'p> {
    program: &'p Program,
    flaw: Option<Flaw>,
}

impl Holders<'_> {
    /// The variable that is assigned at `at`, and what it gets.
    fn assignment(&self, at: Location) -> Option<(Var, Value)> {
        match self.program.get(at)?.kind {
            InstKind::Copy(dest, source) => Some((dest, Value::CopyOf(source.var()?))),
            InstKind::Binary(dest, Expr { op: op @ BinOp::Sub, lhs, rhs })
                if self.flaw == Some(Flaw::SubtractionCommutes) =>
            {
                Some((dest, Value::Computed(Expr::new(lhs.min(rhs), op, lhs.max(rhs)))))
            }
            InstKind::Binary(dest, expr) => Some((dest, Value::Computed(expr.canonical()))),
            _ => None,
        }
    }
}

impl Analysis for Holders<'_> {
    type Fact = Holdings;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Holdings {
        unreachable!("a forward sweep starts from the boundary")
    }

    fn boundary(&self) -> Holdings {
        Holdings { flaw: self.flaw, pairs: BTreeSet::new() }
    }

    fn transfer(&self, at: Location, holdings: &mut Holdings) {
        let Some(dest) = self.program.get(at).and_then(|inst| inst.def()) else { return };
        let is_spoilt = |value| match value {
            Value::Computed(expr) => expr.vars().any(|var| var == dest),
            Value::CopyOf(source) => {
                source == dest && self.flaw != Some(Flaw::IgnoresChangedSource)
            }
        };
        holdings.pairs.retain(|&(holder, value)| holder != dest && !is_spoilt(value));
        holdings.pairs.extend(self.assignment(at).filter(|&(_, value)| {
            let is_kept = !is_spoilt(value) || self.flaw == Some(Flaw::KeepsOwnExpression);
            is_kept && !self.program.symbols().is_temp(dest)
        }));
    }
}

fn reuse(program: &mut Program, flaw: Option<Flaw>) {
    let analysis = Holders { program, flaw };
    let mut facts = Vec::new();
    sweep(program, &analysis, |at, before| {
        facts.push((at, analysis.assignment(at), before.clone()))
    });
    for (at, assignment, holdings) in facts {
        for (holder, value) in holdings.pairs {
            match (value, assignment) {
                (Value::Computed(_), Some((dest, wanted))) if wanted == value => {
                    program.inst_mut(at).kind = InstKind::Copy(dest, holder.into());
                }
                (Value::CopyOf(source), _) if !program.symbols().is_temp(source) => {
                    program.for_each_operand_mut(at, |operand| {
                        if *operand == holder.into() {
                            *operand = source.into();
                        }
                    });
                }
                _ => {}
            }
        }
    }
}

pub(super) fn availability_by_union(program: &mut Program, is_flawed: bool) {
    reuse(program, is_flawed.then_some(Flaw::JoinsByUnion));
}

pub(super) fn assignment_keeps_its_own_expression(program: &mut Program, is_flawed: bool) {
    reuse(program, is_flawed.then_some(Flaw::KeepsOwnExpression));
}

pub(super) fn copy_outlives_its_source(program: &mut Program, is_flawed: bool) {
    reuse(program, is_flawed.then_some(Flaw::IgnoresChangedSource));
}

pub(super) fn subtraction_commutes(program: &mut Program, is_flawed: bool) {
    reuse(program, is_flawed.then_some(Flaw::SubtractionCommutes));
}
