//! What the tests and benchmarks of whilec share.

mod binary;
mod sample;
pub mod table;
pub mod workload;

use std::path::Path;

pub use binary::{run_with_input, whilec};
pub use sample::Sample;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate is in the workspace")
}
