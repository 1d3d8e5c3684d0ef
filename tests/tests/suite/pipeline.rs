//! What the pipeline saves by caches, by skipping and by threads changes none of its results.

use rayon::ThreadPoolBuilder;
use whilec::ir::cfg::Cfg;
use whilec::ir::{Program, UseCounts};
use whilec::passes::{Level, PassRun, Pipeline, Remark, RemarkKind};
use whilec::{Unit, fuzz};
use whilec_tests::workload::Shape;
use whilec_tests::{Sample, load, parse};

fn programs() -> impl Iterator<Item = Program> {
    let generated = (0..300).map(|seed| Unit::parse(&fuzz::generate(seed), Default::default()));
    let samples = Sample::all_in("tests/programs").into_iter().map(|it| load(&it.path).1);
    generated.map(Result::unwrap).chain(samples).map(|unit| unit.lower())
}

/// For each run of a pass: its counts, those of its remarks that `is_kept`, and its dump.
fn history(pipeline: Pipeline, program: &Program, is_kept: fn(&Remark) -> bool) -> Vec<String> {
    let mut runs = Vec::new();
    let mut note = |run: PassRun| {
        let remarks = Vec::from_iter(run.remarks.messages().iter().filter(|it| is_kept(it)));
        let dump = run.remarks.any_change().then(|| run.program.to_string());
        runs.push(format!("{:?} {:?} {remarks:?} {dump:?}", run.pass, run.remarks.counts()));
        Ok::<(), ()>(())
    };
    pipeline.explained().run_observed(&mut program.clone(), &mut note).unwrap();
    runs
}

#[test]
fn skipping_reaches_what_a_full_rerun_reaches() {
    // A pass that is skipped does not repeat its misses.
    let is_change = |it: &Remark| it.kind == RemarkKind::Changed;
    for program in programs() {
        for pipeline in [Level::O1, Level::O2].map(Pipeline::standard) {
            let full = history(pipeline.clone().rerunning_all(), &program, is_change);
            assert_eq!(history(pipeline, &program, is_change), full, "{program}");
        }
    }
}

#[test]
fn each_cached_analysis_equals_a_fresh_one() {
    let mut check = |run: PassRun| {
        for (_, body) in run.program.bodies() {
            assert_eq!(*body.use_counts(), UseCounts::of(body), "after {:?}", run.pass);
            let [cached, fresh] = [&*body.cfg(), &Cfg::new(body)].map(|cfg| {
                format!("{:?} {:?} {cfg:?}", cfg.dominators(), cfg.post_dominators(body))
            });
            assert_eq!(cached, fresh, "after {:?}", run.pass);
        }
        Ok::<(), ()>(())
    };
    for mut program in programs().step_by(3) {
        Pipeline::standard(Level::O2).run_observed(&mut program, &mut check).unwrap();
    }
}

#[test]
fn threads_change_no_byte() {
    for shape in [Shape::Procedures, Shape::LargeProcedures, Shape::CallChain] {
        let program = parse(&shape.generate(2_000, 1)).lower();
        let [one, three] = [1, 3].map(|threads| {
            let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| history(Pipeline::standard(Level::O2), &program, |_| true))
        });
        assert!(one == three, "{shape}");
    }
}
