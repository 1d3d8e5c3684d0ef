//! The tables of programs with procedures, against real runs and against each other.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap, HashSet};

use whilec::Unit;
use whilec::frontend::{Ast, Bodies, lower, parse};
use whilec::ir::{CallGraph, Int};
use whilec::tables::{AnalysisKind, Fact, Refusal, Request, Sides, Solver, StartValues, Tables};

use super::FIBONACCI;
use super::trace::{self, Cell, Event, Trace, Visit};
use crate::dataflow::for_seeds;

use AnalysisKind::*;

const BIT_VECTORS: [AnalysisKind; 4] =
    [ReachingDefinitions, LiveVariables, AvailableExpressions, VeryBusyExpressions];

/// What a lifting is most likely to get wrong.
const TRAPS: [&str; 12] = [
    FIBONACCI,
    // Arguments and results that change places.
    "proc p(val a, b, n, res c, d) is
       c := a; d := b; if n > 0 then call p(b, a, n - 1, d, c); write a - b, c
     end; call p(1, 2, 1, x, y); call p(3, 4, 0, y, y); write x, y",
    // Each activation has its own locals.
    "proc p(val n) is
       var t; if n > 0 then (t := 1; call p(n - 1); write t + n) else (write t + n; t := 2; write t + n)
     end; call p(k); call p(1)",
    // An expression of a local and a global.
    "proc set() is g := g + 1 end; proc nop() is skip end;
     proc p(val x) is write x + g; call set(); write x + g; call nop(); write x + g; call set() end;
     call p(1); call p(2)",
    // A local hides a global that a callee changes.
    "proc q() is x := x + 1 end; proc p(val x) is write x + 1; call q(); write x + 1 end;
     x := 5; write x + 1; call p(2); write x + 1",
    // An operand is read before the call that changes it.
    "fun f() { g := 7; return 1 } g := 1; x := g + f(); g := 2; y := f() + g; g := 3;
     if g < f() + 3 then write g; g := 4; write id(g) + f(), x, y; fun id(a) { return a }",
    // A call that a test may skip.
    "fun f() { g := 7; write a * b; return 1 } g := 1; if a > 2 and f() > 0 then skip; write g, a * b;
     g := 2; x := (a > 2 or f() > 0); write g; g := 3; if false and f() = 1 then skip; write g",
    // Calls in the tests of loops.
    "fun next() { i := i + 1; return i } i := 0; while next() < 3 do (if i = 1 then continue; write i);
     repeat write i until next() > 5; for (j := next(); j < next() and j < 9; j := j + next()) skip",
    // A function that ends without a value, and one whose value is dropped.
    "fun f(n) { if n > 2 then return 5; if n > 0 then return } x := f(k); y := f(0); f(3); write x, y",
    // Arrays, and a `read` with a call in the middle.
    "int A[4]; fun f(n) { int B[2]; B[0] := n; A[1] := x; if n > 0 then f(n - 1); return B[0] * 0 }
     x := 1; read x, A[f(x)], y; A[0] += f(1); A[f(0)] := y; write A[0], x",
    // Mutual recursion that counts without end, and a procedure that never returns.
    "fun even(n) { c := c + 1; if n = 0 then return 1; return odd(n - 1) }
     fun odd(n) { if n = 0 then return 0; return even(n - 1) } proc spin(val n) is write g; call spin(n + 1) end;
     c := 0; g := 1; write even(k); if k > 4 then call spin(c); g := 2",
    // In IMP a parameter may be both a value and a result.
    "procedure inc(a; a) begin t := t + 1; a := a + t end; x := 1; inc(x; x); inc(x; y); write y",
];

