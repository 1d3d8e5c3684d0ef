use whilec_ir::{BinOp, Relation};

use super::EDGES;
use crate::interval::Interval;

/// Each interval between two edges, with each edge in it.
fn members() -> Vec<(Interval, i64)> {
    let intervals = EDGES.into_iter().flat_map(|min| EDGES.map(|max| Interval { min, max }));
    let pairs = intervals.flat_map(|interval| EDGES.map(|word| (interval, word)));
    pairs.filter(|(interval, word)| interval.contains(*word)).collect()
}

#[test]
fn every_result_lies_in_its_interval() {
    let members = members();
    for (&(left, a), &(right, b)) in
        members.iter().flat_map(|a| members.iter().map(move |b| (a, b)))
    {
        for op in BinOp::ALL.into_iter().filter(|op| b != 0 || !op.divides()) {
            let exact = op.eval(&a.into(), &b.into(), 200).unwrap();
            let is_foreseen = match exact.to_i64() {
                Some(word) => left.compute(op, right).contains(word),
                None => left.may_overflow(op, right),
            };
            assert!(is_foreseen, "{a} {op} {b} in {left:?} and {right:?}");
        }
        for relation in Relation::ALL.into_iter().filter(|it| it.holds(a.cmp(&b))) {
            assert!(left.satisfying(relation, right).contains(a), "{a} {relation} {b}");
        }
        let widened = left.widen(right);
        assert!(widened.contains(a) && widened.contains(b), "{left:?} and {right:?}");
    }
}
