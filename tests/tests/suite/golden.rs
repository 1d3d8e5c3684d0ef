//! Each program in `tests/golden/PIPELINE/` is a test. The README there tells how to add one.

use std::fmt::Write;
use std::path::Path;

use similar::TextDiff;
use whilec::ir::{Origin, Program};
use whilec::passes::{Level, PassRun, Pipeline, RemarkKind, find_pass};
use whilec::{Compiler, Source, Step};
use whilec_tests::{Sample, load};

#[test]
fn golden_files() {
    insta::glob!("../../golden", "*/*.{while,tac}", |path| {
        let sample = Sample::read(path);
        let folder = path.parent().unwrap();
        insta::with_settings!({
            snapshot_path => folder,
            snapshot_suffix => "",
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(sample.name(), transcript(&sample, pipeline_of(folder)));
        });
    });
}

fn pipeline_of(folder: &Path) -> Pipeline {
    match folder.file_name().unwrap().to_str().unwrap() {
        "O1" => Pipeline::standard(Level::O1),
        "O2" => Pipeline::standard(Level::O2),
        names => names.split(',').fold(Pipeline::new(), |pipeline, name| {
            pipeline.then_shared(find_pass(name).unwrap_or_else(|| panic!("no pass is `{name}`")))
        }),
    }
}

/// What each pass did to the program. The result is validated and run first, so that a snapshot of
/// a wrong result never comes up for review.
fn transcript(sample: &Sample, pipeline: Pipeline) -> String {
    let (name, (source, unit)) = (sample.path.display(), load(&sample.path));
    let (mut text, mut listing) = (String::new(), String::new());
    let compiled = Compiler::new(pipeline.explained()).compile_watched(&unit, |step| match step {
        Step::Lowered(program) => listing = program.to_string(),
        Step::Pass(run) => describe_pass(&mut text, run, &mut listing, &source),
        _ => {}
    });
    let optimised = compiled.unwrap_or_else(|fault| panic!("{name}: {fault}")).program;
    if text.is_empty() {
        text += "== no change\n\n";
    }
    text + &describe_runs(sample, &unit.lower(), &optimised)
}

/// Writes the remarks of a pass and its change to `listing`, which it brings up to date.
fn describe_pass(out: &mut String, run: PassRun, listing: &mut String, source: &Source) {
    let before = std::mem::replace(listing, run.program.to_string());
    let line = |origin: Origin| source.position(origin.span().start()).line;
    let mut said = String::new();
    for remark in run.remarks.messages() {
        let kind = if remark.kind == RemarkKind::Missed { "missed: " } else { "" };
        let from = remark.source.map(|it| format!(", from line {}", line(it))).unwrap_or_default();
        writeln!(said, "line {}: {kind}{}{from}", line(remark.origin), remark.message).unwrap();
    }
    // A pass that runs until nothing changes tells of the same misses each time.
    if before == *listing && out.contains(&said) {
        return;
    }
    writeln!(out, "== {}\n{said}", run.pass.name()).unwrap();
    if before != *listing {
        for change in TextDiff::from_lines(&before, &*listing).iter_all_changes() {
            write!(out, "{} {change}", change.tag()).unwrap();
        }
        out.push('\n');
    }
}

fn describe_runs(sample: &Sample, original: &Program, optimised: &Program) -> String {
    let (output, before) = sample.interpret(original);
    let (new_output, after) = sample.interpret(optimised);
    assert_eq!(output, new_output, "{} behaves differently", sample.path.display());
    if output.ends_with("(does not end)\n") {
        return format!("== run\n{output}");
    }
    format!("== run: {} operations before, {} after\n{output}", before.operations, after.operations)
}
