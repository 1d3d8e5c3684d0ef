//! A short seeded share of fuzzing.

use whilec::fuzz::Fuzzer;
use whilec::passes::all_passes;

#[test]
fn random_programs_pass_and_reach_every_pass() {
    let summary = Fuzzer::new().run(2024, 1500);
    if let Some(failure) = summary.failure {
        panic!("{}\n{:?}\n{}", failure.error, failure.pipeline, failure.source.text());
    }
    assert_eq!(summary.programs, 1500);
    assert!(summary.evidence.agreed * 10 >= summary.evidence.runs() * 9, "{:?}", summary.evidence);
    assert!(summary.round_trips >= 1000, "{} round trips", summary.round_trips);
    for pass in all_passes() {
        let activity = summary.passes.iter().find(|activity| activity.pass == pass.name());
        assert!(activity.is_some_and(|it| it.changed >= 5), "{}: {activity:?}", pass.name());
    }
}
