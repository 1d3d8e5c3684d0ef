//! The files of `--dump-dir`.

use std::fs;
use std::path::Path;

use crate::ir::Program;
use crate::ir::wording::counted;

use crate::cli::failure::Result;
use crate::cli::{messages, output};

pub(super) struct Dumps<'a> {
    folder: &'a Path,
    /// The names of the files so far. Dumping stops at its first failure.
    written: Result<Vec<String>>,
}

impl<'a> Dumps<'a> {
    pub(super) fn new(folder: &'a Path) -> Dumps<'a> {
        Dumps { folder, written: output::create_folder(folder).map(|()| Vec::new()) }
    }

    pub(super) fn write(&mut self, step: &str, program: &Program) {
        let Ok(written) = &mut self.written else { return };
        let name = format!("{:02}-{step}.tac", written.len());
        match output::write(Some(&self.folder.join(&name)), program) {
            Ok(()) => written.push(name),
            Err(failure) => self.written = Err(failure),
        }
    }

    /// Warns of dumps from an earlier run. They may have been edited since, so they stay.
    pub(super) fn finish(self) -> Result {
        let written = self.written?;
        let entries = fs::read_dir(self.folder).into_iter().flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let stale = names.filter(|name| is_dump(name) && !written.contains(name)).count();
        if stale > 0 {
            let (folder, dumps) = (self.folder.display(), counted(stale, "dump"));
            messages::warn(&format!("{folder} also holds {dumps} of an earlier run"), None);
        }
        Ok(())
    }
}

fn is_dump(name: &str) -> bool {
    let parts = name.strip_suffix(".tac").and_then(|stem| stem.split_once('-'));
    parts.is_some_and(|(number, _)| number.parse::<usize>().is_ok())
}