/// Shows `check` the traps, and those of `count` random programs that have procedures.
fn for_programs(count: u64, mut check: impl FnMut(&Ast, u64)) {
    for (source, seed) in TRAPS.iter().flat_map(|source| (0..12).map(move |seed| (source, seed))) {
        check(
            &parse(source, Bodies::default()).unwrap_or_else(|it| panic!("{it} in {source}")),
            seed,
        );
    }
    for_seeds(count, |rng| {
        let seed = rng.u64(..);
        if let Ok(Unit::While(ast)) = Unit::parse(&whilec::fuzz::generate(seed), Bodies::default())
            && ast.has_procedures()
        {
            check(&ast, seed);
        }
    });
}

fn request(analysis: AnalysisKind, k: usize, solver: Option<Solver>) -> Request {
    let mut request = Request::new(analysis);
    (request.context, request.solver, request.start_values) = (k, solver, StartValues::Nac);
    request
}

fn members(fact: &Fact) -> BTreeSet<String> {
    fact.members().into_iter().collect()
}

/// Tests the tables of one analysis against one run.
struct Judge<'t> {
    tables: &'t Tables,
    k: usize,
    program: &'t str,
    claims: usize,
}

impl Judge<'_> {
    /// Shows `holds` the fact in the context of `visit`, and then the join over all contexts.
    fn check(&mut self, visit: &Visit, holds: impl Fn(&BTreeSet<String>) -> Result<usize, String>) {
        let (label, context) =
            (visit.label, &visit.calls[visit.calls.len().saturating_sub(self.k)..]);
        let place =
            || format!("{:?} at {label} {context:?} of\n{}", self.tables.analysis, self.program);
        let row = &self.tables.rows[self.tables.rows.partition_point(|row| row.label < label)];
        let found = row.contexts.iter().find(|it| it.context == context);
        for facts in [&found.unwrap_or_else(|| panic!("no context: {}", place())).facts, &row.facts]
        {
            let fact = if visit.is_exit { &facts.exit } else { &facts.entry };
            assert_ne!(*fact, Fact::Unreachable, "{}", place());
            let verdict = holds(&members(fact));
            self.claims +=
                verdict.unwrap_or_else(|why| panic!("{fact} is wrong on {why}: {}", place()));
        }
    }

    fn run(&mut self, trace: &Trace) {
        match self.tables.analysis {
            ReachingDefinitions => self.last_assignments_reach(trace),
            LiveVariables => self.what_is_read_later_is_live(trace),
            AvailableExpressions => self.expressions_are_computed(trace.events.iter()),
            VeryBusyExpressions if trace.has_finished => {
                self.expressions_are_computed(trace.events.iter().rev());
            }
            VeryBusyExpressions => {}
            _ => self.values_are_described(trace),
        }
    }

    fn last_assignments_reach(&mut self, trace: &Trace) {
        let mut last = HashMap::new();
        for event in &trace.events {
            match event {
                Event::Write(cell, label) => drop(last.insert(cell.clone(), label)),
                Event::Visit(visit) => {
                    let assigned = last.iter().filter(|(cell, _)| visit.frame.sees(cell));
                    let assigned = assigned.map(|((_, name), label)| format!("({name},{label})"));
                    let others = visit.values.iter().map(|(name, _)| name);
                    let others = others.filter(|name| !last.contains_key(&visit.frame.cell(name)));
                    let due = Vec::from_iter(assigned.chain(others.map(|it| format!("({it},?)"))));
                    self.check(visit, |fact| all(&due, |it| fact.contains(*it)));
                }
                _ => {}
            }
        }
    }

    fn what_is_read_later_is_live(&mut self, trace: &Trace) {
        let mut needed = HashSet::new();
        for event in trace.events.iter().rev() {
            match event {
                Event::Read(cell) => drop(needed.insert(cell)),
                Event::Write(cell, _) => drop(needed.remove(cell)),
                Event::Visit(visit) => {
                    let due = || needed.iter().filter(|it| visit.frame.sees(it)).map(|it| &it.1);
                    self.check(visit, |fact| all(due(), |it| fact.contains(*it)));
                }
                Event::Compute(..) => {}
            }
        }
    }

    /// Each expression of a fact is among the `events` so far, with no assignment to it since.
    fn expressions_are_computed<'e>(&mut self, events: impl Iterator<Item = &'e Event>) {
        let mut computed = HashSet::<(&String, &Vec<Cell>)>::new();
        for event in events {
            match event {
                Event::Compute(text, cells) => drop(computed.insert((text, cells))),
                Event::Write(cell, _) => computed.retain(|(_, cells)| !cells.contains(cell)),
                Event::Visit(visit) => {
                    let seen =
                        computed.iter().filter(|it| it.1.iter().all(|it| visit.frame.sees(it)));
                    let texts: HashSet<_> = seen.map(|it| it.0).collect();
                    self.check(visit, |fact| all(fact, |it| texts.contains(*it)));
                }
                Event::Read(_) => {}
            }
        }
    }

    fn values_are_described(&mut self, trace: &Trace) {
        for event in &trace.events {
            let Event::Visit(visit) = event else { continue };
            self.check(visit, |fact| {
                let claims: HashMap<_, _> =
                    fact.iter().filter_map(|it| it.split_once('=')).collect();
                all(&visit.values, |(name, value)| describes(claims[name.as_str()], value))?;
                let is_telling =
                    |name: &str| !["NAC", "{-, 0, +}", "[-inf, +inf]"].contains(&claims[name]);
                Ok(visit.values.iter().filter(|(name, _)| is_telling(name)).count())
            });
        }
    }
}

