//! Tests the tester: the fuzzer must catch passes that are subtly wrong, and only those.
//!
//! With `--nocapture`, it prints how many programs each one took, and what they were shrunk to.

mod folding;
mod memory;
mod misconduct;
mod motion;
mod reuse;

use whilec::Compiler;
use whilec::difftest::{Culprit, Fault};
use whilec::fuzz::Fuzzer;
use whilec::ir::Program;
use whilec::passes::{Pass, Pipeline, Remarks, find_pass};
use whilec::proof::Prover;

const SEEDS: [u64; 3] = [1, 2, 3];
const MAX_PROGRAMS: u64 = 20_000;
const MAX_STATEMENTS: usize = 6;

/// A transformation that has its flaw if the flag is set, and is sound otherwise.
type Rewrite = fn(&mut Program, bool);

struct Suspect {
    rewrite: Rewrite,
    is_flawed: bool,
}

impl Pass for Suspect {
    fn name(&self) -> &str {
        "suspect"
    }

    fn handles_every_op(&self) -> bool {
        true
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let before = program.to_string();
        (self.rewrite)(program, self.is_flawed);
        remarks.tidied("programs rewritten", usize::from(program.to_string() != before));
    }
}

/// `pass` between passes that are not to blame.
fn among_innocents(pass: impl Pass + 'static) -> Pipeline {
    let builtin = |name| find_pass(name).unwrap();
    let first = Pipeline::new().then_shared(builtin("simplify-cfg"));
    first.then(pass).then_shared(builtin("dce")).then_shared(builtin("simplify-cfg"))
}

fn assert_caught(name: &str, rewrite: Rewrite) {
    let pipeline = among_innocents(Suspect { rewrite, is_flawed: true });
    let fuzzer = Fuzzer::for_pipeline(pipeline.clone());
    for seed in SEEDS {
        let summary = fuzzer.run(seed, MAX_PROGRAMS);
        let failure = summary.failure.unwrap_or_else(|| panic!("seed {seed} misses it"));
        let text = failure.source.text();
        println!("{name}, seed {seed}: {} programs, {text:?}", summary.programs);
        assert_eq!(failure.error.culprit, Culprit::Pass("suspect".into()), "{text}");
        assert!(matches!(*failure.error.fault, Fault::Behaviour(_)), "{}", failure.error);
        assert!(failure.statements <= MAX_STATEMENTS, "seed {seed} leaves\n{text}");

        let replayed =
            Fuzzer::for_pipeline(failure.pipeline).run_on(&failure.source, &failure.input);
        assert_eq!(replayed.failure.map(|again| again.error.culprit), Some(failure.error.culprit));
    }
    let sound = among_innocents(Suspect { rewrite, is_flawed: false });
    let false_alarm = Fuzzer::for_pipeline(sound).run(0, 100).failure;
    assert!(false_alarm.is_none(), "{false_alarm:#?}");
}

/// Validation must refuse what the flawed `rewrite` makes of `text`, and accept the sound one.
fn assert_refused(rewrite: Rewrite, text: &str) {
    let unit = whilec_tests::parse(text);
    let compile =
        |is_flawed| Compiler::new(among_innocents(Suspect { rewrite, is_flawed })).compile(&unit);
    assert_eq!(compile(true).unwrap_err().culprit, Culprit::Pass("suspect".into()));
    assert!(compile(false).unwrap().evidence.unwrap().agreed > 0);
}

/// The prover alone must refute what the flawed `rewrite` makes of `text`, and prove the sound one.
fn assert_refuted(rewrite: Rewrite, text: &str) {
    let compile = |is_flawed| {
        let compiler = Compiler::new(among_innocents(Suspect { rewrite, is_flawed }));
        compiler.validating(false).proving(Prover::new()).compile(&whilec_tests::parse(text))
    };
    assert_eq!(compile(true).unwrap_err().culprit, Culprit::Pass("suspect".into()));
    assert!(compile(false).unwrap().proofs.unwrap().is_complete());
}

/// A test for each flaw, with a program on which it shows.
macro_rules! flaws {
    ($($module:ident :: $name:ident: $text:expr,)*) => {$(
        #[test]
        fn $name() {
            assert_refused($module::$name, $text);
            assert_refuted($module::$name, $text);
            assert_caught(stringify!($name), $module::$name);
        }
    )*};
}

flaws! {
    folding::inputs_are_undef: "if c > 0 then x := 1; write x + 1",
    folding::floor_division: "x := -7; write x / 2",
    folding::wrapping_arithmetic: "x := 9223372036854775807; write x + 1",
    folding::x_over_x_is_one: "write x / x",
    folding::wrong_arm_when_equal: "x := 3; if x <= 3 then write 1",
    folding::halving_then_doubling_cancels: "write x / 2 * 2",
    reuse::availability_by_union: "if c > 0 then x := a + b; y := a + b",
    reuse::assignment_keeps_its_own_expression: "a := a + b; c := a + b",
    reuse::copy_outlives_its_source: "b := a; a := a + 5; write b",
    reuse::subtraction_commutes: "x := a - b; y := b - a",
    motion::dead_division_is_dropped: "x := 5 / d; x := 1",
    motion::dead_read_is_dropped: "read x; read x; write x",
    motion::division_is_hoisted: "i := 0; while i < n % 3 do (z := 7 / d; i := i + 1)",
    motion::empty_endless_loop_is_removed: "while x = 1 do skip",
    motion::read_overtakes_write: "write 1; read x",
    memory::store_is_forgotten: "proc p() is write g end; g := 1; call p(); g := 2",
    memory::load_overtakes_call: "proc p() is g := g + 1 end; call p(); write g",
    memory::calls_are_swapped: "proc p(val n) is write n end; call p(1); call p(2)",
    memory::failing_index_is_dropped: "int A[2]; x := A[i]; write 1",
    memory::assertion_is_dropped: "assert x != 0",
}
