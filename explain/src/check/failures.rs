//! Divisions, indices and assertions that fail in every run that gets to them.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;
use whilec_ir::claim::Claim;
use whilec_ir::wording::counted;
use whilec_ir::{Array, Block, Diagnostic, Label, Location, Op, Operand, Place, Test};
use whilec_passes::analyses::Interval;

use super::range_facts::Failure;
use super::wording::{clause, reason};
use super::{Checked, Warning, WarningKind};

pub(super) fn warnings(body: &Checked) -> Vec<Warning> {
    if body.facts.failures.is_empty() {
        return Vec::new();
    }
    let (mut passed_over, certain) = (undecided_statements(body), certain_blocks(body));
    let warn = |&(at, failure): &(Location, Failure)| match failure {
        Failure::ZeroDivisor => Some(division_by_zero(body, at)),
        Failure::NegativeIndex(index) => Some(bad_index(body, at, index, None)),
        Failure::IndexPastEnd { index, size } => Some(bad_index(body, at, index, Some(size))),
        Failure::Assertion(test, sides) => {
            // `assert false` in an arm says that no run should take that arm.
            let is_false = [test.lhs, test.rhs] == [Operand::ZERO; 2];
            let is_meant = is_false && !certain.contains(at.block());
            let label = body.program().origin(at).label();
            (!is_meant && label.is_none_or(|it| passed_over.insert(it)))
                .then(|| failing_assertion(body, at, test, sides))
        }
    };
    body.facts.failures.iter().filter_map(warn).collect()
}

/// The statements of While with a branch that may go either way. In `assert a or b`, it is not
/// enough that `b` fails.
fn undecided_statements(body: &Checked) -> FxHashSet<Label> {
    let (program, facts) = (body.program(), &body.facts);
    let branches = program.blocks().filter(|&block| program.terminator(block).test().is_some());
    let undecided = branches.filter(|it| facts.is_reached(*it) && !facts.outcomes.contains_key(it));
    undecided.filter_map(|block| program.terminator_origin(block).label()).collect()
}

fn division_by_zero(body: &Checked, at: Location) -> Warning {
    let inst = body.program().inst(at);
    let divisor = inst.expr().expect("it is a division").rhs;
    let caption = format!("{} is always 0 here", body.name_or(divisor, "the divisor"));
    let diagnostic = Diagnostic::new(inst.origin.span(), "this is a division by zero");
    WarningKind::DivisionByZero
        .certain_warning(Claim::ZeroDivisor, diagnostic.with_caption(caption))
}

/// `size` is that of the array, unless the index is negative.
fn bad_index(body: &Checked, at: Location, range: Interval, size: Option<Interval>) -> Warning {
    let inst = body.program().inst(at);
    let (Op::Load(_, Place::Cell(array, index)) | Op::Store(Place::Cell(array, index), _)) =
        inst.op()
    else {
        unreachable!("only a cell has an index")
    };
    let diagnostic = Diagnostic::new(inst.origin.span(), "this index is out of range");
    let diagnostic = explain_index(body, diagnostic, array, (index, range), size);
    let claim = Claim::BadIndex(body.name, body.promoted.accesses[&at]);
    WarningKind::IndexOutOfRange.certain_warning(claim, diagnostic)
}

fn explain_index(
    body: &Checked,
    diagnostic: Diagnostic,
    array: Array,
    (index, range): (Operand, Interval),
    size: Option<Interval>,
) -> Diagnostic {
    let name = body.program().symbols().array_name(array);
    let known = clause(body, index, "the index", range).map(|it| it + " here, and ");
    let known = known.unwrap_or_default();
    let Some((size, most)) = size.and_then(|size| Some((size, size.high()?))) else {
        return diagnostic.with_caption(format!("{known}the first index is 0"));
    };
    if most == 0 {
        return diagnostic
            .with_caption(format!("`{name}` has no cells here"))
            .with_hint("an array has none until it is made with a size above 0");
    }
    let bound = if size.single().is_some() { "" } else { "at most " };
    diagnostic
        .with_caption(format!("{known}`{name}` has {bound}{}", counted(most as usize, "cell")))
        .with_hint(format!("indices start at 0, so the last is {bound}{}", most - 1))
}

fn failing_assertion(body: &Checked, at: Location, test: Test, sides: [Interval; 2]) -> Warning {
    let span = body.program().origin(at).span();
    let mut diagnostic = Diagnostic::new(span, "this assertion always fails");
    diagnostic.caption = test.vars().next().and_then(|_| reason(body, test, sides));
    WarningKind::FailingAssertion.certain_warning(Claim::ConstantTest(false), diagnostic)
}

/// The blocks that a run goes through before any branch that may go either way.
fn certain_blocks(body: &Checked) -> EntitySet<Block> {
    let (program, mut blocks) = (body.program(), EntitySet::new());
    let mut next = Some(program.entry());
    while let Some(block) = next.filter(|&block| blocks.insert(block)) {
        let mut taken =
            program.successors(block).iter().filter(|&&to| body.facts.is_taken(block, to));
        next = taken.next().copied().filter(|_| taken.next().is_none());
    }
    blocks
}
