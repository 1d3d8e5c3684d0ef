//! What the tests and benchmarks of whilec share.

mod binary;
pub mod llvm;
pub mod mutants;
mod sample;
pub mod table;
pub mod workload;

use std::path::Path;

use whilec::frontend::Bodies;
use whilec::{Source, Unit};

pub use binary::{run_with_input, run_within, whilec};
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
