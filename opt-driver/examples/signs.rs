//! An analysis and a pass from outside whilec, added to its pipeline and fuzzed.

use whilec::fuzz::Fuzzer;
use whilec::ir::{BinOp, InstKind, Location, Operand, Program, Relation, Terminator, Var};
use whilec::passes::dataflow::{Analysis, BitSet, Direction, Must, solve};
use whilec::passes::{Level, Pass, Pipeline, Remarks};

/// Finds the variables that are at least 0 on every path.
struct NonNegative<'p>(&'p Program);

impl Analysis for NonNegative<'_> {
    type Fact = Must<Var>;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Must<Var> {
        BitSet::full(self.0.symbols().var_count()).into()
    }

    fn boundary(&self) -> Must<Var> {
        BitSet::empty(self.0.symbols().var_count()).into()
    }

    fn transfer(&self, at: Location, known: &mut Must<Var>) {
        let holds = |operand| match operand {
            Operand::Var(var) => known.contains(var),
            Operand::Const(constant) => !self.0.symbols().value(constant).is_negative(),
        };
        let (dest, is_non_negative) = match self.0.get(at).map(|inst| &inst.kind) {
            Some(&InstKind::Copy(dest, source)) => (dest, holds(source)),
            Some(&InstKind::Binary(dest, e)) => {
                (dest, e.op != BinOp::Sub && holds(e.lhs) && holds(e.rhs))
            }
            Some(&InstKind::Read(dest)) => (dest, false),
            _ => return,
        };
        if is_non_negative { known.insert(dest) } else { known.remove(dest) }
    }
}

/// Decides `x < 0` and `x >= 0` where `x` cannot be negative.
struct Signs;

impl Pass for Signs {
    fn name(&self) -> &str {
        "signs"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let analysis = NonNegative(program);
        let solution = solve(&*program, &analysis);
        let decide = |block| {
            let Terminator::Branch(test, [yes, no]) = *program.terminator(block) else {
                return None;
            };
            let known = solution.outflow(block)?.contains(test.lhs.var()?);
            match (test.relation, test.rhs) {
                (Relation::Ge, Operand::ZERO) if known => Some((block, yes)),
                (Relation::Lt, Operand::ZERO) if known => Some((block, no)),
                _ => None,
            }
        };
        for (block, target) in program.blocks().filter_map(decide).collect::<Vec<_>>() {
            let origin = program.terminator_origin(block);
            remarks.changed("tests decided", origin, || "this is never negative".into());
            program.set_terminator(block, Terminator::Goto(target));
        }
    }
}

fn main() {
    let pipeline = Pipeline::standard(Level::O1).then(Signs);
    let summary = Fuzzer::for_pipeline(pipeline).proving(true).run(1, 500);
    if let Some(failure) = summary.failure {
        panic!("{}\n\n{}", failure.error, failure.source.text());
    }
    let signs = summary.passes.iter().find(|it| it.pass == "signs").expect("the pass ran");
    println!("{} programs passed, and signs changed {}", signs.programs, signs.changed);
    println!("{} of those runs are proved for all inputs", signs.runs.proved);
}
