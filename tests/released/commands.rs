//! Replays the command lines that were recorded from a release.

use std::fs;
use std::path::Path;

use serde::Deserialize;
use serde_json::Value;
use whilec_tests::{root, run_with_input, whilec};

/// The keys whose values are written for people, and may be reworded.
const PROSE: [&str; 3] = ["message", "caption", "hints"];

#[derive(Deserialize)]
struct Recording {
    command: Vec<Command>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Command {
    args: String,
    #[serde(default)]
    stdin: String,
    status: i32,
    stdout: Option<String>,
    json: Option<String>,
}

pub(crate) fn replay(version: &str) {
    let release = root().join("tests/released").join(version);
    let scratch = tempfile::tempdir().unwrap();
    for file in fs::read_dir(release.join("files")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), scratch.path().join(file.file_name())).unwrap();
    }
    let recording: Recording =
        toml::from_str(&fs::read_to_string(release.join("commands.toml")).unwrap()).unwrap();
    assert!(!recording.command.is_empty());
    let broken: Vec<_> = (recording.command.iter())
        .filter_map(|it| Some(format!("whilec {}: {}", it.args, it.check(scratch.path()).err()?)))
        .collect();
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

impl Command {
    fn check(&self, folder: &Path) -> Result<(), String> {
        let mut command = whilec();
        command.current_dir(folder).args(self.args.split(' '));
        let output = run_with_input(&mut command, &self.stdin).unwrap();
        let stdout = String::from_utf8_lossy(&output.stdout);
        if output.status.code() != Some(self.status) {
            let stderr = String::from_utf8_lossy(&output.stderr);
            return Err(format!("{}, and it was {}\n{stderr}", output.status, self.status));
        }
        if let Some(released) = self.stdout.as_ref().filter(|&released| *released != stdout) {
            return Err(format!("it prints\n{stdout}and it printed\n{released}"));
        }
        let Some(released) = &self.json else { return Ok(()) };
        let today = serde_json::from_str(&stdout).map_err(|error| error.to_string())?;
        check_kept(&serde_json::from_str(released).unwrap(), &today)
    }
}

/// Checks that `today` has all that `released` has.
fn check_kept(released: &Value, today: &Value) -> Result<(), String> {
    match (released, today) {
        (Value::Object(released), Value::Object(today)) => {
            released.iter().try_for_each(|(key, value)| match today.get(key) {
                None => Err(format!("the key `{key}` is gone")),
                Some(_) if PROSE.contains(&key.as_str()) => Ok(()),
                Some(now) => check_kept(value, now).map_err(|loss| format!("{key}: {loss}")),
            })
        }
        (Value::Array(released), Value::Array(today)) if released.len() == today.len() => {
            released.iter().zip(today).try_for_each(|(released, today)| check_kept(released, today))
        }
        _ if released == today => Ok(()),
        _ => Err(format!("{released} has become {today}")),
    }
}
