//! The time and memory that a command takes.

use std::fmt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use whilec_tests::table::geometric_mean;

/// A quick command is repeated until it has run this long in all, or [`MAX_RUNS`] times.
const REPEAT_FOR: Duration = Duration::from_millis(500);
const MAX_RUNS: usize = 15;

/// The status with which `timeout` tells that it stopped its command.
const TIMED_OUT: i32 = 124;

/// What one command cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    /// The wall-clock time of the fastest run.
    time: Duration,
    peak_kib: u64,
    /// Whether the command was stopped, so that it needs more than `time`.
    timed_out: bool,
}

impl Cost {
    /// Runs `command`, with its output thrown away, for at most `limit`.
    pub(crate) fn of(command: &mut Command, limit: Duration) -> Result<Cost, String> {
        let mut cost = Cost::supervised(command, limit)?;
        // The supervisors take a millisecond or two, so a quick command is timed without them.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let mut total = cost.time;
        for _ in 1..MAX_RUNS {
            if total >= REPEAT_FOR {
                break;
            }
            let start = Instant::now();
            if !command.status().is_ok_and(|status| status.success()) {
                return Err(format!("{command:?} failed when it was repeated"));
            }
            cost.time = cost.time.min(start.elapsed());
            total += start.elapsed();
        }
        Ok(cost)
    }

    fn supervised(command: &Command, limit: Duration) -> Result<Cost, String> {
        let mut time = Command::new("time");
        time.args(["--quiet", "--format=%M", "timeout", &limit.as_secs().to_string()]);
        time.arg(command.get_program()).args(command.get_args()).stdout(Stdio::null());
        let start = Instant::now();
        let output = time.output().map_err(|error| {
            format!("cannot start `time`: {error}; install GNU time (on Debian: apt install time)")
        })?;
        let time = start.elapsed();
        let messages = String::from_utf8_lossy(&output.stderr);
        let timed_out = output.status.code() == Some(TIMED_OUT);
        match messages.lines().last().and_then(|line| line.parse().ok()) {
            Some(peak_kib) if timed_out || output.status.success() => {
                Ok(Cost { time, peak_kib, timed_out })
            }
            _ => Err(format!("{command:?} failed: {messages}")),
        }
    }

    /// How many times as long this took as `other`, unless that was stopped.
    pub(crate) fn over(self, other: Cost) -> Option<Ratio> {
        let value = self.time.div_duration_f64(other.time);
        (!other.timed_out).then_some(Ratio { value, is_lower_bound: self.timed_out })
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.timed_out { ">" } else { "" };
        let milliseconds = self.time.as_secs_f64() * 1000.0;
        let decimals = usize::from(milliseconds < 100.0);
        write!(f, "{sign}{milliseconds:.decimals$} ({})", self.peak_kib.div_ceil(1024))
    }
}

/// One time divided by another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ratio {
    value: f64,
    is_lower_bound: bool,
}

impl Ratio {
    /// The geometric mean, if every ratio is known.
    pub(crate) fn mean(ratios: impl Iterator<Item = Option<Ratio>>) -> Option<Ratio> {
        let ratios: Vec<_> = ratios.collect::<Option<_>>()?;
        Some(Ratio {
            value: geometric_mean(ratios.iter().map(|ratio| ratio.value)),
            is_lower_bound: ratios.iter().any(|ratio| ratio.is_lower_bound),
        })
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{:.2}", if self.is_lower_bound { ">" } else { "" }, self.value)
    }
}
