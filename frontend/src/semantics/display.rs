//! A configuration on one line.
//!
//! A call that is under way is the book's `bind`, with the locals of that call:
//! `bind p[x ↦ 3, y ↦ 0] in (S) then z := y`. The state at the end has the globals. In a statement
//! that waits for the value of a call, that is `□`, and the operands before it are values.

use std::fmt;

use cranelift_entity::SecondaryMap;
use whilec_ir::{Int, Var};

use super::calls::{Bases, Frame};
use super::{Continuation, Machine};
use crate::ast::ExprId;
use crate::print::{self, Begun, Progress};

impl fmt::Display for Machine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let globals = self.ast.symbols().named_vars().map(|(var, _)| var);
        let globals = self.ast.symbols().sorted_by_name(globals);
        let state = self.bindings(globals.into_iter().map(|var| (var, self.value_text(var))));
        match self.next_statement() {
            Some(_) => write!(f, "⟨{}, {state}⟩", self.remaining_text()),
            None => f.write_str(&state),
        }
    }
}

impl Machine<'_> {
    /// `S`, from the running body outward.
    fn remaining_text(&self) -> String {
        let mut top =
            Bases { rest: self.rest.len(), tasks: self.tasks.len(), held: self.held.len() };
        let mut text = self.body_text(self.current, self.returned, self.bases, top);
        top = self.bases;
        for frame in self.calls.frames.iter().rev() {
            let after = self.body_text(frame.caller, frame.operand, frame.bases, top);
            text += ")";
            text += &self.copies_text(frame);
            text += match frame.operand {
                Some(_) => " then ",
                None if after.is_empty() => "",
                None => "; ",
            };
            text += &after;
            top = frame.bases;
        }
        let binds = self.calls.frames.iter().zip(self.locals_texts().into_iter().rev());
        let bind = |(frame, locals): (&Frame, String)| {
            format!("bind {}{locals} in (", self.ast[self.ast[frame.call].callee].name)
        };
        binds.map(bind).chain([text]).collect()
    }

    /// What is left of a body that is at `current`, has come as far as `call` in its operands, and
    /// has the parts of the stacks from `bases` to `top`.
    fn body_text(
        &self,
        current: Continuation,
        call: Option<ExprId>,
        bases: Bases,
        top: Bases,
    ) -> String {
        let mut progress = call.map(|call| {
            let held =
                self.held[bases.held..top.held].iter().map(|(expr, it)| (*expr, it.to_string()));
            Progress {
                call, values: std::iter::once((call, "□".to_owned())).chain(held).collect()
            }
        });
        let parts = std::iter::once(&current).chain(self.rest[bases.rest..top.rest].iter().rev());
        let texts = parts.filter_map(|&Continuation { statements, is_past_body }| {
            let begun =
                Begun { stmt: statements.first()?, is_past_body, progress: progress.take() };
            Some(print::on_one_line(self.ast, statements, Some(&begun)))
        });
        texts.collect::<Vec<_>>().join("; ")
    }

    /// As in ` then z := y`, or nothing for a callee without results.
    fn copies_text(&self, frame: &Frame) -> String {
        let (call, symbols) = (&self.ast[frame.call], self.ast.symbols());
        let copy = |(&to, &from)| format!("{} := {}", symbols.name(to), symbols.name(from));
        let copies: Vec<_> =
            call.results.iter().zip(&self.ast[call.callee].results).map(copy).collect();
        if copies.is_empty() { String::new() } else { format!(" then {}", copies.join(", ")) }
    }

    /// The locals of each call, latest first. Those of an earlier call of the same procedure are
    /// what the later one has put aside.
    fn locals_texts(&self) -> Vec<String> {
        let (mut integers, mut arrays) = (self.calls.integers.iter(), self.calls.arrays.iter());
        let mut put_aside = SecondaryMap::<Var, Option<String>>::new();
        let mut texts = Vec::new();
        for frame in self.calls.frames.iter().rev() {
            let mut values = Vec::new();
            for var in self.ast[self.ast[frame.call].callee].locals().rev() {
                let earlier = match self.ast.is_array(var) {
                    true => arrays.next_back().map(|elements| array_text(elements)),
                    false => integers.next_back().map(Int::to_string),
                };
                let value = std::mem::replace(&mut put_aside[var], earlier);
                values.push((var, value.unwrap_or_else(|| self.value_text(var))));
            }
            texts.push(self.bindings(values.into_iter().rev()));
        }
        texts
    }

    fn value_text(&self, var: Var) -> String {
        match self.ast.is_array(var) {
            true => array_text(self.arrays.elements(var)),
            false => self.state[var].to_string(),
        }
    }

    /// As in `[x ↦ 3, y ↦ 0]`.
    fn bindings(&self, values: impl Iterator<Item = (Var, String)>) -> String {
        let binding = |(var, value)| format!("{} ↦ {value}", self.ast.symbols().name(var));
        format!("[{}]", values.map(binding).collect::<Vec<_>>().join(", "))
    }
}

fn array_text(elements: &[Int]) -> String {
    format!("[{}]", elements.iter().map(Int::to_string).collect::<Vec<_>>().join(", "))
}
