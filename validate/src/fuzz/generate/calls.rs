//! Calls, and idioms made of them.

use super::procedures::{Kind, Signature};
use super::straight::{assignment, use_of};
use super::{Generator, Idiom};

pub(super) const IDIOMS: &[Idiom] = &[
    call,
    call,
    call,
    two_calls,
    value_across_a_call,
    constant_across_a_call,
    call_between_operands,
    call_between_operands,
    early_return,
];

impl Generator {
    /// A call that can stand as an operand, if there is a function to call.
    pub(super) fn function_call(&mut self) -> Option<String> {
        let functions = self.scope.callable().iter().filter(|it| it.kind == Kind::Function);
        let callee = self.rng.choice(functions.copied().collect::<Vec<_>>())?;
        Some(self.call_of(callee))
    }

    fn call_of(&mut self, callee: Signature) -> String {
        let depth = match self.rng.u8(..3) {
            _ if !self.scope.is_main() => "n - 1".to_owned(),
            0 => format!("{} % 4", self.readable()),
            _ => self.rng.u8(..3).to_string(),
        };
        let values = (0..callee.values).map(|_| format!(", {}", self.atom())).collect::<String>();
        // There are few variables, so one is often passed twice.
        let results = (0..callee.results).map(|_| self.variable()).collect::<Vec<_>>().join(", ");
        let separator = match callee.kind {
            _ if results.is_empty() => "",
            Kind::Imp => "; ",
            Kind::Book | Kind::Function => ", ",
        };
        format!("{}({depth}{values}{separator}{results})", callee.name)
    }

    /// A guarded call of any procedure, the one that is being written included.
    pub(super) fn recursion(&mut self) -> String {
        // What is computed here must not come up again outside the guard.
        let past = (self.past_expressions.clone(), self.past_comparisons.clone());
        self.scope.may_recurse = true;
        let descent = match self.function_call() {
            Some(value) if self.scope.current().is_some_and(|it| it.kind == Kind::Function) => {
                let shape = self.pick(&["F", "F + X", "X * F", "X - F"]);
                format!("return {}", shape.replace('X', &self.atom()).replace('F', &value))
            }
            _ => format!("{}; {}", call(self), self.noise()),
        };
        self.scope.may_recurse = false;
        (self.past_expressions, self.past_comparisons) = past;
        format!("if n > 0 then ({descent})")
    }
}

fn call(g: &mut Generator) -> String {
    let Some(&callee) = g.rng.choice(g.scope.callable()) else { return assignment(g) };
    let text = g.call_of(callee);
    match callee.kind {
        Kind::Function if g.chance(70) => use_of(g, &text),
        Kind::Book if g.chance(70) => format!("call {text}"),
        _ => text,
    }
}

fn two_calls(g: &mut Generator) -> String {
    format!("{}; {}", call(g), call(g))
}

fn value_across_a_call(g: &mut Generator) -> String {
    let value = g.cell().filter(|_| g.chance(50)).unwrap_or_else(|| g.operation());
    format!("{}; {}; {}", use_of(g, &value), call(g), use_of(g, &value))
}

fn constant_across_a_call(g: &mut Generator) -> String {
    let x = g.variable();
    format!("{x} := {}; {}; {}", g.number(), call(g), use_of(g, x))
}

/// The call may change the operand that was read before it.
fn call_between_operands(g: &mut Generator) -> String {
    let Some(middle) = g.function_call() else { return call(g) };
    let operand = g.cell().filter(|_| g.chance(30)).unwrap_or_else(|| g.variable().to_owned());
    match g.rng.u8(..5) {
        0 => format!("write {operand}, {middle}, {operand}"),
        1 => format!("{operand} += {middle}"),
        2 => format!("if {operand} < {middle} or {middle} = {operand} then {}", assignment(g)),
        _ => use_of(g, &format!("{operand} * 2 + {middle} - {operand}")),
    }
}

fn early_return(g: &mut Generator) -> String {
    let value = match g.scope.current() {
        None => return call(g),
        Some(procedure) if procedure.kind == Kind::Function && g.chance(90) => g.expression(),
        Some(_) => String::new(),
    };
    format!("if {} then (return {value})", g.test())
}
