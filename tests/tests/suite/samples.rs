//! The examples and the realistic programs print their right answers, however they are run.

use std::fs;

use whilec::Language;
use whilec_tests::{Sample, run_with_input, whilec};

const LEVELS: [&str; 3] = ["-O0", "-O1", "-O"];

fn samples() -> impl Iterator<Item = Sample> {
    ["examples", "tests/programs"].into_iter().flat_map(Sample::all_in)
}

fn check(sample: &Sample, flags: &[&str]) {
    let (name, wanted) = (sample.name(), sample.output());
    assert!(!wanted.is_empty(), "{name} has no `// output:` comment");
    let run = sample.run(flags);
    let messages = String::from_utf8_lossy(&run.stderr);
    assert!(run.status.success(), "{name} with {flags:?}: {messages}");
    assert_eq!(String::from_utf8_lossy(&run.stdout), wanted, "{name} with {flags:?}");
}

#[test]
fn under_the_operational_semantics() {
    for sample in samples().filter(|sample| Language::of(&sample.path) == Language::While) {
        check(&sample, &["--engine", "source"]);
    }
}

#[test]
fn interpreted_at_every_level() {
    for sample in samples() {
        for level in LEVELS {
            check(&sample, &[level, "--engine", "ir"]);
        }
    }
}

// The test above has validated these compilations, so the next two need not.

#[test]
fn as_machine_code_at_every_level() {
    for sample in samples() {
        for level in LEVELS {
            check(&sample, &[level, "--no-validate", "--engine", "native"]);
        }
    }
}

#[test]
fn printed_as_while_at_every_level() {
    let folder = tempfile::tempdir().unwrap();
    for sample in samples() {
        for level in LEVELS {
            let mut command = whilec();
            command.args([level, "--no-validate", "--emit", "while"]).arg(&sample.path);
            let printed = run_with_input(&mut command, "").unwrap();
            let messages = String::from_utf8_lossy(&printed.stderr);
            assert!(printed.status.success(), "{} with {level}: {messages}", sample.name());

            let path = folder.path().join(format!("{}{level}.while", sample.name()));
            fs::write(&path, printed.stdout).unwrap();
            // The run is still the one that the source describes.
            check(&Sample { path, text: sample.text.clone() }, &["--engine", "source"]);
        }
    }
}
