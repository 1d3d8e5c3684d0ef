//! Golden files: programs in a folder, each beside what some passes are known to make of it.

use std::fs;
use std::path::Path;

use similar::TextDiff;

use crate::passes::Pipeline;
use crate::{Compiler, Source, Unit};

/// The variable of the environment that has the golden files written, and not compared.
pub const BLESS: &str = "WHILEC_BLESS";

/// Compiles and validates each `.while` and `.tac` file in `folder` with `pipeline`, and compares the
/// IR with the file that has `.golden` added to its name. If [`BLESS`] is set, it writes that file.
///
/// # Panics
/// If there is no program, or any is invalid, is broken by a pass, or differs from its golden file.
/// The message has a diff for each.
#[track_caller]
pub fn assert_folder(folder: impl AsRef<Path>, pipeline: &Pipeline) {
    let folder = folder.as_ref();
    let entries =
        fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    paths.retain(|path| path.extension().is_some_and(|it| it == "while" || it == "tac"));
    paths.sort();
    assert!(!paths.is_empty(), "{} has no .while or .tac file", folder.display());
    let faults = paths.iter().filter_map(|path| {
        check(path, pipeline).err().map(|fault| format!("{}: {fault}\n", path.display()))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

fn check(path: &Path, pipeline: &Pipeline) -> Result<(), Box<dyn std::error::Error>> {
    let source = Source::open(path)?;
    let unit = Unit::parse(&source, Default::default())
        .map_err(|error| format!("{}: {error}", source.position(error.span.start())))?;
    let result = Compiler::new(pipeline.clone()).compile(&unit)?.program.to_string();
    let golden = path.with_added_extension("golden");
    if std::env::var_os(BLESS).is_some() {
        return Ok(fs::write(golden, result)?);
    }
    let advice = format!("if that is right, run again with {BLESS}=1");
    let expected = fs::read_to_string(&golden)
        .map_err(|error| {
            format!("cannot read its golden file: {error}. It gives\n{result}{advice}")
        })?
        .replace("\r\n", "\n");
    if expected == result {
        return Ok(());
    }
    let diff = TextDiff::from_lines(&expected, &result).unified_diff().to_string();
    Err(format!("the result differs from its golden file\n{diff}{advice}").into())
}
