//! Where `serde_json` breaks the lines of an object whose values are [`OneLine`] or [`LineEach`].

use std::{fmt, io};

use serde::ser::{Error, Serialize, Serializer};
use serde_json::value::to_raw_value;

/// Writes `object` as it is serialised, with a line for each key.
pub(super) fn write(object: &impl Serialize, f: &mut fmt::Formatter) -> fmt::Result {
    let mut serializer = serde_json::Serializer::with_formatter(Utf8Writer(f), LineBreaks);
    object.serialize(&mut serializer).map_err(|_| fmt::Error)?;
    writeln!(f)
}

/// A value without white space.
pub(super) struct OneLine<T>(pub(super) T);

impl<T: Serialize> Serialize for OneLine<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        to_raw_value(&self.0).map_err(Error::custom)?.serialize(serializer)
    }
}

/// A list with a line for each item. Only one item is in memory at a time.
pub(super) struct LineEach<I>(pub(super) I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for LineEach<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone().map(OneLine))
    }
}

struct LineBreaks;

impl serde_json::ser::Formatter for LineBreaks {
    fn begin_object_key<W: io::Write + ?Sized>(
        &mut self,
        out: &mut W,
        first: bool,
    ) -> io::Result<()> {
        out.write_all(if first { b"\n  " } else { b",\n  " })
    }

    fn begin_object_value<W: io::Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: io::Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n}")
    }

    fn begin_array_value<W: io::Write + ?Sized>(
        &mut self,
        out: &mut W,
        first: bool,
    ) -> io::Result<()> {
        out.write_all(if first { b"\n    " } else { b",\n    " })
    }

    fn end_array<W: io::Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n  ]")
    }
}

/// Passes on the bytes of `serde_json`, which never splits a character between writes.
struct Utf8Writer<'w, 'f>(&'w mut fmt::Formatter<'f>);

impl io::Write for Utf8Writer<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = str::from_utf8(bytes).map_err(io::Error::other)?;
        self.0.write_str(text).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
