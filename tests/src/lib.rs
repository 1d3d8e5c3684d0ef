//! What the tests and benchmarks of whilec share.
