//! The standard streams. WebAssembly has none, so there they are in memory.

use std::io::{self, Read, Write};

#[cfg(target_family = "wasm")]
pub use self::memory::Captured;
#[cfg(target_family = "wasm")]
pub(crate) use self::memory::capture;

pub(crate) fn stdin() -> Box<dyn Read> {
    cfg_select! {
        target_family = "wasm" => Box::new(io::Cursor::new(memory::INPUT.take())),
        _ => Box::new(io::stdin().lock()),
    }
}

pub(crate) fn stdout() -> Box<dyn Write> {
    cfg_select! {
        target_family = "wasm" => Box::new(memory::Sink(&memory::STDOUT)),
        _ => Box::new(io::stdout().lock()),
    }
}

pub(crate) fn stderr() -> Box<dyn Write> {
    cfg_select! {
        target_family = "wasm" => Box::new(memory::Sink(&memory::STDERR)),
        _ => Box::new(io::stderr().lock()),
    }
}

#[cfg(target_family = "wasm")]
mod memory {
    use std::cell::RefCell;
    use std::io::{self, Write};
    use std::thread::LocalKey;

    /// A program that prints without end is stopped here, before it has used up the page's memory.
    const MAX_OUTPUT: usize = 16 << 20;

    thread_local! {
        pub(super) static INPUT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
        pub(super) static STDOUT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
        pub(super) static STDERR: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    }

    /// How a command ended, and what it printed.
    #[derive(Debug)]
    #[doc(hidden)]
    pub struct Captured {
        pub status: u8,
        pub stdout: String,
        pub stderr: String,
    }

    pub(crate) fn capture(input: &str, command: impl FnOnce() -> u8) -> Captured {
        INPUT.set(input.into());
        let status = command();
        let [stdout, stderr] =
            [&STDOUT, &STDERR].map(|it| String::from_utf8_lossy(&it.take()).into_owned());
        Captured { status, stdout, stderr }
    }

    pub(super) struct Sink(pub(super) &'static LocalKey<RefCell<Vec<u8>>>);

    impl Write for Sink {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.with_borrow_mut(|all| match all.len() < MAX_OUTPUT {
                true => all.write(bytes),
                false => Err(io::Error::other(format!("it has passed {} MiB", MAX_OUTPUT >> 20))),
            })
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
}
