//! The command line, as a user meets it.

mod classes;
mod compile;
mod hints;
mod messages;
mod names;
mod output;
mod outside;
mod proofs;
mod run;
mod testing;
mod usage;
mod verify;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;
use whilec_tests::{run_with_input, whilec};

const FACTORIAL: &str = "y := x;\nz := 1;\nwhile y > 1 do (z := z * y; y := y - 1);\ny := 0\n";

/// A folder to run whilec in.
struct Folder(TempDir);

/// How a command ended.
#[derive(Debug, PartialEq, Eq)]
struct Done {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    /// A folder whose only file is `p.while`.
    fn with_program(text: &str) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        folder.write("p.while", text);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// whilec with `args`, which are split at spaces.
    fn command(&self, args: &str) -> Command {
        let mut command = whilec();
        command.current_dir(self.0.path()).args(args.split_whitespace());
        command
    }

    fn whilec(&self, args: &str) -> Done {
        self.whilec_reading(args, "")
    }

    fn whilec_reading(&self, args: &str, input: &str) -> Done {
        let output = run_with_input(&mut self.command(args), input).unwrap();
        Done {
            status: output.status.code().expect("whilec is not killed by a signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Done {
    /// The standard output of a command that succeeded and had nothing else to say.
    #[track_caller]
    fn result(self) -> String {
        assert_eq!((self.status, &*self.stderr), (0, ""));
        self.stdout
    }

    /// The standard error of a command that ended with `status` and printed no result.
    #[track_caller]
    fn refusal(self, status: i32) -> String {
        assert_eq!((self.status, &*self.stdout), (status, ""), "{}", self.stderr);
        self.stderr
    }
}

#[track_caller]
fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