/// The number of `claims`, or the first that does not hold.
fn all<T: std::fmt::Debug>(
    claims: impl IntoIterator<Item = T>,
    holds: impl Fn(&T) -> bool,
) -> Result<usize, String> {
    let mut claims = claims.into_iter();
    claims.try_fold(0, |count, it| if holds(&it) { Ok(count + 1) } else { Err(format!("{it:?}")) })
}

/// Whether a constant, a set of signs or a range, as the tables write it, has `value`.
fn describes(claim: &str, value: &Int) -> bool {
    if claim.starts_with('{') {
        return claim.contains(match value.cmp(&Int::from(0)) {
            Ordering::Less => '-',
            Ordering::Equal => '0',
            Ordering::Greater => '+',
        });
    }
    let Some((low, rest)) = claim.strip_prefix('[').and_then(|it| it.split_once(", ")) else {
        return claim == "NAC" || claim == value.to_string();
    };
    let (high, exception) = rest.split_once(']').unwrap();
    let bound = |text: &str| text.parse::<Int>().unwrap();
    (low == "-inf" || bound(low) <= *value)
        && (high == "+inf" || *value <= bound(high))
        && (exception.is_empty() || !value.is_zero())
}

/// Judges each analysis, with the length of call strings and the solver that a seed picks.
fn judge_all<P: std::fmt::Display>(
    count: u64,
    prepare: impl Fn(&Ast) -> P,
    tabulate: fn(&P, &Request) -> Result<Tables, Refusal>,
    run: fn(&P, u64) -> Trace,
) {
    let mut claims = HashMap::<AnalysisKind, usize>::new();
    for_programs(count, |ast, seed| {
        let program = prepare(ast);
        let (text, k) = (program.to_string(), (seed % 3) as usize);
        let traces = [0, 1, 2].map(|index| run(&program, seed.wrapping_mul(3).wrapping_add(index)));
        for &analysis in AnalysisKind::ALL {
            let last = if BIT_VECTORS.contains(&analysis) { Solver::Mop } else { Solver::Kleene };
            let solvers = [None, Some(Solver::Worklist), Some(Solver::RoundRobin), Some(last)];
            let tables =
                match tabulate(&program, &request(analysis, k, solvers[(seed / 3 % 4) as usize])) {
                    Err(Refusal::TooManyFacts { .. }) => continue,
                    Err(Refusal::TooManySteps { solver: Solver::Kleene, .. }) => continue,
                    answer => answer.unwrap_or_else(|refusal| panic!("{refusal} for\n{text}")),
                };
            let mut judge = Judge { tables: &tables, k, program: &text, claims: 0 };
            traces.iter().for_each(|trace| judge.run(trace));
            *claims.entry(analysis).or_default() += judge.claims;
        }
    });
    assert!(AnalysisKind::ALL.iter().all(|analysis| claims[analysis] > 1000), "{claims:?}");
}

