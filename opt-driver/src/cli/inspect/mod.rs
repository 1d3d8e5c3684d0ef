//! The options that show a compilation at work.

mod dumps;
mod totals;

use std::path::PathBuf;

use crate::ir::Program;
use crate::passes::{PassRun, Pipeline, Remark, RemarkKind};
use crate::{Compiled, Source, Step, harmless};
use clap::builder::styling::{AnsiColor, Style};
use similar::TextDiff;

use crate::cli::failure::Result;
use crate::cli::options::find_pass;
use crate::cli::{Driver, messages};
use dumps::Dumps;
use totals::Totals;

#[derive(clap::Args)]
pub(crate) struct InspectOptions {
    /// Explain each change, with its place in the source
    #[arg(long)]
    pub(crate) remarks: bool,
    /// Count what each pass changed, and validation's runs
    #[arg(long)]
    stats: bool,
    /// Time each pass
    #[arg(long)]
    time_passes: bool,
    /// Print the IR after every pass
    #[arg(long)]
    print_after_all: bool,
    /// Print the IR after this pass
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    print_after: Vec<String>,
    /// Print what each pass changed, as a diff
    #[arg(long)]
    print_changed: bool,
    /// Write the IR after every pass into this folder
    #[arg(long, value_name = "DIR")]
    dump_dir: Option<PathBuf>,
}

impl InspectOptions {
    /// Refuses the name of a pass that does not exist, and warns of the options that need passes
    /// that `pipeline` lacks.
    pub(crate) fn check(&self, pipeline: &Pipeline, driver: &Driver) -> Result {
        for name in &self.print_after {
            find_pass(name, driver)?;
            if pipeline.passes().all(|pass| pass.name() != name) {
                let help = format!("add `-O` or `--passes {name}`");
                messages::warn(&format!("`{name}` is not among the passes that run"), Some(help));
            }
        }
        if pipeline.is_empty() {
            self.warn_of_no_pass();
        }
        Ok(())
    }

    fn warn_of_no_pass(&self) {
        let (nothing, only_lowered) = ("has nothing to show", "shows only the program as it is");
        let options = [
            (self.remarks, "--remarks", nothing),
            (self.time_passes, "--time-passes", nothing),
            (self.print_after_all, "--print-after-all", nothing),
            (self.stats, "--stats", only_lowered),
            (self.print_changed, "--print-changed", only_lowered),
            (self.dump_dir.is_some(), "--dump-dir", only_lowered),
        ];
        for (_, flag, effect) in options.into_iter().filter(|&(is_given, ..)| is_given) {
            let help = "add `-O` or `--passes`".to_owned();
            messages::warn(&format!("no pass runs, so `{flag}` {effect}"), Some(help));
        }
    }
}

/// Watches one compilation, and shows what the options ask for.
pub(crate) struct Inspector<'a> {
    options: &'a InspectOptions,
    source: &'a Source,
    totals: Totals,
    /// The IR before the running pass, for `--print-changed`.
    previous_text: String,
    dumps: Option<Dumps<'a>>,
}

impl<'a> Inspector<'a> {
    pub(crate) fn new(options: &'a InspectOptions, source: &'a Source) -> Inspector<'a> {
        let (totals, previous_text) = Default::default();
        let dumps = options.dump_dir.as_deref().map(Dumps::new);
        Inspector { options, source, totals, previous_text, dumps }
    }

    pub(crate) fn watch(&mut self, step: Step) {
        match step {
            Step::Lowered(program) => self.after_lowering(program),
            Step::Pass(run) => self.after_pass(run),
        }
    }

    /// Prints the tables that sum up the compilation.
    pub(crate) fn finish(self, compiled: &Compiled) -> Result {
        if self.options.stats {
            messages::say(&self.totals.statistics(compiled));
        }
        if self.options.time_passes {
            messages::say(&self.totals.times());
        }
        self.dumps.map_or(Ok(()), Dumps::finish)
    }

    fn after_lowering(&mut self, program: &Program) {
        self.totals.start(program);
        self.dump("lower", program);
        if self.options.print_changed {
            self.previous_text = program.to_string();
            print_ir("At Start", &self.previous_text);
        }
    }

    fn after_pass(&mut self, run: PassRun) {
        let name = run.pass.name();
        self.totals.add(run);
        self.dump(name, run.program);
        if !run.remarks.messages().is_empty() {
            let lines = run.remarks.messages().iter().map(|remark| self.remark_line(name, remark));
            messages::say(&lines.collect::<Vec<_>>().join("\n"));
        }
        if self.options.print_after_all || self.options.print_after.iter().any(|pass| pass == name)
        {
            print_ir(&format!("After {name}"), &run.program.to_string());
        }
        if self.options.print_changed && run.remarks.any_change() {
            let text = run.program.to_string();
            if text != self.previous_text {
                print_ir(&format!("After {name}"), &diff(&self.previous_text, &text));
            }
            self.previous_text = text;
        }
    }

    fn remark_line(&self, pass: &str, remark: &Remark) -> String {
        let file = harmless(self.source.name());
        let at = self.source.position(remark.origin.span().start());
        let kind = if remark.kind == RemarkKind::Missed { "missed" } else { "remark" };
        let message = harmless(&remark.message);
        let from = remark.source.map_or_else(String::new, |origin| {
            format!(", from line {}", self.source.position(origin.span().start()).line)
        });
        format!("{file}:{at}: {kind}: {message}{from} [{pass}]")
    }

    fn dump(&mut self, step: &str, program: &Program) {
        if let Some(dumps) = &mut self.dumps {
            dumps.write(step, program);
        }
    }
}

/// The heading is LLVM's, as a comment of the IR.
fn print_ir(when: &str, text: &str) {
    let heading = messages::styled(Style::new().bold(), &format!("// *** IR Dump {when} ***"));
    messages::say(&format!("{heading}\n{}", text.trim_end()));
}

fn diff(before: &str, after: &str) -> String {
    let plain = TextDiff::from_lines(before, after).unified_diff().to_string();
    if !messages::is_coloured() {
        return plain;
    }
    let colour_line = |line: &str| {
        let style = match line.chars().next() {
            Some('+') => AnsiColor::Green.on_default(),
            Some('-') => AnsiColor::Red.on_default(),
            _ => Style::new(),
        };
        format!("{style}{line}{style:#}\n")
    };
    plain.lines().map(colour_line).collect()
}
