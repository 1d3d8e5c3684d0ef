//! Reads the text form of the IR.
//!
//! The grammar knows only lines. The [`Builder`] puts them together into bodies, because it can
//! say better than a grammar what is wrong with their order.

mod body;
mod builder;
mod errors;
mod lexer;
#[cfg(test)]
mod tests;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, reason = "the code is generated")]
    grammar,
    "/parse/grammar.rs"
);

use crate::{Diagnostic, Program, verify};
use builder::Builder;
pub(crate) use lexer::lexemes;

/// Reads a program from its text form. The result passes [`verify`](crate::verify()).
pub fn parse(text: &str) -> Result<Program, Diagnostic> {
    let mut builder = Builder::default();
    grammar::LinesParser::new()
        .parse(&mut builder, lexer::tokens(text))
        .map_err(|error| errors::explain(text, error))?;
    let program = builder.finish()?;
    if let Some(misuse) = verify::find_misuse(&program) {
        return Err(misuse.diagnostic);
    }
    for (_, body) in program.bodies() {
        if let Some((temp, at)) = verify::find_unassigned_read(body) {
            return Err(errors::unassigned(text, body, temp, at));
        }
    }
    Ok(program)
}
