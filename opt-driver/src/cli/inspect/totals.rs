//! The tables of `--stats` and `--time-passes`.

use std::time::Duration;

use crate::Compiled;
use crate::ir::Program;
use crate::ir::wording::counted;
use crate::passes::PassRun;
use indexmap::IndexMap;

/// What the runs of each pass add up to, in the order in which the passes first ran.
#[derive(Default)]
pub(super) struct Totals {
    passes: IndexMap<String, PassTotal>,
    lowered_size: usize,
    lowered_blocks: usize,
}

#[derive(Default)]
struct PassTotal {
    runs: usize,
    time: Duration,
    changes: IndexMap<&'static str, usize>,
}

impl Totals {
    pub(super) fn start(&mut self, lowered: &Program) {
        self.lowered_size = lowered.total_size();
        self.lowered_blocks = block_count(lowered);
    }

    pub(super) fn add(&mut self, run: PassRun) {
        let total = self.passes.entry(run.pass.name().to_owned()).or_default();
        total.runs += 1;
        total.time += run.time;
        for &(what, count) in run.remarks.counts() {
            *total.changes.entry(what).or_default() += count;
        }
    }

    pub(super) fn statistics(&self, compiled: &Compiled) -> String {
        let width = self.name_width();
        let mut lines = Vec::new();
        for (name, total) in &self.passes {
            if total.changes.is_empty() {
                lines.push(format!("{name:width$} {:>7} changes", 0));
            }
            let line = |(what, count)| format!("{name:width$} {count:>7} {what}");
            lines.extend(total.changes.iter().map(line));
        }
        let program = &compiled.program;
        lines.push(format!(
            "instructions: {} before, {} after",
            self.lowered_size,
            program.total_size()
        ));
        lines.push(format!(
            "blocks: {} before, {} after",
            self.lowered_blocks,
            block_count(program)
        ));
        lines.push(match &compiled.evidence {
            None => "validation: not run".to_owned(),
            Some(evidence) => format!(
                "validation: {} agreed, {} inconclusive; they covered {} (evidence, not proof)",
                counted(evidence.agreed, "run"),
                evidence.inconclusive,
                evidence.coverage[0],
            ),
        });
        lines.join("\n")
    }

    pub(super) fn times(&self) -> String {
        let width = self.name_width();
        let all_time: Duration = self.passes.values().map(|total| total.time).sum();
        let all_runs = self.passes.values().map(|total| total.runs).sum();
        let row = |name: &str, runs: usize, time: Duration| {
            let share = 100.0 * time.div_duration_f64(all_time.max(Duration::from_nanos(1)));
            format!("{name:width$} {runs:>5} {:>10.3} ms {share:>5.1}%", time.as_secs_f64() * 1e3)
        };
        let mut lines =
            vec![format!("{:width$} {:>5} {:>13} {:>6}", "pass", "runs", "time", "share")];
        lines.extend(self.passes.iter().map(|(name, total)| row(name, total.runs, total.time)));
        lines.push(row("total", all_runs, all_time));
        lines.join("\n")
    }

    fn name_width(&self) -> usize {
        self.passes.keys().map(String::len).fold("total".len(), usize::max)
    }
}

fn block_count(program: &Program) -> usize {
    program.bodies().map(|(_, body)| body.block_count()).sum()
}
