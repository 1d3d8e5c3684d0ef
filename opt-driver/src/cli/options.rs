//! The options that several commands share.

use std::path::Path;
use std::sync::Arc;

use crate::difftest::Evidence;
use crate::frontend::Bodies;
use crate::ir::{Array, Var};
use crate::passes::{Level, Pass, Pipeline};
use crate::proof::{Proofs, Prover};
use crate::{Compiled, Compiler, Language, Source, Step, Unit};
use clap::ValueEnum;

use crate::cli::failure::{Failure, Result, Status};
use crate::cli::names::Names;
use crate::cli::{Driver, messages, streams, suggest, synonyms};

/// How to read a program.
#[derive(clap::Args)]
pub(crate) struct LoadOptions {
    /// Whose final values are results: x,y or all or none
    #[arg(long, value_name = "VARS")]
    pub(crate) observe: Option<String>,
    /// How a body without brackets ends: indent or single
    #[arg(long, value_name = "RULE", hide_possible_values = true)]
    bodies: Option<BodyRule>,
    /// while or tac, if the file's name does not tell
    #[arg(long, value_name = "NAME", hide_possible_values = true, ignore_case = true)]
    language: Option<LanguageName>,
}

#[derive(Clone, Copy, ValueEnum)]
enum LanguageName {
    While,
    #[value(alias = "ir")]
    Tac,
}

#[derive(Clone, Copy, ValueEnum)]
enum BodyRule {
    Indent,
    Single,
}

/// A program and its text.
pub(crate) struct Loaded {
    pub(crate) source: Source,
    pub(crate) unit: Unit,
}

impl LoadOptions {
    /// Whether the user gave any of these options.
    pub(crate) fn is_given(&self) -> bool {
        self.observe.is_some() || self.bodies.is_some() || self.language.is_some()
    }

    /// Reads the program at `path`, or on standard input for `-`, and applies `--observe`.
    ///
    /// It is never freed: the process is about to end, and taking a large one apart takes time.
    pub(crate) fn load(&self, path: &Path) -> Result<&'static Loaded> {
        let loaded = self.parse(path, self.language_of(path))?;
        self.apply_observe(&mut [&mut loaded.unit])?;
        Ok(loaded)
    }

    /// Like [`LoadOptions::load`], without `--observe`.
    pub(crate) fn parse(&self, path: &Path, language: Language) -> Result<&'static mut Loaded> {
        let source = read_source(path, language)?;
        let unit = Unit::parse(&source, self.bodies())
            .map_err(|diagnostic| Failure::at(Status::BadFile, &source, &diagnostic))?;
        messages::warn_of_syntax(&source, unit.warnings());
        Ok(Box::leak(Box::new(Loaded { source, unit })))
    }

    /// The language of the only program of a command.
    pub(crate) fn language_of(&self, path: &Path) -> Language {
        match self.language {
            None => Language::of(path),
            Some(LanguageName::While) => Language::While,
            Some(LanguageName::Tac) => Language::Ir,
        }
    }

    /// The same for one of several, where `--language` is about those whose names do not tell.
    pub(crate) fn language_among_others(&self, path: &Path) -> Language {
        let tells = |it: &std::ffi::OsStr| {
            it.eq_ignore_ascii_case("while") || it.eq_ignore_ascii_case("tac")
        };
        if path.extension().is_some_and(tells) {
            Language::of(path)
        } else {
            self.language_of(path)
        }
    }

    pub(crate) fn bodies(&self) -> Bodies {
        match self.bodies {
            None => Bodies::default(),
            Some(BodyRule::Indent) => Bodies::Indent,
            Some(BodyRule::Single) => Bodies::Single,
        }
    }

    /// Applies `--observe` to `units`. Each name that it lists must be in at least one of them.
    pub(crate) fn apply_observe(&self, units: &mut [&mut Unit]) -> Result {
        let Some(choice) = self.observe.as_deref() else { return Ok(()) };
        let listed = || choice.split(',').map(str::trim).filter(|name| !name.is_empty());
        let names: Vec<_> = units.iter().map(|unit| Names::of(unit)).collect();
        if !matches!(choice, "all" | "none")
            && let Some(name) = listed().find(|name| !names.iter().any(|it| it.contains(name)))
        {
            return Err(cannot_observe(name, &names));
        }
        let results = |names: &Names| {
            let chosen: Vec<&str> = match choice {
                "all" => names.all().collect(),
                "none" => Vec::new(),
                _ => listed().collect(),
            };
            let vars: Vec<Var> = chosen.iter().filter_map(|name| names.var(name)).collect();
            let arrays: Vec<Array> =
                chosen.iter().filter_map(|it| names.global_array(it)).collect();
            (vars, arrays)
        };
        let results: Vec<_> = names.iter().map(results).collect();
        for (unit, (vars, global_arrays)) in units.iter_mut().zip(results) {
            unit.set_observed(vars);
            if let Unit::Ir(program) = unit {
                let arrays = [program.observed_arrays(), &global_arrays].concat();
                program.set_observed_arrays(arrays);
            }
        }
        Ok(())
    }
}

