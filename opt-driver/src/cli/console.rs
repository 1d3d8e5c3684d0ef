//! The standard streams, as a running program sees them.

use std::io::{self, BufRead, BufReader, BufWriter, IsTerminal, Read, Write};

use crate::ir::Int;
use crate::ir::run::{Console, InputError, MAX_RUN_BITS, OutputClosed};

use crate::cli::failure::{Failure, Result, Status};
use crate::cli::output::{BUFFER_SIZE, STDOUT};
use crate::cli::streams;

/// A word is read no further than this. So many digits make an integer too large in any case.
const MAX_WORD: usize = MAX_RUN_BITS / 3;

/// Standard input and output. Output is buffered, but it appears before a `read` waits, and line
/// by line on a terminal.
pub(crate) struct StandardConsole {
    input: BufReader<Box<dyn Read>>,
    output: BufWriter<Box<dyn Write>>,
    is_interactive: bool,
    word: Vec<u8>,
    /// The first failure of a stream. An engine learns only that the stream has ended.
    failure: Option<Failure>,
}

impl StandardConsole {
    /// If integers are `given`, they are read in place of standard input.
    pub(crate) fn new(given: Option<&[Int]>) -> StandardConsole {
        let listed = given.map(|all| all.iter().map(|it| format!("{it}\n")).collect::<String>());
        let input = listed.map_or_else(streams::stdin, |it| Box::new(io::Cursor::new(it)));
        StandardConsole {
            input: BufReader::with_capacity(BUFFER_SIZE, input),
            output: BufWriter::with_capacity(BUFFER_SIZE, streams::stdout()),
            is_interactive: io::stdout().is_terminal(),
            word: Vec::new(),
            failure: None,
        }
    }

    /// Writes out what is buffered, and tells whether a stream has failed.
    pub(crate) fn close(mut self) -> Result {
        self.flush();
        self.failure.map_or(Ok(()), Err)
    }

    fn flush(&mut self) {
        if let Err(error) = self.output.flush() {
            self.failure.get_or_insert_with(|| Failure::writing(STDOUT, &error));
        }
    }

    fn next_byte(&mut self) -> Option<u8> {
        if self.input.buffer().is_empty() {
            self.flush();
            if self.failure.is_some() {
                return None;
            }
        }
        match self.input.fill_buf() {
            Ok(bytes) => bytes.first().copied().inspect(|_| self.input.consume(1)),
            Err(error) => {
                let message = format!("cannot read standard input: {error}");
                self.failure = Some(Failure::new(Status::BadFile, message));
                None
            }
        }
    }
}

impl Console for StandardConsole {
    fn read(&mut self) -> std::result::Result<Int, InputError> {
        self.word.clear();
        while self.word.len() < MAX_WORD
            && let Some(byte) = self.next_byte()
        {
            match byte {
                b' ' | b'\t'..=b'\r' if self.word.is_empty() => {}
                b' ' | b'\t'..=b'\r' => break,
                _ => self.word.push(byte),
            }
        }
        // Some editors start every file with a byte-order mark.
        match String::from_utf8_lossy(&self.word).trim_start_matches('\u{feff}') {
            "" => Err(InputError::Exhausted),
            word => word.parse().map_err(|_| InputError::NotAnInteger(word.to_owned())),
        }
    }

    fn write(&mut self, line: &str) -> std::result::Result<(), OutputClosed> {
        let output = &mut self.output;
        let written = output.write_all(line.as_bytes()).and_then(|()| output.write_all(b"\n"));
        if let Err(error) = written {
            self.failure.get_or_insert_with(|| Failure::writing(STDOUT, &error));
        } else if self.is_interactive {
            self.flush();
        }
        if self.failure.is_some() { Err(OutputClosed) } else { Ok(()) }
    }
}
