//! The examples and the realistic programs print their right answers, however they are run.

use whilec_tests::Sample;

const WAYS_TO_RUN: [&[&str]; 3] = [&["-O0", "--engine", "ir"], &["-O1"], &["-O"]];

fn check_folder(folder: &str) {
    for sample in Sample::all_in(folder) {
        let (name, wanted) = (sample.name(), sample.output());
        assert!(!wanted.is_empty(), "{name} has no `// output:` comment");
        for flags in WAYS_TO_RUN {
            let run = sample.run(flags);
            let messages = String::from_utf8_lossy(&run.stderr);
            assert!(run.status.success(), "{name} with {flags:?}: {messages}");
            assert_eq!(String::from_utf8_lossy(&run.stdout), wanted, "{name} with {flags:?}");
        }
    }
}

#[test]
fn examples() {
    check_folder("examples");
}

#[test]
fn realistic_programs() {
    check_folder("tests/programs");
}
