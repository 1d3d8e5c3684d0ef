//! The operational semantics, and its agreement with the lowered program.

use whilec::frontend::semantics::{Machine, run};
use whilec::frontend::{Bodies, Labelled, lower, parse};
use whilec::ir::interpret::Executable;
use whilec::ir::run::{Ending, Limits, MemoryConsole};
use whilec::ir::{Int, verify};

use super::forms::behaviour;
use super::parsed;
use super::speller::{Style, spell};

const FACTORIAL: &str = "[y:=x]1; [z:=1]2; while [y>1]3 do ([z:=z*y]4; [y:=y-1]5); [y:=0]6";

fn bounded(fuel: u64) -> Limits {
    let mut limits = Limits::default();
    (limits.fuel, limits.detect_cycles, limits.meter_big_integers) = (Some(fuel), true, true);
    limits
}

fn ending(source: &str, input: &[i64], limits: &Limits) -> Ending {
    let mut console = MemoryConsole::new(input.iter().map(|&value| Int::from(value)));
    run(&parsed(source), &[], &mut console, limits).ending
}

#[test]
fn the_derivation_of_the_factorial() {
    let ast = parsed(FACTORIAL);
    let start = [(ast.symbols().lookup("x").unwrap(), Int::from(3))];
    let mut machine = Machine::new(&ast, &start, &Limits::default());
    let mut lines = vec![machine.to_string()];
    while machine.next_statement().is_some() {
        machine.step(&mut MemoryConsole::default());
        lines.push(machine.to_string());
    }
    assert_eq!(lines.len(), 11);
    assert_eq!(lines[9..], ["⟨y := 0, [x ↦ 3, y ↦ 1, z ↦ 6]⟩", "[x ↦ 3, y ↦ 0, z ↦ 6]"]);
}

#[test]
fn the_flow_of_a_labelled_program() {
    let ast = parsed("[z:=1]2; while [x>0]1 do (if [x>5]4 then [z:=z*y]7; [x:=x-1]3)");
    let graph = Labelled::new(&ast);
    let flow: Vec<_> = graph.flow().iter().map(|(from, to)| format!("{from}{to}")).collect();
    assert_eq!(flow, ["14", "21", "31", "43", "47", "73"]);
    assert_eq!(format!("{} {:?}", graph.init(), graph.finals()), "2 [1]");
}

#[test]
fn the_factorial_lowers_without_waste() {
    let expected = "b0:\n  y = x\n  z = 1\n  goto b1\nb1:\n  if y > 1 goto b2 else b3\n\
                    b2:\n  z = z * y\n  y = y - 1\n  goto b1\nb3:\n  y = 0\n  return x, y, z\n";
    assert_eq!(lower(&parsed(FACTORIAL)).to_string(), expected);
}

#[test]
fn a_state_that_repeats_never_ends() {
    let limits = bounded(10_000);
    assert_eq!(ending("while true do skip", &[], &limits), Ending::Never { period: 0 });
    let wheel = "while true do (x := (x + 1) % 3; write x; write 0)";
    assert_eq!(ending(wheel, &[], &limits), Ending::Never { period: 6 });
    assert_eq!(ending("while true do x := x + 1", &[], &limits), Ending::OutOfFuel);
    assert!(matches!(ending("while true do read x", &[0; 50], &limits), Ending::BadInput(..)));
}

#[test]
fn fuel_bounds_steps_and_big_integers() {
    let mut exact = Limits::default();
    exact.fuel = Some(2);
    assert_eq!(ending("skip; skip", &[], &exact), Ending::Finished(Vec::new()));
    assert_eq!(ending("skip; skip; skip", &[], &exact), Ending::OutOfFuel);

    let squares = "x := 3; while true do x := x * x";
    assert_eq!(ending(squares, &[], &bounded(1000)), Ending::OutOfFuel);
    (exact.fuel, exact.max_bits) = (None, 200);
    assert!(matches!(ending(squares, &[], &exact), Ending::TooLarge(_)));
}

