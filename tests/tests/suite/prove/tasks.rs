//! The verifier and the comparison, on questions with known answers and on random ones.

use rayon::prelude::*;
use whilec::proof::{CheckKind, Prover, verify};
use whilec_tests::assertions::{failure, try_assertions};
use whilec_tests::tasks::{Answer, Task};
use whilec_tests::{load, parse, root};

/// Each task of `set` gets its right answer, except the `undecided` ones.
#[track_caller]
fn assert_decided(set: &str, undecided: &[&str]) {
    let tasks = Task::all_in(set);
    let judge = |task: &Task| (task.name.clone(), task.answer(), task.verdict);
    let wrong: Vec<_> = tasks.par_iter().map(judge).filter(|it| it.1 != it.2).collect();
    assert!(wrong.iter().all(|it| it.1 == Answer::Unknown), "{wrong:?}");
    assert_eq!(Vec::from_iter(wrong.iter().map(|it| &*it.0)), undecided);
}

#[test]
fn each_task_gets_its_verdict() {
    assert_decided("tasks", &[]);
    assert_decided(
        "fresh-tasks",
        &["one-key-opens", "halvings-exceed-their-bound", "right-child-is-missing"],
    );
}

#[test]
fn each_pair_gets_its_verdict() {
    assert_decided("pairs", &[]);
    let undecided = [
        "lattice-paths-rearranged",
        "leap-test-by-sixteen",
        "checksum-reduced-too-late",
        "hailstone-with-a-shortcut",
    ];
    assert_decided("fresh-pairs", &undecided);
}

#[test]
fn the_indices_of_the_sorts_and_searches_are_proved() {
    let sorts = ["bubble-sort", "heapsort", "insertion-sort", "merge-sort", "quicksort"];
    for name in sorts.into_iter().chain(["binary-search", "linear-search"]) {
        let (_, unit) = load(&root().join(format!("examples/{name}.while")));
        let verification = verify(Prover::new(), &unit);
        assert!(verification.judgements.iter().any(|it| it.check.kind == CheckKind::Index));
        assert!(verification.is_complete(), "{name}");
    }
}

#[test]
fn each_check_has_a_verdict_of_its_own() {
    let unit = parse("read a, b; assume a > 0; write 9 / a; write 9 / (b - 7); assert b != 7");
    let verification = verify(Prover::new(), &unit);
    let [(check, input)] = Vec::from_iter(verification.refutations())[..] else { panic!() };
    assert_eq!((check, input.reads()[1].to_i64()), (verification.judgements[1].check, Some(7)));
    assert_eq!(failure(&unit, input, None), Some(check));
}

/// A run that contradicts a verdict makes `try_assertions` panic.
#[test]
fn no_run_contradicts_a_verdict_on_a_random_program() {
    let answers: Vec<Answer> = (0..300).map(try_assertions).collect();
    let count = |answer| answers.iter().filter(|&&it| it == answer).count();
    assert!(count(Answer::Proved) >= 60 && count(Answer::Refuted) >= 60, "{answers:?}");
    assert!(count(Answer::Unknown) <= 6, "{answers:?}");
}