/// The error for a `name` that is in none of `programs`.
fn cannot_observe(name: &str, programs: &[Names]) -> Failure {
    let (cause, help) = match programs.iter().find_map(|names| names.out_of_reach(name)) {
        Some(what) => {
            let help = "copy it to a variable of the main body, or print it with `write`";
            (format!("it is {what}"), Some(help.to_owned()))
        }
        None => {
            let known = programs.iter().flat_map(Names::all);
            let help = match name {
                "all" | "none" => Some(format!("`{name}` stands alone, and not in a list")),
                _ => suggest::did_you_mean(name, known.chain(["all", "none"])),
            };
            ("there is no such variable".to_owned(), help)
        }
    };
    Failure::usage(format!("cannot observe `{name}`: {cause}")).with_help(help)
}

/// Reads the file at `path`, or standard input for `-`.
pub(crate) fn read_source(path: &Path, language: Language) -> Result<Source> {
    let source = if path == "-" {
        Source::read("<stdin>", streams::stdin(), language)
    } else {
        let as_asked = |it: Source| match it.language() == language {
            true => it,
            false => Source::new(it.name(), it.text(), language),
        };
        Source::open(path).map(as_asked)
    };
    source.map_err(|error| {
        Failure::new(Status::BadFile, format!("cannot read {}: {error}", path.display()))
    })
}

/// Which passes to run.
#[derive(clap::Args)]
pub(crate) struct PassOptions {
    /// -O0: no pass; -O1: the classical ones; -O, -O2: all
    #[arg(short = 'O', value_name = "LEVEL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    level: Option<LevelName>,
    /// Run exactly these passes, such as fold,cse,dce
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with = "level")]
    passes: Option<Vec<String>>,
}

#[derive(Clone, Copy, ValueEnum)]
enum LevelName {
    #[value(name = "0")]
    O0,
    #[value(name = "1")]
    O1,
    #[value(name = "2")]
    O2,
}

impl PassOptions {
    /// The pipeline that was asked for, if any was.
    pub(crate) fn pipeline(&self, driver: &Driver) -> Result<Option<Pipeline>> {
        if let Some(names) = &self.passes {
            let names = names.iter().map(|name| name.trim()).filter(|name| !name.is_empty());
            let passes = names.map(|name| find_pass(name, driver)).collect::<Result<Vec<_>>>()?;
            return Ok(Some(passes.into_iter().fold(Pipeline::new(), Pipeline::then_shared)));
        }
        Ok(self.level().map(|level| driver.pipeline(level)))
    }

    /// The level that was asked for, if any was.
    pub(crate) fn level(&self) -> Option<Level> {
        self.level.map(|level| match level {
            LevelName::O0 => Level::O0,
            LevelName::O1 => Level::O1,
            LevelName::O2 => Level::O2,
        })
    }
}

/// The pass called `name`.
pub(crate) fn find_pass(name: &str, driver: &Driver) -> Result<Arc<dyn Pass>> {
    let known = driver.all_passes();
    known.iter().find(|pass| pass.name() == name).cloned().ok_or_else(|| {
        let known: Vec<_> = known.iter().map(|pass| pass.name()).collect();
        let help = suggest::did_you_mean_or_synonym(name, &known, synonyms::PASSES);
        Failure::usage(format!("there is no pass called `{name}`"))
            .with_help(help.unwrap_or_else(|| "`whilec --list-passes` lists them".to_owned()))
    })
}

/// Whether to check what the passes make.
#[derive(clap::Args)]
pub(crate) struct ValidateOption {
    /// Do not test the result against the source
    #[arg(long)]
    pub(crate) no_validate: bool,
}

impl ValidateOption {
    /// Compiles `unit`, and warns if validation told nothing. Like a loaded program, the result is
    /// never freed.
    pub(crate) fn compile(
        &self,
        unit: &Unit,
        pipeline: Pipeline,
        prover: Option<Prover>,
        watch: impl FnMut(Step),
    ) -> Result<&'static Compiled> {
        let compiler = Compiler::new(pipeline).validating(!self.no_validate).proving(prover);
        let compiled = compiler.compile_watched(unit, watch)?;
        let is_proved = compiled.proofs.as_ref().is_some_and(Proofs::is_complete);
        if let (Some(Evidence { agreed: 0, .. }), false) = (&compiled.evidence, is_proved) {
            let message = "validation was inconclusive: no run came to an end within its budget";
            messages::warn(message, None);
        }
        Ok(Box::leak(Box::new(compiled)))
    }
}
