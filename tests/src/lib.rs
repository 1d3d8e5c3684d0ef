//! What the tests and benchmarks of whilec share.

pub mod assertions;
mod binary;
pub mod horn;
pub mod llvm;
pub mod mutants;
mod sample;
pub mod table;
pub mod tasks;
pub mod workload;

use std::path::Path;

use whilec::frontend::Bodies;
use whilec::{Language, Source, Unit};

pub use binary::{run_with_input, run_within, signs, whilec};
pub use sample::Sample;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate is in the workspace")
}

/// Reads and parses the program at `path`, which must be valid.
pub fn load(path: &Path) -> (Source, Unit) {
    let name = path.display();
    let source = Source::open(path).unwrap_or_else(|error| panic!("{name}: {error}"));
    let unit = Unit::parse(&source, Bodies::default())
        .unwrap_or_else(|error| panic!("{name}:{}: {error}", source.position(error.span.start())));
    (source, unit)
}

/// Parses the program `text`, which must be valid. It is IR if it starts with the label `b0`.
pub fn parse(text: &str) -> Unit {
    let language = if text.starts_with("b0:") { Language::Ir } else { Language::While };
    Unit::parse(&Source::new("test", text, language), Bodies::default())
        .unwrap_or_else(|error| panic!("{error}:\n{text}"))
}
