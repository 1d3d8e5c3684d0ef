//! The `whilec` binary, which Cargo does not build for the tests of another package.

use std::io::{self, Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::sync::OnceLock;

/// A command that runs `whilec`, which is first brought up to date in the caller's profile.
pub fn whilec() -> Command {
    static BINARY: OnceLock<PathBuf> = OnceLock::new();
    Command::new(BINARY.get_or_init(build))
}

fn build() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(crate::root());
    cargo.args(["build", "--quiet", "--message-format=json-render-diagnostics"]);
    cargo.args(["--package=whilec", "--bin=whilec"]);
    if cfg!(debug_assertions) {
        // Naming the tests too gives the dependencies the features that they were just built with.
        cargo.args(["--package=whilec-tests", "--test=suite"]);
    } else {
        cargo.arg("--release");
    }
    let built = cargo.stderr(Stdio::inherit()).output().expect("cargo starts");
    assert!(built.status.success(), "whilec does not build");
    serde_json::Deserializer::from_slice(&built.stdout)
        .into_iter::<serde_json::Value>()
        .flatten()
        .filter(|message| message["target"]["name"] == "whilec")
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .expect("cargo names the binary")
}

/// Runs `command` to its end with `input` as its standard input, and collects what it prints.
pub fn run_with_input(command: &mut Command, input: &str) -> io::Result<Output> {
    // Unlike a pipe, a file never waits for the command to read it.
    let mut file = tempfile::tempfile()?;
    file.write_all(input.as_bytes())?;
    file.rewind()?;
    command.stdin(file).output()
}
