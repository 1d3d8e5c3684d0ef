//! The declarations that a text needs to mean what its tree does.

use cranelift_entity::EntitySet;
use whilec_ir::{Origin, Var};

use super::Form;
use super::line::Line;
use crate::Ast;
use crate::ast::{ProcId, Procedure};

/// The `var` and `observe` at the top of the program.
pub(super) fn of_globals(ast: &Ast) -> Vec<Line<'_>> {
    let mut mentioned = EntitySet::new();
    for stmt in ast.all_statements() {
        ast.for_each_mention(stmt, |var, _, _| mentioned.extend([var]));
    }
    let mut observed = EntitySet::new();
    observed.extend(ast.observed().iter().copied());
    // A name that only `observe` mentions might pass for a local.
    let is_in_doubt =
        |var| ast.has_procedures() && observed.contains(var) && !mentioned.contains(var);
    let globals = || ast.symbols().named_vars().map(|(var, _)| var);
    let declared: Vec<Var> =
        globals().filter(|&var| ast.is_declared(var) || is_in_doubt(var)).collect();
    mentioned.extend(declared.iter().copied());

    let mut lines = Vec::new();
    if !declared.is_empty() {
        lines.push_mut(Line::new(ast)).variables("var ", &declared);
    }
    let writes = ast.writes();
    if globals().any(|var| observed.contains(var) != (!writes && mentioned.contains(var))) {
        lines.push(observe(ast));
    }
    lines
}

fn observe(ast: &Ast) -> Line<'_> {
    let mut line = Line::new(ast);
    match *ast.observed() {
        [] => line.push("observe none"),
        [var] if line.is_called(var, &["none", "NONE", "all", "ALL"]) => {
            line.push(&format!("observe ({})", ast.symbols().name(var)));
        }
        _ => line.variables("observe ", ast.observed()),
    }
    line
}

/// The `var` at the top of a procedure, if it needs one.
pub(super) fn of_locals(ast: &Ast, id: ProcId) -> Option<Line<'_>> {
    let locals = ast[id].locals().skip(ast[id].parameter_count());
    let integers: Vec<Var> = locals.filter(|&var| !ast.is_array(var)).collect();
    (!integers.is_empty()).then(|| {
        let mut line = Line::new(ast);
        line.variables("var ", &integers);
        line
    })
}

/// The texts before and after the body of a procedure.
pub(super) fn brackets(ast: &Ast, id: ProcId, form: Form) -> (Line<'_>, String) {
    let procedure = &ast[id];
    let Procedure { name, parameters, results, .. } = procedure;
    let mut line = Line::new(ast);
    let (opener, closer) = if procedure.has_value {
        line.variables(&format!("fun {name}("), parameters);
        ("{", "}")
    } else if procedure.parameter_count() < parameters.len() + results.len() {
        // Only IMP can say that a parameter is both, and such a body mentions no global.
        line.variables(&format!("procedure {name}("), parameters);
        line.variables("; ", results);
        ("begin", "end")
    } else {
        line.push(&format!("proc {name}("));
        let lists =
            [("val ", parameters), ("res ", results)].into_iter().filter(|it| !it.1.is_empty());
        for (index, (keyword, vars)) in lists.enumerate() {
            if index > 0 {
                line.comma();
            }
            line.variables(keyword, vars);
        }
        ("is", "end")
    };
    let raised = |origin: Origin| origin.label().map(|it| format!("^{it}")).unwrap_or_default();
    if form == Form::Labelled {
        line.push(&format!(") is{}", raised(procedure.entry)));
        return (line, format!("end{}", raised(procedure.exit)));
    }
    line.push(&format!(") {opener}"));
    (line, closer.to_owned())
}
