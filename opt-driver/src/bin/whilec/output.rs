//! Where results go.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::failure::{Failure, Result, Status};

pub(crate) const BUFFER_SIZE: usize = 1 << 16;
pub(crate) const STDOUT: &str = "to standard output";

/// Writes `content` to standard output.
pub(crate) fn print(content: impl Display) -> Result {
    write_buffered(io::stdout().lock(), content).map_err(|error| Failure::writing(STDOUT, &error))
}

/// Writes `report` to standard output, and ends with `status` even if nobody reads it.
pub(crate) fn print_verdict(report: impl Display, status: Status) -> Result {
    let printed = print(report);
    if status == Status::Done { printed } else { Err(Failure::silent(status)) }
}

/// Writes `content` to `path`, or to standard output if there is none or it is `-`.
/// A file is replaced only once all of its new content is written.
pub(crate) fn write(path: Option<&Path>, content: impl Display) -> Result {
    match path.filter(|path| *path != "-" && *path != "/dev/stdout") {
        None => print(content),
        Some(path) => replace(path, content)
            .map_err(|error| Failure::writing(&path.display().to_string(), &error)),
    }
}

/// Makes sure that there is a folder at `path`.
pub(crate) fn create_folder(path: &Path) -> Result {
    fs::create_dir_all(path).map_err(|error| Failure::writing(&path.display().to_string(), &error))
}

/// Refuses to lose the program at `input` by writing something else over it.
pub(crate) fn refuse_to_overwrite(input: &Path, output: Option<&Path>) -> Result {
    match (fs::canonicalize(input), output.map(fs::canonicalize)) {
        (Ok(real_input), Some(Ok(real_output))) if real_input == real_output && input.is_file() => {
            Err(Failure::usage(format!("`-o` would overwrite the program {}", input.display())))
        }
        _ => Ok(()),
    }
}

fn replace(path: &Path, content: impl Display) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        // Renaming would get round a file's protection, and would remove a device or a pipe.
        let file = File::options().write(true).open(path)?;
        if !metadata.is_file() {
            return write_buffered(file, content);
        }
    }
    // Through a symbolic link, it is the target that is replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    // The draft has a random name, which is kept out of the message.
    let draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path));
    let draft = draft.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::other("its folder does not exist"),
        kind => kind.into(),
    })?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    write_buffered(draft.as_file(), content)?;
    draft.persist(&path).map(drop).map_err(|error| error.error)
}

fn write_buffered(sink: impl Write, content: impl Display) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(BUFFER_SIZE, sink);
    write!(sink, "{content}")?;
    sink.flush()
}
