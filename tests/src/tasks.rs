//! The verification tasks and the pairs of programs in `tests/proofs/`, with their right verdicts.

use std::fmt;

use serde::Deserialize;
use whilec::Unit;
use whilec::proof::{self, Prover, Verification};

use crate::parse;

/// The answer to a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    /// It holds for all inputs.
    Proved,
    /// It does not.
    Refuted,
    /// Neither was shown.
    Unknown,
}

impl Answer {
    /// What `whilec verify` says of the program as a whole.
    pub fn of(verification: &Verification) -> Answer {
        match verification.refutations().next() {
            Some(_) => Answer::Refuted,
            None if verification.is_complete() => Answer::Proved,
            None => Answer::Unknown,
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Answer::Proved => "proved",
            Answer::Refuted => "refuted",
            Answer::Unknown => "unknown",
        })
    }
}

/// A question with a known answer.
#[derive(Debug, Deserialize)]
pub struct Task {
    /// What it is called.
    pub name: String,
    /// The right answer.
    pub verdict: Answer,
    /// What is asked.
    #[serde(flatten)]
    pub question: Question,
}

/// What a [`Task`] asks.
#[derive(Debug, Deserialize)]
#[serde(untagged)]
pub enum Question {
    /// Whether no run fails.
    Verify {
        /// While source.
        program: String,
    },
    /// Whether two programs behave alike.
    Compare {
        /// While source, whose assumptions leave inputs out.
        first: String,
        /// While source.
        second: String,
    },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(alias = "pair")]
    task: Vec<Task>,
}

impl Task {
    /// Those of `tests/proofs/SET.toml`.
    pub fn all_in(set: &str) -> Vec<Task> {
        let path = crate::root().join(format!("tests/proofs/{set}.toml"));
        let text = std::fs::read_to_string(&path).expect("the set exists");
        toml::from_str::<File>(&text).unwrap_or_else(|error| panic!("{set}: {error}")).task
    }

    /// The program to verify, unless it is a pair.
    pub fn program(&self) -> Option<Unit> {
        match &self.question {
            Question::Verify { program } => Some(parse(program)),
            Question::Compare { .. } => None,
        }
    }

    /// What whilec says.
    pub fn answer(&self) -> Answer {
        match &self.question {
            Question::Verify { program } => {
                Answer::of(&proof::verify(Prover::new(), &parse(program)))
            }
            Question::Compare { first, second } => {
                match proof::compare(Prover::new(), &parse(first), &parse(second)).verdict {
                    proof::Verdict::Proved(_) => Answer::Proved,
                    proof::Verdict::Refuted(_) => Answer::Refuted,
                    proof::Verdict::Unknown(_) => Answer::Unknown,
                }
            }
        }
    }
}
