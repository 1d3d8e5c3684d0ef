//! An analysis and a pass from outside whilec, with its whole command line.

use whilec::Driver;
use whilec::ir::flow::{Algebra, FlowGraph};
use whilec::ir::{BinOp, Int, Location, Operand, Program, Relation, Terminator, Var};
use whilec::passes::dataflow::{Analysis, BitSet, Direction, Must, solve};
use whilec::passes::{Pass, Remarks};
use whilec::tables::Tabulated;

/// Finds the variables that are at least 0 on every path.
struct NonNegative<'g, G>(&'g G);

impl<G: FlowGraph> Analysis for NonNegative<'_, G> {
    type Fact = Must<Var>;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Must<Var> {
        BitSet::full(self.0.symbols().var_count()).into()
    }

    fn boundary(&self) -> Must<Var> {
        BitSet::empty(self.0.symbols().var_count()).into()
    }

    fn transfer(&self, at: Location, known: &mut Must<Var>) {
        self.0.for_each_def(at, |var, term| {
            let holds = term.is_some_and(|term| self.0.evaluate(term, &IsNonNegative(known)));
            if holds { known.insert(var) } else { known.remove(var) }
        });
    }
}

/// Tells whether a term is at least 0, given the variables that are.
struct IsNonNegative<'k>(&'k Must<Var>);

impl Algebra for IsNonNegative<'_> {
    type Value = bool;

    fn constant(&self, value: Int) -> bool {
        !value.is_negative()
    }

    fn variable(&self, var: Var) -> bool {
        self.0.contains(var)
    }

    fn binary(&self, lhs: bool, op: BinOp, rhs: bool) -> bool {
        op != BinOp::Sub && lhs && rhs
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

impl Tabulated for Signs {
    const NAME: &str = "nonneg";
    const TITLE: &str = "Variables that are not negative";

    type Fact = Must<Var>;

    fn on<G: FlowGraph>(graph: &G) -> impl Analysis<Fact = Must<Var>> {
        NonNegative(graph)
    }
}

fn main() -> std::process::ExitCode {
    Driver::new().with_pass(Signs).with_analysis::<Signs>().run()
}

#[cfg(test)]
mod tests {
    use whilec::fuzz::Fuzzer;
    use whilec::passes::{Level, Pipeline};

    use super::Signs;

    #[test]
    fn golden_files() {
        whilec::golden::assert_folder("tests/golden", &Pipeline::new().then(Signs));
    }

    #[test]
    fn each_run_on_random_programs_is_proved() {
        let pipeline = Pipeline::standard(Level::O1).then(Signs);
        let summary = Fuzzer::for_pipeline(pipeline).proving(true).run(1, 500);
        if let Some(failure) = summary.failure {
            panic!("{}\n\n{}", failure.error, failure.source.text());
        }
        let runs = summary.passes.iter().find(|it| it.pass == "signs").unwrap().runs;
        assert!(runs.tried > 0 && runs.proved == runs.tried, "{runs:?}");
    }
}
