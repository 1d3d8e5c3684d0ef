//! Certificates of true claims, damaged at random and offered for false ones.

use cranelift_entity::EntityRef;
use fastrand::Rng;
use whilec_ir::interpret::Executable;
use whilec_ir::run::{Ending, Limits, MemoryConsole};
use whilec_ir::{Program, parse};

use crate::checker::certificate::{Certificate, End, Move, PointId, SegmentId};
use crate::checker::facts::{Fact, Facts};
use crate::checker::state::{Pair, Slot, State, Substitution, Variable};
use crate::checker::subject::Subject;
use crate::checker::terms::{Symbol, Term, Terms};
use crate::checker::{Claim, Side, Theorem, check};
use crate::search::search;
use crate::{Aids, Prover};

const ALIKE: Theorem = Theorem::Alike(Claim::Equivalent);
const DAMAGES: usize = 3_000;

/// A program, one that behaves alike, and edits to that which make it differ. `;` ends a line.
struct Case {
    left: &'static str,
    right: &'static str,
    faults: &'static [[&'static str; 2]],
}

const CASES: [Case; 5] = [
    Case {
        left: "a: read y; if x < y goto b else c; b: z = x * 2; goto d; c: z = 9 / x; goto d; d: write z; return",
        right: "a: read y; if y > x goto b else c; b: z = x + x; goto d; c: z = 9 / x; goto d; d: write z; return",
        faults: &[
            ["y > x", "y >= x"],
            ["x + x", "x + y"],
            ["9 / x", "9 % x"],
            ["read y", "read x"],
        ],
    },
    Case {
        left: "a: i = 0; s = 0; goto h; h: if i < x goto b else e; b: i = i + 1; s = s + 2; goto h; e: write s; return",
        right: "a: i = 0; goto h; h: if i < x goto b else e; b: i = i + 1; goto h; e: s = 2 * i; write s; return",
        faults: &[["i = 0", "i = 1"], ["i + 1", "i + 2"], ["i + 1", "i + 0"], ["2 * i", "2 * x"]],
    },
    Case {
        left: "a: goto h; h: if x > 0 goto b else e; b: x = x - 1; goto h; e: write 1; return",
        right: "a: goto e; e: write 1; return",
        faults: &[["a: goto e", "a: goto a"], ["write 1", "write x"]],
    },
    Case {
        left: "a: A = array 3; A[x] = 5; A[1] = 7; y = A[x]; write y; return",
        right: "a: A = array 3; A[x] = 5; y = 5; if x == 1 goto b else e; b: y = 7; goto e; e: write y; return",
        faults: &[["x == 1", "x == 2"], ["array 3", "array 2"], ["y = 5", "y = 0"]],
    },
    Case {
        left: "a: @g = 1; y = call f(x); z = @g; write y, z; return; proc f(n):; a: if n > 0 goto b else e; \
               b: m = n - 1; r = call f(m); t = @g; t = t + n; @g = t; r = r + 2; goto e; e: return r",
        right: "a: @g = 1; y = call f(x); z = @g; write y, z; return; proc f(n):; a: if n >= 1 goto b else e; \
                b: m = n - 1; r = call f(m); t = @g; t = n + t; @g = t; r = 2 + r; goto e; e: return r",
        faults: &[["n - 1", "n - 2"], ["n + t", "n * t"], ["2 + r", "2 + n"], ["@g = 1", "@g = 2"]],
    },
];

fn program(text: &str) -> Program {
    parse(&text.replace(';', "\n")).unwrap()
}

fn subjects(programs: [&Program; 2]) -> Pair<Subject<'_>> {
    Pair(programs.map(|it| Subject::new(it).unwrap()))
}

fn runs_differ(programs: [&Program; 2]) -> bool {
    let run = |program: &Program, x: i64, y: i64| {
        let start: Vec<_> =
            program.symbols().lookup("x").map(|it| (it, x.into())).into_iter().collect();
        let mut console = MemoryConsole::new([y.into()]);
        let mut limits = Limits::default();
        limits.fuel = Some(1000);
        let ending = Executable::new(program).run(&start, &mut console, &limits).ending;
        (console.lines, matches!(ending, Ending::Finished(_)))
    };
    (-1..4).any(|x| (-1..4).any(|y| run(programs[0], x, y) != run(programs[1], x, y)))
}

struct Vandal<'a> {
    rng: &'a mut Rng,
    terms: &'a mut Terms,
}

