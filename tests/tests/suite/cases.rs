//! Runs the tables of cases in `tests/cases/` against the binary. Its README gives their format.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Output;

use regex::Regex;
use serde::Deserialize;
use serde_json::Value;
use whilec_tests::{root, run_with_input, whilec};

#[test]
fn pipeline() {
    run_table("pipeline");
}

#[test]
fn across_calls() {
    run_table("across-calls");
}

#[test]
fn dialects() {
    run_table("dialects");
}

#[test]
fn language() {
    run_table("language");
}

#[test]
fn stronger() {
    run_table("stronger");
}

#[test]
fn textbook() {
    run_table("textbook");
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    source: String,
    suffix: Option<String>,
    encoding: Encoding,
    args: String,
    stdin: String,

    stdout: String,
    stderr: String,
    status: i32,

    count: BTreeMap<String, usize>,

    analysis: Option<String>,
    entry: Option<Vec<String>>,
    exit: Option<Vec<String>>,
    steps: Option<Vec<Vec<String>>>,
}

#[derive(Default, Deserialize)]
enum Encoding {
    #[default]
    #[serde(rename = "utf-8")]
    Utf8,
    #[serde(rename = "utf-16")]
    Utf16,
    #[serde(rename = "cp1252")]
    Windows1252,
}

type Verdict = Result<(), String>;

fn run_table(name: &str) {
    let text = fs::read_to_string(root().join(format!("tests/cases/{name}.toml"))).unwrap();
    let cases: BTreeMap<String, Case> = toml::from_str(&text).unwrap();
    assert!(!cases.is_empty());
    let folder = tempfile::tempdir().unwrap();
    let failures: Vec<_> = cases
        .iter()
        .filter_map(|(name, case)| Some(format!("{name}: {}", case.check(folder.path()).err()?)))
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

impl Case {
    fn check(&self, folder: &Path) -> Verdict {
        let file = folder.join(format!("case{}", self.suffix.as_deref().unwrap_or(".while")));
        fs::write(&file, self.encoded()).unwrap();
        let call = |words: &[&str]| {
            let mut command = whilec();
            command.args(words).arg(&file).args(self.args.split_whitespace());
            run_with_input(&mut command, &self.stdin).unwrap()
        };
        if let Some(analysis) = &self.analysis {
            self.check_facts(&success(call(&["analyze", analysis, "--format", "json"]))?)
        } else if !self.count.is_empty() {
            self.check_counts(&success(call(&[]))?)
        } else {
            ["-O0", "-O1", "-O"].into_iter().try_for_each(|level| {
                self.check_run(&call(&["run", level])).map_err(|fault| format!("{level}: {fault}"))
            })
        }
    }

    fn encoded(&self) -> Vec<u8> {
        match self.encoding {
            Encoding::Utf8 => self.source.clone().into_bytes(),
            Encoding::Utf16 => {
                let marked = format!("\u{feff}{}", self.source);
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Encoding::Windows1252 => encoding_rs::WINDOWS_1252.encode(&self.source).0.into_owned(),
        }
    }

    fn check_run(&self, run: &Output) -> Verdict {
        let stderr = String::from_utf8_lossy(&run.stderr);
        let got = (run.status.code(), &*String::from_utf8_lossy(&run.stdout));
        expect("status and output", got, (Some(self.status), &*self.stdout))
            .map_err(|fault| format!("{fault}\n{stderr}"))?;
        let is_said = Regex::new(&self.stderr).unwrap().is_match(&stderr);
        is_said.then_some(()).ok_or_else(|| format!("`{}` is not in:\n{stderr}", self.stderr))
    }

    fn check_counts(&self, program: &str) -> Verdict {
        self.count.iter().try_for_each(|(pattern, &wanted)| {
            let regex = Regex::new(pattern).unwrap();
            let got = program.lines().filter(|line| regex.is_match(line)).count();
            expect(&format!("lines that match `{pattern}`"), got, wanted)
                .map_err(|fault| format!("{fault}\n{program}"))
        })
    }

    fn check_facts(&self, json: &str) -> Verdict {
        let answer: Value = serde_json::from_str(json).map_err(|error| error.to_string())?;
        let written = |facts: &Vec<String>| facts.iter().map(|it| members(it.split(' '))).collect();
        for (side, wanted) in [("entry", &self.entry), ("exit", &self.exit)] {
            if let Some(wanted) = wanted {
                let got = list(&answer["rows"]).map(|row| json_members(&row[side]));
                expect(side, got.collect::<Vec<_>>(), written(wanted))?;
            }
        }
        let Some(wanted) = &self.steps else { return Ok(()) };
        let got = list(&answer["steps"]).map(|step| list(step).map(json_members).collect());
        expect("steps", got.collect::<Vec<Vec<_>>>(), wanted.iter().map(written).collect())
    }
}

fn success(output: Output) -> Result<String, String> {
    if !output.status.success() {
        return Err(format!("{}\n{}", output.status, String::from_utf8_lossy(&output.stderr)));
    }
    Ok(String::from_utf8(output.stdout).unwrap())
}

fn expect<T: PartialEq + std::fmt::Debug>(what: &str, got: T, wanted: T) -> Verdict {
    if got == wanted { Ok(()) } else { Err(format!("{what}: got {got:?}, wanted {wanted:?}")) }
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

/// The members of a fact, in a form that ignores their order, spaces and brackets.
fn members(texts: impl Iterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut members: Vec<_> = texts.map(|it| it.as_ref().replace([' ', '(', ')'], "")).collect();
    members.retain(|member| !member.is_empty());
    members.sort();
    members
}

fn json_members(fact: &Value) -> Vec<String> {
    let text = |value: &Value| value.as_str().expect("a fact is made of texts").to_owned();
    match fact {
        Value::Array(set) => members(set.iter().map(text)),
        Value::Object(map) => members(map.iter().map(|(var, it)| format!("{var}={}", text(it)))),
        other => panic!("{other} is not a fact"),
    }
}
