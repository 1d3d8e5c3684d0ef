//! The `x=5` arguments.

use std::collections::BTreeSet;
use std::path::Path;

use crate::Unit;
use crate::ir::wording::some_names;
use crate::ir::{Int, Var};

use crate::cli::failure::{Failure, Result};
use crate::cli::names::Names;
use crate::cli::{messages, suggest};

/// A warning about inputs names at most this many.
const MAX_NAMED: usize = 8;

/// Start values by name.
pub(crate) struct StartValues<'a>(pub(crate) Vec<(&'a str, Int)>);

impl<'a> StartValues<'a> {
    pub(crate) fn parse(words: &'a [String]) -> Result<StartValues<'a>> {
        let values = words.iter().map(|word| parse_one(word)).collect::<Result<Vec<_>>>()?;
        let mut seen = BTreeSet::new();
        match values.iter().find(|(name, _)| !seen.insert(*name)) {
            Some((name, _)) => Err(Failure::usage(format!("`{name}` has two start values"))),
            None => Ok(StartValues(values)),
        }
    }

    /// The values for the variables of `unit`. Any other name gets a warning.
    pub(crate) fn bind(self, unit: &Unit) -> Vec<(Var, Int)> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let names = Names::of(unit);
        let bind = |(name, value)| {
            let var = names.var(name).filter(|_| !names.is_array(name));
            if var.is_none() {
                warn_of_stray(name, &names);
            }
            Some((var?, value))
        };
        self.0.into_iter().filter_map(bind).collect()
    }
}

fn warn_of_stray(name: &str, names: &Names) {
    let (what, help) = if names.is_array(name) {
        ("an array".to_owned(), "its cells start at 0; `read` can fill them from standard input")
    } else if let Some(what) = names.out_of_reach(name) {
        (what, "give the value to a variable of the main body, and pass that on")
    } else {
        let help = suggest::did_you_mean(name, names.all());
        return messages::warn(&format!("the program has no variable `{name}`"), help);
    };
    let message = format!("`{name}` takes no start value: it is {what}");
    messages::warn(&message, Some(help.to_owned()));
}

fn parse_one(word: &str) -> Result<(&str, Int)> {
    let parts = word.split_once('=').map(|(name, value)| (name.trim(), value.trim()));
    let Some((name, value)) = parts.filter(|(name, _)| !name.is_empty() && !name.ends_with(':'))
    else {
        let help = match word.parse::<Int>() {
            Ok(_) => "write it like `x=5`; `read` takes its integers from standard input",
            Err(_) if Path::new(word).is_file() => "the file comes before the start values",
            Err(_) => "write it like `x=5`, with no spaces",
        };
        return Err(
            Failure::usage(format!("`{word}` is not a start value")).with_help(help.to_owned())
        );
    };
    let value = value.parse().map_err(|_| {
        Failure::usage(format!("the start value of `{name}` must be an integer, not `{value}`"))
    })?;
    Ok((name, value))
}

/// Warns of those `inputs` of `unit` that have no value in `start` and are not declared.
pub(crate) fn warn_of_unset(unit: &Unit, inputs: Vec<Var>, start: &[(Var, Int)]) {
    let given: BTreeSet<Var> = start.iter().map(|&(var, _)| var).collect();
    let is_declared = |var| matches!(unit, Unit::While(ast) if ast.is_declared(var));
    let unset = inputs.into_iter().filter(|&var| !given.contains(&var) && !is_declared(var));
    let mut names: Vec<_> = unset.map(|var| unit.symbols().name(var)).collect();
    names.sort();
    let Some(first) = names.first() else { return };
    let list = some_names(names.iter(), MAX_NAMED, "and");
    let subject =
        if names.len() == 1 { format!("input {list} is") } else { format!("inputs {list} are") };
    let help = format!("a start value goes after the file's name, as in `{first}=5`");
    messages::warn(&format!("the {subject} left at 0"), Some(help));
}
