//! What an output path leads to, once its symbolic links are followed.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// The most links in a row that Linux follows.
const MAX_LINKS: usize = 40;

/// The folders in which a process finds its own open streams by number.
const OWN_DESCRIPTORS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];

pub(super) enum Destination {
    Stdout,
    /// Another stream that whilec was started with, by its number.
    Descriptor(i32),
    /// A stream of another process, such as `/proc/1234/fd/1`.
    ForeignDescriptor(PathBuf),
    /// A path that is no symbolic link. It need not exist.
    Path(PathBuf),
}

impl Destination {
    /// Links are followed one at a time: [`fs::canonicalize`] would go on from a stream to the file
    /// behind it, and fails on a link whose target is still to be made.
    pub(super) fn of(path: &Path) -> io::Result<Destination> {
        if path == "/dev/stdout" {
            return Ok(Destination::Stdout);
        }
        let mut path = std::path::absolute(path)?;
        for _ in 0..=MAX_LINKS {
            if let Some(stream) = Destination::stream_at(&path) {
                return Ok(stream);
            }
            let Ok(target) = fs::read_link(&path) else { return Ok(Destination::Path(path)) };
            path.pop();
            path.push(target);
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }

    fn stream_at(path: &Path) -> Option<Destination> {
        let number = path.file_name()?.to_str()?.parse().ok()?;
        let folder = fs::canonicalize(path.parent()?).ok()?;
        if OWN_DESCRIPTORS.iter().flat_map(fs::canonicalize).any(|own| own == folder) {
            return Some(if number == 1 { Self::Stdout } else { Self::Descriptor(number) });
        }
        let is_foreign = folder.starts_with("/proc") && folder.ends_with("fd");
        is_foreign.then(|| Destination::ForeignDescriptor(path.to_owned()))
    }
}
