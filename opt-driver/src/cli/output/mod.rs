//! Where results go.

mod destination;
mod extension;

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::cli::failure::{Failure, Result, Status};
use crate::cli::streams;
use destination::Destination;
pub(crate) use extension::{Choice, FileFormat};

pub(crate) const BUFFER_SIZE: usize = 1 << 16;
pub(crate) const STDOUT: &str = "to standard output";

/// Writes `content` to standard output.
pub(crate) fn print(content: impl Display) -> Result {
    write_buffered(streams::stdout(), content).map_err(|error| Failure::writing(STDOUT, &error))
}

/// Writes `report` to standard output, and ends with `status` even if nobody reads it.
pub(crate) fn print_verdict(report: impl Display, status: Status) -> Result {
    let printed = print(report);
    if status == Status::Done { printed } else { Err(Failure::silent(status)) }
}

/// Writes `content` to `path`, or to standard output if there is none or it is `-`.
/// A file is replaced only once all of its new content is written. An open stream, such as
/// `/dev/stderr`, keeps what it has.
pub(crate) fn write(path: Option<&Path>, content: impl Display) -> Result {
    let Some(path) = path.filter(|path| *path != "-") else { return print(content) };
    let written = Destination::of(path).and_then(|destination| match destination {
        Destination::Stdout => write_buffered(streams::stdout(), content),
        Destination::Descriptor(number) => write_to_descriptor(number, content),
        Destination::ForeignDescriptor(stream) => append(&stream, content),
        Destination::Path(target) => replace(&target, content),
    });
    written.map_err(|error| Failure::writing(&path.display().to_string(), &error))
}

/// Makes sure that there is a folder at `path`, or at the end of the links from there.
pub(crate) fn create_folder(path: &Path) -> Result {
    // A final `/` would hide a link.
    let created = match Destination::of(path.components().as_path()) {
        Ok(Destination::Path(target)) => fs::create_dir_all(target),
        _ => fs::create_dir_all(path),
    };
    created.map_err(|error| Failure::writing(&path.display().to_string(), &error))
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

/// Opening the stream again by its name would give it a second position, and what is written
/// through the first would then overwrite `content`.
fn write_to_descriptor(number: i32, content: impl Display) -> io::Result<()> {
    cfg_select! {
        unix => {
            let stream = filedescriptor::FileDescriptor::dup(&number);
            write_buffered(stream.map_err(|_| io::Error::other("no such stream is open"))?, content)
        }
        _ => append(Path::new(&format!("/dev/fd/{number}")), content),
    }
}

fn append(path: &Path, content: impl Display) -> io::Result<()> {
    write_buffered(File::options().append(true).open(path)?, content)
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
    let folder = path.parent().unwrap_or(path);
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
    draft.persist(path).map(drop).map_err(|error| error.error)
}

fn write_buffered(sink: impl Write, content: impl Display) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(BUFFER_SIZE, sink);
    write!(sink, "{content}")?;
    sink.flush()
}