#[test]
fn the_tables_of_source_hold_in_real_runs() {
    judge_all(250, Ast::clone, Tables::of_source, trace::of_source);
}

#[test]
fn the_tables_of_the_ir_hold_in_real_runs() {
    judge_all(120, lower, Tables::of_ir, trace::of_ir);
}

/// Asserts that `fine` knows all that `coarse` does, and tells whether it knows more.
fn knows_more(analysis: AnalysisKind, fine: &Sides, coarse: &Sides) -> bool {
    for (fine, coarse) in [(&fine.entry, &coarse.entry), (&fine.exit, &coarse.exit)] {
        let (fewer, more) = match analysis {
            ReachingDefinitions | LiveVariables => (fine, coarse),
            _ => (coarse, fine),
        };
        assert!(members(fewer).is_subset(&members(more)), "{analysis:?}: {fine} against {coarse}");
    }
    fine != coarse
}

#[test]
fn a_longer_call_string_never_loses_precision_in_a_distributive_analysis() {
    let mut gains = HashMap::<_, usize>::new();
    for_programs(400, |ast, seed| {
        let (analysis, k) = (BIT_VECTORS[(seed % 4) as usize], (seed / 4 % 3) as usize);
        let [coarse, fine] =
            [k, k + 1].map(|k| Tables::of_source(ast, &request(analysis, k, None)));
        for (fine, coarse) in fine.unwrap().rows.iter().zip(&coarse.unwrap().rows) {
            let gain = knows_more(analysis, &fine.facts, &coarse.facts);
            *gains.entry(analysis).or_default() += usize::from(gain);
            for long in &fine.contexts {
                let suffix = &long.context[long.context.len().saturating_sub(k)..];
                let short = coarse.contexts.iter().find(|it| it.context == suffix).unwrap();
                knows_more(analysis, &long.facts, &short.facts);
            }
        }
    });
    assert!(gains.values().all(|&count| count > 0), "{gains:?}");
}

#[test]
fn the_iterative_solvers_agree_in_every_context() {
    for_programs(100, |ast, seed| {
        let (analysis, k) = (AnalysisKind::ALL[(seed % 5) as usize], (seed % 3) as usize);
        let contexts = |solver| {
            let rows = Tables::of_source(ast, &request(analysis, k, solver)).unwrap().rows;
            Vec::from_iter(rows.into_iter().map(|row| row.contexts))
        };
        let expected = contexts(None);
        for solver in [Solver::Worklist, Solver::RoundRobin, Solver::Kleene] {
            assert!(contexts(Some(solver)) == expected, "{analysis:?} by {solver:?} in\n{ast}");
        }
    });
}

#[test]
fn without_recursion_the_meet_over_valid_paths_is_what_whole_call_strings_give() {
    let mut compared = 0;
    for_programs(200, |ast, seed| {
        let program = lower(ast);
        let calls = CallGraph::of(&program);
        let mut bodies = program.bodies();
        if bodies.any(|(body, _)| calls.is_recursive(body)) {
            return;
        }
        let analysis = BIT_VECTORS[(seed % 4) as usize];
        let whole = Tables::of_source(ast, &request(analysis, usize::MAX, None));
        let paths = Tables::of_source(ast, &request(analysis, 0, Some(Solver::Mop)));
        let (Ok(whole), Ok(paths)) = (whole, paths) else { return };
        for (whole, paths) in whole.rows.iter().zip(&paths.rows) {
            assert_eq!(whole.facts, paths.facts, "{analysis:?} at {} of\n{ast}", whole.label);
        }
        compared += 1;
    });
    assert!(compared > 60, "only {compared} programs were compared");
}