#[test]
fn lowering_keeps_behaviour_and_counts() {
    let mut conclusive = 0;
    for seed in 0..1000 {
        let ast = parse(&spell(seed, Style::Closed, false).0, Bodies::Single).unwrap();
        let program = lower(&ast);
        verify(&program).unwrap();
        let start: Vec<_> = ast.symbols().vars().zip((-2..).map(Int::from)).collect();
        let mut before = MemoryConsole::new((1..9).map(Int::from));
        let mut after = before.clone();
        let source = run(&ast, &start, &mut before, &bounded(2000));
        if matches!(source.ending, Ending::OutOfFuel | Ending::Never { .. }) {
            continue;
        }
        let ir = Executable::new(&program).run(&start, &mut after, &bounded(20_000));
        assert_eq!((&source.ending, before), (&ir.ending, after), "{ast}");
        if let Ending::Finished(_) = source.ending {
            assert_eq!(source.counts.operations, ir.counts.operations, "{ast}");
            assert_eq!(source.counts.copies, ir.counts.copies, "{ast}");
            conclusive += 1;
        }
    }
    assert!(conclusive > 300, "only {conclusive} runs finished");
}

#[test]
fn cycles_are_found_through_calls_and_arrays() {
    let counts = "fun count(n) { var i; int T[2]; while i < n do (i++; T[0]++); return i }";
    for (source, period) in [
        (format!("{counts} while true do write count(40) + count(9)"), 1),
        (
            format!(
                "{counts} fun spin() {{ repeat write 1; write 2 until count(3) = 0 }} x := 1 + spin()"
            ),
            2,
        ),
        ("int A[3]; while true do (A[1] := (A[1] + 1) % 5; write 0)".to_owned(), 5),
        ("while true do (int A[3]; A[1] := 7; write 0; int A[1])".to_owned(), 1),
    ] {
        assert_eq!(ending(&source, &[], &bounded(100_000)), Ending::Never { period }, "{source}");
    }
}

#[test]
fn a_state_that_differs_only_in_an_array_or_a_caller_is_no_cycle() {
    for source in [
        "int A[2]; while A[1] < 300 do A[1]++",
        "proc p() is A[0]++ end; int A[1]; while A[0] < 300 do call p()",
        "proc p() is int T[1]; while T[0] < 300 do T[0]++ end; call p()",
        "proc idle() is while false do skip end; proc p(val n) is if n > 0 then (idle(); p(n - 1); idle()) end; p(300)",
        "proc p() is while g < 1 do g++; g := 0 end; p(); p(); p(); p(); p(); p(); p(); p(); p()",
        "fun f() { repeat skip until true; return 1 } x := f() + f() + f() + f() + f() + f()",
    ] {
        assert!(matches!(ending(source, &[], &bounded(100_000)), Ending::Finished(_)), "{source}");
    }
    let deeper = "proc p() is while true do call p() end; call p()";
    assert_eq!(ending(deeper, &[], &bounded(10_000)), Ending::OutOfFuel);
}

#[test]
fn depth_and_cells_are_limited() {
    let mut limits = Limits::default();
    (limits.max_depth, limits.max_cells) = (100, 10_000);
    let down = "fun f(n) { if n > 1 then return f(n - 1) + 1; return 1 }";
    for (source, expected) in [
        (format!("{down} write f(100)"), "100"),
        (format!("{down} write f(101)"), "TooDeep"),
        ("int A[1000000000000000000000000]".to_owned(), "OutOfMemory"),
        ("int A[6000]; int B[6000]".to_owned(), "OutOfMemory"),
        (
            "proc p() is int T[6000] end; for i := 1 to 9 do (int A[3000]; p()); write i"
                .to_owned(),
            "10",
        ),
        ("proc p() is int T[600]; p() end; p()".to_owned(), "OutOfMemory"),
    ] {
        assert_eq!(behaviour(&source, &[], &limits), expected, "{source}");
    }
    let big = "x := 3; for i := 1 to 15 do x *= x;";
    for hoard in [
        "int A[99]; for i := 0 to 98 do A[i] := x + i",
        "proc p(val n) is p(n + 1) end; p(x)",
        "fun f() { return (x + 1) + f() } f()",
    ] {
        assert!(
            matches!(ending(&format!("{big} {hoard}"), &[], &limits), Ending::OutOfMemory(_)),
            "{hoard}"
        );
    }
}
