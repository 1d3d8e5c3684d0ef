//! The `whilec` binary, which Cargo does not build for the tests of another package.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Output};
use std::sync::OnceLock;
use std::time::Duration;

use tempfile::tempfile;
use wait_timeout::ChildExt;

/// Far longer than any command of a test needs, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(30);

/// A command that runs `whilec`, which is first brought up to date in the caller's profile.
pub fn whilec() -> Command {
    static BINARY: OnceLock<PathBuf> = OnceLock::new();
    Command::new(BINARY.get_or_init(|| build("--bin", "whilec")))
}

/// The same for the example that adds a pass and an analysis to whilec.
pub fn signs() -> Command {
    static BINARY: OnceLock<PathBuf> = OnceLock::new();
    Command::new(BINARY.get_or_init(|| build("--example", "signs")))
}

fn build(kind: &str, name: &str) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(crate::root());
    cargo.args(["build", "--quiet", "--message-format=json-render-diagnostics"]);
    cargo.args(["--package=whilec", kind, name]);
    if !cfg!(feature = "native") {
        cargo.arg("--no-default-features");
    }
    if cfg!(debug_assertions) {
        // Naming the tests too gives the dependencies the features that they were just built with.
        cargo.args(["--package=whilec-tests", "--test=suite"]);
    } else {
        cargo.arg("--release");
    }
    let built = cargo.output().expect("cargo starts");
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    serde_json::Deserializer::from_slice(&built.stdout)
        .into_iter::<serde_json::Value>()
        .flatten()
        .filter(|message| message["target"]["name"] == name)
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .expect("cargo names the binary")
}

/// Runs `command` with `input` as its standard input, and collects what it prints.
/// A command that hangs is stopped, and that is an error.
pub fn run_with_input(command: &mut Command, input: &str) -> io::Result<Output> {
    run_within(command, input, PATIENCE)
}

/// Like [`run_with_input`], for a command that may take as long as `patience`.
pub fn run_within(command: &mut Command, input: &str, patience: Duration) -> io::Result<Output> {
    // Unlike pipes, files never make one side wait for the other.
    let (mut stdin, stdout, stderr) = (tempfile()?, tempfile()?, tempfile()?);
    stdin.write_all(input.as_bytes())?;
    stdin.rewind()?;
    command.stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let mut child = command.spawn()?;
    let Some(status) = child.wait_timeout(patience)? else {
        child.kill()?;
        child.wait()?;
        return Err(io::Error::new(io::ErrorKind::TimedOut, format!("{command:?} hangs")));
    };
    Ok(Output { status, stdout: contents(stdout)?, stderr: contents(stderr)? })
}

fn contents(mut file: File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}
