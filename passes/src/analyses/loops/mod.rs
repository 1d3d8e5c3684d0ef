//! What the loop passes need to know: a loop's structure, what it leaves unchanged, and how it counts.

pub(crate) mod bounds;
pub(crate) mod counted;
pub(crate) mod counters;
mod evolution;
mod fraction;
pub(crate) mod induction;
pub(crate) mod nest;
pub(crate) mod occurrences;
mod products;
pub(crate) mod structure;
pub(crate) mod trip_count;
