//! Seeded property tests of the monotone framework and its analyses.
//!
//! With `WHILEC_TEST_SCALE=50` in the environment, each tries fifty times as many seeds.

mod collections;
mod dominators;
mod laws;
mod programs;
mod solvers;
mod soundness;

use fastrand::Rng;

/// Runs `property` with the seeds `0..count`. If it fails, the output ends with the seed.
pub(crate) fn for_seeds(count: u64, mut property: impl FnMut(&mut Rng)) {
    struct Culprit(u64);

    impl Drop for Culprit {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("with seed {}", self.0);
            }
        }
    }

    let scale = std::env::var("WHILEC_TEST_SCALE").map_or(1, |it| it.parse().expect("a number"));
    for seed in 0..count * scale {
        let _culprit = Culprit(seed);
        property(&mut Rng::with_seed(seed));
    }
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}
