//! Whether two runs that finished have the same results.

use std::collections::{BTreeMap, BTreeSet};

use whilec_frontend::harmless;
use whilec_ir::run::ObservedArray;
use whilec_ir::wording::counted;
use whilec_ir::{Int, Symbols, Var, VarName};

use super::Input;

/// The final values of the observed variables and arrays, each sorted by name.
#[derive(Clone, Copy)]
pub(super) struct Results<'a> {
    pub(super) symbols: &'a Symbols,
    pub(super) values: &'a [(Var, Int)],
    pub(super) arrays: &'a [ObservedArray],
}

/// One result of a run.
#[derive(PartialEq)]
enum Value<'a> {
    Integer(Int),
    Array(&'a [Int]),
    Unobserved,
}

impl<'a> Results<'a> {
    fn integers(self) -> impl Iterator<Item = (VarName<'a>, &'a Int)> {
        self.values.iter().map(|(var, value)| (self.symbols.name(*var), value))
    }

    fn names(self) -> impl Iterator<Item = VarName<'a>> {
        let arrays = self.arrays.iter().map(|array| VarName::Named(&array.name));
        self.integers().map(|(name, _)| name).chain(arrays)
    }

    /// The result called `name`. A program that lacks the variable leaves it at its `start` value.
    fn get(self, name: VarName, start: &BTreeMap<&str, &Int>) -> Value<'a> {
        if let Ok(index) = self.arrays.binary_search_by_key(&name, |it| VarName::Named(&it.name)) {
            return Value::Array(&self.arrays[index].cells);
        }
        if let VarName::Named(name) = name
            && self.symbols.lookup(name).is_none()
        {
            return Value::Integer(start.get(name).map_or(Int::ZERO, |&value| value.clone()));
        }
        let index = self.values.binary_search_by_key(&name, |(var, _)| self.symbols.name(*var));
        index.map_or(Value::Unobserved, |index| Value::Integer(self.values[index].1.clone()))
    }
}

/// What each run finishes with, for the first name under which they differ.
pub(super) fn difference(both @ [a, b]: [Results; 2], input: &Input) -> Option<[String; 2]> {
    if a.integers().eq(b.integers()) && a.arrays == b.arrays {
        return None;
    }
    let start = input.start_values().collect();
    let names: BTreeSet<_> = a.names().chain(b.names()).collect();
    let name = names.into_iter().find(|&name| a.get(name, &start) != b.get(name, &start))?;
    let values = both.map(|results| results.get(name, &start));
    let first_unequal = match values {
        [Value::Array(a), Value::Array(b)] if a.len() == b.len() => {
            a.iter().zip(b).position(|(a, b)| a != b)
        }
        _ => None,
    };
    Some(values.map(|value| {
        harmless(&match (value, first_unequal) {
            (Value::Integer(value), _) => format!("finishes with {name} = {value}"),
            (Value::Array(cells), Some(at)) => {
                format!("finishes with {name}[{at}] = {}", cells[at])
            }
            (Value::Array(cells), None) => {
                format!("finishes with {} in {name}", counted(cells.len(), "cell"))
            }
            (Value::Unobserved, _) => format!("finishes, and does not observe {name}"),
        })
    }))
}
