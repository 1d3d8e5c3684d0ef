//! Proofs of compiles, and of pairs of programs.

mod hints;
mod needles;
mod pairs;
mod tasks;

use whilec::passes::{Level, Pipeline};
use whilec::proof::{Proofs, Prover};
use whilec::{Compiler, Language, Source, Unit, fuzz};
use whilec_tests::mutants::{Fate, try_mutant};
use whilec_tests::workload::Shape;
use whilec_tests::{Sample, load, root};

/// The samples that `docs/proofs.md` names as not proved under `-O`.
const UNPROVED: [&str; 2] = ["loop-at-the-entry.tac", "polynomial-power.tac"];

fn prove(pipeline: Pipeline, unit: &Unit) -> Proofs {
    let compiler = Compiler::new(pipeline).validating(false).proving(Prover::new());
    compiler.compile(unit).unwrap().proofs.unwrap()
}

#[test]
fn the_samples_are_proved() {
    let golden =
        std::fs::read_dir(root().join("tests/golden")).unwrap().map(|it| it.unwrap().path());
    let folders = golden
        .filter(|it| it.is_dir())
        .chain(["examples", "tests/programs"].map(|it| root().join(it)));
    let mut unproved = Vec::new();
    for sample in folders.flat_map(|folder| Sample::all_in(folder.to_str().unwrap())) {
        let proofs = prove(Pipeline::standard(Level::O2), &load(&sample.path).1);
        if let Some((pass, why)) = proofs.unknown().next() {
            println!("{}: {pass}: {}", sample.path.display(), why.obstacle);
            unproved.push(sample.name().to_owned());
        }
    }
    unproved.sort();
    assert_eq!(unproved, UNPROVED);
}

#[test]
fn nearly_all_generated_compiles_are_proved() {
    let summary = fuzz::Fuzzer::for_level(Level::O2).proving(true).run(7, 300);
    assert!(summary.failure.is_none(), "{:#?}", summary.failure);
    assert_eq!(summary.compiles.tried, 300);
    assert!(summary.compiles.proved >= 294, "{:?}", summary.compiles);
}

#[test]
fn every_shape_of_workload_is_proved() {
    for &shape in Shape::all() {
        let source = Source::new("workload", shape.generate(400, 1), Language::While);
        let proofs = prove(
            Pipeline::standard(Level::O2),
            &Unit::parse(&source, Default::default()).unwrap(),
        );
        assert!(!proofs.verdicts.is_empty(), "{shape}");
        assert!(proofs.is_complete(), "{shape}: {:?}", proofs.unknown().collect::<Vec<_>>());
    }
}

/// A false proof makes `try_mutant` panic.
#[test]
fn mutants_are_decided_and_none_falsely() {
    let fates: Vec<Fate> = (0..200).map(try_mutant).collect();
    let count = |fate| fates.iter().filter(|&&it| it == fate).count();
    assert!(count(Fate::Proved) >= 20 && count(Fate::Refuted) >= 80, "{fates:?}");
    assert!(count(Fate::Unknown) <= 10, "{fates:?}");
}