impl Vandal<'_> {
    fn pick<'t, T>(&mut self, items: &'t mut [T]) -> Option<&'t mut T> {
        let index = self.rng.usize(..items.len().max(1));
        items.get_mut(index)
    }

    fn symbol(&mut self) -> Symbol {
        Symbol(self.rng.u32(..16))
    }

    fn term(&mut self) -> Term {
        let (symbol, constant) = (self.symbol(), self.rng.i64(-1..3));
        if self.rng.bool() { self.terms.symbol(symbol) } else { self.terms.constant(constant) }
    }

    fn fact(&mut self) -> Fact {
        let (a, b) = (self.term(), self.term());
        self.terms.compare(a, whilec_ir::Relation::Le, b)
    }

    fn variable(&mut self) -> Variable {
        let key = 2 * self.rng.u32(..5);
        let slot = if self.rng.u8(..4) == 0 { Slot::Global(0) } else { Slot::Local(key) };
        Variable { side: Side::BOTH[self.rng.usize(..2)], caller: None, slot }
    }

    fn state(&mut self, state: &mut State) {
        match self.rng.u8(..4) {
            0 => state.facts = Facts::default(),
            1 => state.facts.insert(self.fact()),
            2 => state.set(self.variable(), None),
            _ => state.set(self.variable(), Some(self.term())),
        }
    }

    fn moves(&mut self, moves: &mut Vec<Move>) {
        let (index, side) = (self.rng.usize(..=moves.len()), Side::BOTH[self.rng.usize(..2)]);
        match (self.rng.u8(..5), moves.get_mut(index)) {
            (0, Some(_)) => _ = moves.remove(index),
            (1, Some(Move::Infer(lemma))) => lemma.goal = self.fact(),
            (1, Some(Move::Steps(_, count))) => *count = self.rng.u32(..4),
            (1, Some(Move::Read(symbol))) => *symbol = self.symbol(),
            (2, _) => moves.insert(index, Move::Rewrite(self.variable(), self.term())),
            (3, _) => moves.insert(index, Move::Recall(side)),
            _ => moves.insert(index, Move::Steps(side, 1)),
        }
    }

    fn end(&mut self, end: &mut End) {
        let (point, segment) =
            (PointId::new(self.rng.usize(..5)), SegmentId::new(self.rng.usize(..9)));
        match (self.rng.u8(..8), end) {
            (0, end) => *end = End::Finish,
            (1, end) => *end = End::Absurd,
            (2, end) => *end = End::Jump(point, Substitution::default()),
            (3, end) => *end = End::Return(Substitution::default()),
            (4, End::Cases(fact, _)) => *fact = self.fact(),
            (4, End::Apply { outputs, .. }) => *outputs = self.symbol(),
            (_, End::Cases(_, segments)) => segments[self.rng.usize(..2)] = segment,
            (_, End::Jump(_, it) | End::Return(it) | End::Apply { inputs: it, .. }) => {
                it.insert(self.symbol(), self.term());
            }
            _ => {}
        }
    }

    fn damage(
        &mut self,
        Certificate { points, segments, contracts }: &mut Certificate,
    ) -> Option<()> {
        match self.rng.u8(..8) {
            0 | 1 => self.pick(points).map(|point| self.state(&mut point.state)),
            2 => self.pick(points).map(|point| point.ranks = Pair::from_fn(|_| vec![self.term()])),
            3 => self.pick(contracts).map(|contract| self.state(&mut contract.exit)),
            4 | 5 => self.pick(segments).map(|segment| self.moves(&mut segment.moves)),
            _ => self.pick(segments).map(|segment| self.end(&mut segment.end)),
        }
    }
}

#[test]
fn no_certificate_proves_a_false_claim() {
    let mut rng = Rng::with_seed(1);
    for Case { left, right, faults } in CASES {
        let (first, second) = (program(left), program(right));
        let genuine = subjects([&first, &second]);
        let aids = Aids { pass: None, refutes: &mut |_| false };
        let (certificate, mut terms) = search(&genuine, &Prover::new(), aids).expect(right);
        assert!(check(&genuine, &ALIKE, &certificate, &mut terms).is_ok(), "{right}");

        let mut refused = 0;
        for [old, new] in faults {
            let wrong = program(&right.replace(old, new));
            assert!(runs_differ([&first, &wrong]), "`{new}` is no fault");
            let forged = subjects([&first, &wrong]);
            for count in (0..4).cycle().take(DAMAGES) {
                let mut damaged = certificate.clone();
                (0..count).for_each(|_| {
                    _ = Vandal { rng: &mut rng, terms: &mut terms }.damage(&mut damaged)
                });
                assert!(
                    check(&forged, &ALIKE, &damaged, &mut terms).is_err(),
                    "{new}: {damaged:#?}"
                );
                refused += usize::from(check(&genuine, &ALIKE, &damaged, &mut terms).is_err());
            }
        }
        assert!(refused > DAMAGES / 2, "the damage is too slight to tell anything of {right}");
    }
}

#[test]
#[should_panic(expected = "the term is of this table")]
fn a_term_of_another_table_cannot_pass_for_a_symbol() {
    let (mut ours, mut theirs) = (Terms::new(), Terms::new());
    let (symbol, disguise) = (ours.symbol(Symbol(1)), theirs.constant(7));
    assert_eq!(symbol.index(), disguise.index());
    ours.sub(symbol, disguise);
}
