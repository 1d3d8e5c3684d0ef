//! LLVM as a yardstick: our programs in its IR, its tools, and a count of the work that it leaves.

mod count;
mod function;
mod module;

use std::process::Command;

pub use count::{CountedRun, count_operations};
pub use module::Module;

use crate::run_with_input;

/// The release that the published figures were measured with.
const VERSION: u32 = 22;

/// An installation of LLVM's command-line tools.
#[derive(Debug)]
pub struct Llvm {
    /// What follows the name of each tool, such as `-22`.
    suffix: String,
    /// The line of `opt --version` that names the release.
    pub version: String,
}

impl Llvm {
    /// Looks for the tools on the path. The error says what to install.
    pub fn find() -> Result<Llvm, String> {
        let probe = |suffix: String| {
            let answer = Command::new(format!("opt{suffix}")).arg("--version").output().ok()?;
            let text = String::from_utf8(answer.stdout).ok()?;
            let version = text.lines().find(|line| line.contains("version"))?.trim().to_owned();
            Some(Llvm { suffix, version })
        };
        probe(format!("-{VERSION}")).or_else(|| probe(String::new())).ok_or_else(|| {
            format!(
                "neither `opt-{VERSION}` nor `opt` is on the path; \
                 install LLVM {VERSION} (on Debian: apt install llvm-{VERSION})"
            )
        })
    }

    /// A command that runs the tool called `name`, such as `opt`.
    pub fn tool(&self, name: &str) -> Command {
        Command::new(format!("{name}{}", self.suffix))
    }
}

/// What `command` prints when it reads `input`, or why it failed.
pub fn pipe(command: &mut Command, input: &str) -> Result<Vec<u8>, String> {
    let output = run_with_input(command, input)
        .map_err(|error| format!("cannot start {command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)));
    }
    Ok(output.stdout)
}
