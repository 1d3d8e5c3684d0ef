//! Random programs through the pipeline, with any failure shrunk to a few lines.
//!
//! ```
//! use whilec_validate::fuzz::Fuzzer;
//! use whilec_passes::Level;
//!
//! let summary = Fuzzer::for_level(Level::O1).run(1, 20);
//! assert!(summary.failure.is_none());
//! assert_eq!(summary.programs, 20);
//! ```

mod check;
mod generate;
#[cfg(feature = "native")]
mod native;
mod operation_counts;
mod plan;
mod reduce;
mod remarks;
mod summary;
mod warnings;

use fastrand::Rng;
use rayon::prelude::*;
use whilec_frontend::Source;
use whilec_passes::{Level, Pipeline};

use crate::difftest::Input;
use check::{Case, Finding};
use plan::Plan;
pub use summary::{Activity, Failure, Proved, Summary};
#[doc(hidden)]
pub use warnings::FindWarnings;

/// How many inputs each program is run on.
const RUNS: usize = 10;
/// The most programs that a thread checks between two looks at the results.
const MAX_BATCH: u64 = 128;

/// The random program with this seed: While, or now and then IR with irreducible flow.
/// Another version of whilec may give another program.
pub fn generate(seed: u64) -> Source {
    generate::program(&mut Rng::with_seed(seed))
}

/// Tests lowering, passes and engines on random programs.
///
/// After each pass the program must be valid and behave as its source does, and must be unchanged
/// if the pass reported no change. A built-in pass must not make a run do more operations, beyond a
/// constant for each entry to a loop. What a remark says is always or never so must be so in
/// every run of the source. The result must survive being printed as IR and as While.
/// What a standard pipeline makes must run as machine code just as it does in the interpreter.
#[derive(Clone, Debug, Default)]
pub struct Fuzzer {
    /// If there is none, the standard pipelines and random orders of the built-in passes.
    plan: Option<Plan>,
    find_warnings: Option<FindWarnings>,
    proves: bool,
}

impl Fuzzer {
    /// A fuzzer for the standard pipelines, and for the built-in passes in random orders.
    pub fn new() -> Fuzzer {
        Fuzzer::default()
    }

    /// A fuzzer for the standard pipeline of `level`.
    pub fn for_level(level: Level) -> Fuzzer {
        Fuzzer { plan: Some(Plan::standard(level)), ..Fuzzer::new() }
    }

    /// A fuzzer for `pipeline`.
    pub fn for_pipeline(pipeline: Pipeline) -> Fuzzer {
        Fuzzer { plan: Some(Plan::custom(pipeline)), ..Fuzzer::new() }
    }

    /// Whether to prove each run of a pass too. One that is refuted is a failure, and one that is
    /// unknown is only counted.
    #[must_use]
    pub fn proving(self, proves: bool) -> Fuzzer {
        Fuzzer { proves, ..self }
    }

    /// Also tests the warnings that `find` gives for each program against its runs.
    #[doc(hidden)]
    #[must_use]
    pub fn checking_warnings(self, find: FindWarnings) -> Fuzzer {
        Fuzzer { find_warnings: Some(find), ..self }
    }

    /// Checks `count` programs on all cores, or stops at the first that fails and shrinks it.
    /// The result depends on `seed`, and not on the number of cores.
    pub fn run(&self, seed: u64, count: u64) -> Summary {
        self.run_watched(seed, count, |_| {})
    }

    /// Like [`run`](Fuzzer::run), and now and then shows the summary so far to `watch`.
    pub fn run_watched(&self, seed: u64, count: u64, mut watch: impl FnMut(&Summary)) -> Summary {
        let series = Rng::with_seed(seed).u64(..);
        let threads = rayon::current_num_threads() as u64;
        let mut summary = Summary::default();
        while summary.programs < count {
            // Batches start small, because what follows a failure is wasted.
            let batch = (summary.programs / 4).clamp(4 * threads, MAX_BATCH * threads);
            let numbers = summary.programs..count.min(summary.programs.saturating_add(batch));
            let check = |number| self.check_generated(&mut Rng::with_seed(series ^ number));
            for result in numbers.into_par_iter().map(check).collect::<Vec<_>>() {
                if !summary.take(result) {
                    return summary;
                }
            }
            watch(&summary);
        }
        summary
    }

    /// Checks one program of the caller's on `input` and on random ones, and shrinks it if it fails.
    /// This is how a [`Failure`] is reproduced.
    pub fn run_on(&self, source: &Source, input: &Input) -> Summary {
        let case = Case {
            source: source.clone(),
            input: Some(input.clone()),
            seed: 0,
            random_runs: 4 * RUNS,
            find_warnings: self.find_warnings,
            proves: self.proves,
        };
        let mut summary = Summary::default();
        summary.take(case.check(&self.plans(&mut Rng::with_seed(0)), true));
        summary
    }

    fn check_generated(&self, rng: &mut Rng) -> Result<Summary, Box<Finding>> {
        let source = generate::program(rng);
        let case = Case {
            source,
            input: None,
            seed: rng.u64(..),
            random_runs: RUNS,
            find_warnings: self.find_warnings,
            proves: self.proves,
        };
        // Making machine code is slow, and tells nothing about passes that the caller chose.
        let is_standard = self.plan.as_ref().is_none_or(|plan| plan.level.is_some());
        case.check(&self.plans(rng), is_standard)
    }

    fn plans(&self, rng: &mut Rng) -> Vec<Plan> {
        if let Some(plan) = &self.plan {
            return vec![plan.clone()];
        }
        let other = if rng.u8(..4) == 0 { Plan::standard(Level::O1) } else { Plan::random(rng) };
        vec![Plan::standard(Level::O2), other]
    }
}
