//! Checks that each `break`, `continue` and `return` has somewhere to go.

use whilec_ir::Diagnostic;

use super::Fallible;
use crate::ast::{Ast, Procedure, Sequence, Stmt};

pub(super) fn check(ast: &Ast) -> Fallible {
    ast.bodies().try_for_each(|it| check_body(ast, ast.body_of(it), it.map(|it| &ast[it])))
}

fn check_body(ast: &Ast, body: Sequence, procedure: Option<&Procedure>) -> Fallible {
    // The end of the outermost loop so far, and of the last step.
    let (mut loop_end, mut step_end) = (0, 0);
    for stmt in body.with_nested() {
        let error = |message: &str, hint: &str| {
            Err(Diagnostic::new(ast.origin(stmt).span(), message).with_hint(hint))
        };
        match (&ast[stmt], procedure) {
            (Stmt::Loop(it), _) => (loop_end, step_end) = (loop_end.max(it.body.end), it.step.end),
            (Stmt::Break | Stmt::Continue | Stmt::Return(_), _) if stmt.0 < step_end => {
                return error("the step of a `for` cannot jump", "move this into the body");
            }
            (jump @ (Stmt::Break | Stmt::Continue), _) if stmt.0 >= loop_end => {
                let word = if *jump == Stmt::Break { "break" } else { "continue" };
                let hint = match procedure {
                    Some(_) => "to leave the procedure, write `return`",
                    None => {
                        "if it belongs to the loop before it, put brackets round the whole body"
                    }
                };
                return error(&format!("`{word}` is outside any loop"), hint);
            }
            (Stmt::Return(_), None) => {
                let hint =
                    "print a result with `write`, or put the program in `fun main() { ... }`";
                return error("`return` is outside any procedure", hint);
            }
            (Stmt::Return(Some(_)), Some(procedure)) if !procedure.has_value => {
                let message =
                    format!("`{}` has `res` parameters, so it has no value", procedure.name);
                return error(
                    &message,
                    "assign the value to one of them, and write a bare `return`",
                );
            }
            _ => {}
        }
    }
    Ok(())
}
