//! Faults that sampling misses. None may be proved, and those that have an input are refuted.

use whilec::difftest::{Culprit, Input};
use whilec::ir::{Int, Program};
use whilec::passes::{Pass, Pipeline, Remarks};
use whilec::proof::{Obstacle, Prover};
use whilec::{Compiled, Compiler};

use whilec_tests::parse;

/// Puts another program in place of the one that it is given, and does not say so.
struct Replace(&'static str);

impl Pass for Replace {
    fn name(&self) -> &str {
        "replace"
    }

    fn handles_every_op(&self) -> bool {
        true
    }

    fn is_interprocedural(&self) -> bool {
        true
    }

    fn run(&self, program: &mut Program, _: &mut Remarks) {
        *program = parse(self.0).lower();
    }
}

/// Validation must miss the fault, or it would be no needle.
fn compile(before: &str, after: &'static str) -> Result<Compiled, Input> {
    let compiler = Compiler::new(Pipeline::new().then(Replace(after)));
    assert!(compiler.compile(&parse(before)).is_ok());
    compiler.proving(Prover::new()).compile(&parse(before)).map_err(|error| {
        assert_eq!(error.culprit, Culprit::Pass("replace".into()));
        error.fault.difference().unwrap().input.clone()
    })
}

fn obstacle(before: &str, after: &'static str) -> Obstacle {
    let proofs = compile(before, after).unwrap().proofs.unwrap();
    assert!(!proofs.is_complete());
    proofs.unknown().next().unwrap().1.obstacle
}

fn reads(input: &Input) -> Vec<i64> {
    input.reads().iter().filter_map(Int::to_i64).collect()
}

#[test]
fn wrong_on_one_large_value() {
    let input =
        compile("read x; write x", "read x; if x * 3 = 370370367 then write 0 else write x");
    assert_eq!(reads(&input.unwrap_err()), [123_456_789]);
}

#[test]
fn wrong_on_one_line_in_the_plane() {
    let before = "read a, b; if a > 50 and a * 37 + b = 99991 then write 1 else write 0";
    let [a, b] = reads(&compile(before, "read a, b; write 0").unwrap_err())[..] else { panic!() };
    assert_eq!(a * 37 + b, 99991);
}

#[test]
fn wrong_on_the_thousandth_trip() {
    let before = "read n; i := 0; while i < n % 1009 - 8 do i := i + 1; write 0";
    let after = "read n; i := 0; s := 0; while i < n % 1009 - 8 do (i := i + 1; if i = 1000 then s := 1); write s";
    match compile(before, after) {
        Ok(compiled) => assert!(!compiled.proofs.unwrap().is_complete()),
        Err(input) => assert_eq!(reads(&input)[0] % 1009, 1008),
    }
}

#[test]
fn wrong_for_a_negative_dividend() {
    let before = "read x; if 7 * x > -7777 and 7 * x < -7700 then write (x + 1) / 2 else write 0";
    let after = "read x; if 7 * x > -7777 and 7 * x < -7700 then write x / 2 + x % 2 else write 0";
    assert!((-1111..-1100).contains(&reads(&compile(before, after).unwrap_err())[0]));
}

#[test]
fn wrong_only_in_whether_a_loop_ends() {
    let (endless, quick) =
        ("read n; i := 1; while i <= n do i := i - 1; write 1", "read n; write 1");
    for (before, after) in [(endless, quick), (quick, endless)] {
        assert!(reads(&compile(before, after).unwrap_err())[0] >= 1);
    }
    assert!(
        compile("read n; i := 1; while i <= n do i := i + 1; write 1", "read n; write 1")
            .is_ok_and(|it| it.proofs.unwrap().is_complete())
    );
}

#[test]
fn wrong_only_in_whether_a_recursion_ends() {
    let before =
        "fun f(n) { if n = 0 then return 0 else return f(n - 1) }; read n; x := f(n); write 1";
    assert_ne!(obstacle(before, "read n; write 1"), Obstacle::Budget);
}

#[test]
fn wrong_in_one_cell_behind_a_call() {
    let before = "int A[9000]; proc p(val i) is A[i + 77] := 1 end;
                  read i; if i > 0 and i < 8888 then call p(i); write A[8002]";
    assert_eq!(reads(&compile(before, "read i; write 0").unwrap_err()), [7925]);
}
