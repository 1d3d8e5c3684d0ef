//! The labelled flow graph of arrays, assertions, the loops and calls, and the tables made from it.

use whilec::frontend::Labelled;
use whilec::ir::Location;
use whilec::ir::flow::FlowGraph;
use whilec::tables::{AnalysisKind, Format, Request, Solver, Tables};

use super::parsed;

/// As in `1: 12 21 23, final 3`.
fn flow(graph: &Labelled) -> String {
    let edges: Vec<_> = graph.flow().iter().map(|(from, to)| format!("{from}{to}")).collect();
    let finals: Vec<_> = graph.finals().iter().map(ToString::to_string).collect();
    format!("{}: {}, final {}", graph.init(), edges.join(" "), finals.join(" "))
}

/// The fact at the entry of each label.
fn entries(analysis: AnalysisKind, source: &str) -> Vec<String> {
    let tables = Tables::of_source(&parsed(source), &Request::new(analysis)).unwrap();
    tables.rows.iter().map(|row| row.facts.entry.to_string()).collect()
}

#[test]
fn the_flow_of_the_loops() {
    for (source, expected) in [
        (
            "for (i := 0; i < n; i++) (if i = 2 then continue; break)",
            "1: 12 24 32 45 46 53, final 2 6",
        ),
        ("for i := 1 to n do skip; skip", "1: 12 23 25 34 42, final 5"),
        ("repeat repeat skip until a > 0; continue until b > 0", "1: 12 21 23 34 41, final 4"),
        ("skip; do (break; skip) while a > 0; assert a > 0", "1: 12 25 34 42 45, final 5"),
    ] {
        assert_eq!(flow(&Labelled::new(&parsed(source))), expected, "{source}");
    }
}

#[test]
fn an_array_is_a_variable_that_a_store_uses_and_defines() {
    let source = "int A[n]; A[i] := x; read j, A[j]; write A[0]";
    assert_eq!(
        entries(AnalysisKind::LiveVariables, source),
        ["{i, n, x}", "{A, i, x}", "{A}", "{A}"]
    );
    assert!(entries(AnalysisKind::ReachingDefinitions, source)[2].starts_with("{(A,2), "));
}

#[test]
fn elements_and_choices_are_never_available_or_constant() {
    let source = "int A[2]; x := A[i + 1] * 2; y := nondet() - (i < 1); skip";
    assert_eq!(entries(AnalysisKind::AvailableExpressions, source)[3], "{i + 1}");
    assert_eq!(entries(AnalysisKind::VeryBusyExpressions, source)[0], "{i + 1}");
    assert_eq!(
        entries(AnalysisKind::VeryBusyExpressions, "int A[2]; read A[j + 1], i, A[i + 1]")[1],
        "{j + 1}"
    );
    let constants =
        entries(AnalysisKind::ConstantPropagation, "int A[1]; x := A[0]; y := nondet(); skip");
    assert_eq!(constants[3], "{A=NAC, x=NAC, y=NAC}");
}

#[test]
fn ranges_learn_from_assertions_and_from_the_way_out_of_a_loop() {
    let ranges = |source| entries(AnalysisKind::Ranges, source);
    assert_eq!(ranges("assume x > 0; assert x < 9; skip")[2], "{x=[1, 8]}");
    assert_eq!(ranges("x := 0; repeat x++ until x >= 9")[1], "{x=[0, 8]}");
    assert_eq!(ranges("x := 0; do x++ while x < 9; skip")[3], "{x=[9, 9]}");
    assert_eq!(ranges("x := 1; if x < nondet() then skip else skip")[2..], ["{x=[1, 1]}"; 2]);
}

#[test]
fn every_solver_and_format_takes_every_form() {
    let ast = parsed(
        "int A[n]; assume n > 0; for i := 0 to 2 do (if nondet then continue; A[i] += i * 2; break; skip);
         repeat read A[0] until A[0] > n - 1; assert (n > 0) + 1 = 2",
    );
    for &analysis in AnalysisKind::ALL {
        let mut request = Request::new(analysis);
        let solution = Tables::of_source(&ast, &request).unwrap();
        (request.kill_gen, request.equations, request.steps) = (true, true, true);
        for solver in [Solver::Worklist, Solver::RoundRobin, Solver::Kleene] {
            request.solver = Some(solver);
            let tables = Tables::of_source(&ast, &request).unwrap();
            assert!(
                tables.rows.iter().zip(&solution.rows).all(|(a, b)| a.facts == b.facts),
                "{analysis:?} {solver:?}"
            );
            for format in [Format::Text, Format::Json, Format::Markdown, Format::Latex, Format::Dot]
            {
                assert!(tables.display(format).to_string().contains("continue"));
            }
        }
    }
}

#[test]
fn a_call_stands_for_the_globals_that_it_can_reach() {
    let ast = parsed(
        "fun get() { return g } proc set(val a, res r) is if a > 0 then return; h := get() end;
         call set(h + 1, x); y := (h + 1) * (g + 1) * f(); fun f() { var t; call set(1, t) }",
    );
    let mut lines = Vec::new();
    for (_, graph) in Labelled::bodies(&ast) {
        for block in graph.blocks_by_label() {
            let (at, name) = (Location::new(block, 0), |var| ast.symbols().show(var));
            let mut line = format!("{} {}:", graph.label(block), graph.text(block));
            graph.for_each_use(at, |var| line += &format!(" {}", name(var)));
            graph.for_each_computed(at, |term| line += &format!(" ({})", graph.term_text(term)));
            graph.for_each_def(at, |var, _| line += &format!(" ->{}", name(var)));
            let next =
                graph.successors(block).iter().map(|&it| format!(", to {}", graph.label(it)));
            lines.push(line + &next.collect::<String>());
        }
    }
    insta::assert_snapshot!(lines.join("\n"), @r"
    11 call set(h + 1, x): h h g h (h + 1) ->h, to 12
    12 call set(h + 1, x): ->x, to 13
    13 call f(): h g g h (g + 1) ->h, to 14
    14 call f():, to 15
    15 y := (h + 1) * (g + 1) * f(): g ->y
    1 is:, to 2
    2 return g: g, to 3
    3 end:
    4 is: ->a, to 5
    5 a > 0: a, to 6, to 7
    6 return:, to 10
    7 call get(): g, to 8
    8 call get():, to 9
    9 h := get(): ->h, to 10
    10 end: r
    16 is:, to 17
    17 call set(1, t): g h ->h, to 18
    18 call set(1, t): ->t, to 19
    19 end:
    ");
}
