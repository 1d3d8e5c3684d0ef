//! A LaTeX document that needs only the standard packages and fonts.
//!
//! TeX cannot break a page inside a cell, and one fact may fill several. So lines are broken here,
//! and each is a row of a `longtable`.

use std::fmt::{self, Formatter};

use super::document::{Document, Part, Table};
use super::layout::{Column, Page};
use super::phrase::{Phrase, Style, StyledChar, code, prose, runs};

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper, margin=2cm]{geometry}
\usepackage{amssymb, booktabs, longtable}";
const SETTINGS: &str = r"\setlength{\parindent}{0pt}
\setlength{\tabcolsep}{5pt}
\setlength{\LTleft}{0pt}
\setlength{\LTpre}{0pt}
% The width of #1 characters of the typewriter font.
\newcommand{\room}[1]{\hspace*{\dimexpr 5.25pt * #1\relax}}
% A character that the standard fonts lack: #1 is its code point, and #2 is the character.
\newcommand{\unicode}[2]{\textrm{\scriptsize[#1]}}";

/// So many characters of the typewriter font fill the text's width.
const PAGE: Page = Page { width: 88, measure };
const HANG: usize = 4;

/// The letters beyond ASCII that the standard fonts have, or can make with an accent.
const LATIN: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
                     ĀāĂăĆćČčĒēĚěĞğĪīıŃńŇňŌōŒœŘřŚśŞşŠšŪūŮůŹźŽž";

/// The characters that mathematics has a command for.
#[rustfmt::skip]
const SYMBOLS: &[(char, &str)] = &[
    ('∪', "cup"), ('∩', "cap"), ('⊔', "sqcup"), ('∇', "nabla"), ('∅', "emptyset"), ('⊥', "bot"),
    ('⟨', "langle"), ('⟩', "rangle"), ('⇒', "Rightarrow"), ('⊤', "top"),
    ('↦', "mapsto"), ('×', "times"), ('≤', "leq"), ('≥', "geq"), ('≠', "neq"), ('ℓ', "ell"),
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "varepsilon"),
    ('ζ', "zeta"), ('η', "eta"), ('θ', "theta"), ('ι', "iota"), ('κ', "kappa"), ('λ', "lambda"),
    ('μ', "mu"), ('ν', "nu"), ('ξ', "xi"), ('π', "pi"), ('ρ', "rho"), ('σ', "sigma"),
    ('ς', "varsigma"), ('τ', "tau"), ('υ', "upsilon"), ('φ', "varphi"), ('χ', "chi"),
    ('ψ', "psi"), ('ω', "omega"), ('Γ', "Gamma"), ('Δ', "Delta"), ('Θ', "Theta"),
    ('Λ', "Lambda"), ('Ξ', "Xi"), ('Π', "Pi"), ('Σ', "Sigma"), ('Φ', "Phi"), ('Ψ', "Psi"),
    ('Ω', "Omega"),
];

/// What stands before and after the content. A fragment keeps its settings in a group.
fn frame(is_fragment: bool) -> [String; 2] {
    if is_fragment {
        let needs =
            "% This needs the packages amssymb, booktabs and longtable, and lines of 17 cm.";
        return [format!("{needs}\n\\begingroup\n{SETTINGS}"), r"\endgroup".to_owned()];
    }
    [format!("{PREAMBLE}\n{SETTINGS}\n\\begin{{document}}"), r"\end{document}".to_owned()]
}

/// A derivation sequence, which is written a line at a time as a run goes.
#[derive(Debug)]
pub struct Derivation {
    frame: [String; 2],
    has_started: bool,
}

impl Derivation {
    /// A whole document, or a fragment of one.
    pub fn new(is_fragment: bool) -> Derivation {
        Derivation { frame: frame(is_fragment), has_started: false }
    }

    /// What comes first.
    pub fn start(&self) -> &str {
        &self.frame[0]
    }

    /// The next configuration.
    pub fn step(&mut self, configuration: &str) -> String {
        let arrow = if std::mem::replace(&mut self.has_started, true) { "⇒ " } else { "" };
        Derivation::line(&prose(arrow).code(configuration))
    }

    /// A line that the run prints.
    pub fn output(&self, line: &str) -> String {
        Derivation::line(&prose("output: ").code(line))
    }

    /// What comes last.
    pub fn end(&self) -> &str {
        &self.frame[1]
    }

    fn line(phrase: &Phrase) -> String {
        fmt::from_fn(|f| write_lines([phrase.chars()], HANG, f)).to_string()
    }
}

pub(super) fn write(document: &Document, is_fragment: bool, f: &mut Formatter) -> fmt::Result {
    let [start, end] = frame(is_fragment);
    writeln!(f, "{start}")?;
    if !is_fragment {
        writeln!(f, "\n\\section*{{{}}}", inline(&prose(document.title).chars()))?;
    }
    for part in &document.parts {
        writeln!(f)?;
        match part {
            Part::Heading(heading) => writeln!(f, "\\subsection*{{{heading}}}")?,
            Part::Paragraph(phrase) => write_lines([phrase.chars()], 0, f)?,
            Part::Lines(lines) => write_lines(lines.iter().map(Phrase::chars), HANG, f)?,
            Part::Program(text) => write_lines(text.lines().map(|it| code(it).chars()), HANG, f)?,
            Part::Table(table) => {
                PAGE.panels(table).iter().try_for_each(|panel| write_panel(table, panel, f))?;
            }
        }
    }
    writeln!(f, "\n{end}")
}

fn write_lines(
    lines: impl IntoIterator<Item = Vec<StyledChar>>,
    hang: usize,
    f: &mut Formatter,
) -> fmt::Result {
    for chars in lines {
        for (number, line) in PAGE.wrap(&chars, hang).into_iter().enumerate() {
            let indent = if number > 0 && hang > 0 { "\\qquad " } else { "" };
            writeln!(f, "{indent}{}\\par", inline(line))?;
        }
    }
    writeln!(f, "\\medskip")
}

fn write_panel(table: &Table, panel: &[Column], f: &mut Formatter) -> fmt::Result {
    writeln!(f, "\\begin{{longtable}}{{@{{}}{}@{{}}}}", "l".repeat(panel.len()))?;
    // Without this unseen row, the headings would find their columns only on a second run of TeX.
    let widths: Vec<_> = panel.iter().map(|column| format!("\\room{{{}}}", column.width)).collect();
    writeln!(f, "{} \\kill\n\\toprule", widths.join(" & "))?;
    write_row(&table.header, panel, f)?;
    writeln!(f, "\\midrule\n\\endhead")?;
    table.rows.iter().try_for_each(|row| write_row(row, panel, f))?;
    writeln!(f, "\\bottomrule\n\\end{{longtable}}")
}

fn write_row(row: &[Phrase], panel: &[Column], f: &mut Formatter) -> fmt::Result {
    PAGE.for_each_line(row, panel, |cells| {
        let cells = cells.iter().map(|cell| {
            format!(
                "{}{}",
                if cell.is_continuation { "\\enspace " } else { "" },
                inline(cell.chars)
            )
        });
        writeln!(f, "{} \\\\", cells.collect::<Vec<_>>().join(" & "))
    })
}

fn inline(chars: &[StyledChar]) -> String {
    let run = |(style, text): (Style, String)| match style {
        Style::Prose => text.chars().map(in_prose).collect(),
        Style::Code => format!("\\texttt{{{}}}", text.chars().map(in_code).collect::<String>()),
        Style::Subscript => format!("$_\\mathrm{{{}}}$", text.trim_start_matches('_')),
    };
    runs(chars).map(run).collect()
}

fn in_prose(character: char) -> String {
    match character {
        '\\' => r"$\setminus$".into(),
        '{' | '}' => format!("$\\{character}$"),
        '$' | '&' | '#' | '_' | '%' => format!("\\{character}"),
        // Bare, these would be taken for arguments of the `\\` before them.
        '[' | '*' => format!("{{{character}}}"),
        _ => beyond_ascii(character).unwrap_or_else(|| character.into()),
    }
}

fn in_code(character: char) -> String {
    match character {
        ' ' => "~".into(),
        // The typewriter font has every ASCII character at its own code.
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' => {
            format!("\\symbol{{{}}}", u32::from(character))
        }
        // The braces stop the ligatures for Spanish punctuation.
        '`' => "{}`".into(),
        _ => beyond_ascii(character).unwrap_or_else(|| character.into()),
    }
}

/// The command for `character`, unless it can be written as it is.
fn beyond_ascii(character: char) -> Option<String> {
    (!is_in_fonts(character)).then(|| match symbol(character) {
        Some(name) => format!("$\\{name}$"),
        None => format!("\\unicode{{{:04X}}}{{{character}}}", u32::from(character)),
    })
}

fn is_in_fonts(character: char) -> bool {
    character.is_ascii() || LATIN.contains(character)
}

fn symbol(character: char) -> Option<&'static str> {
    SYMBOLS.iter().find(|&&(known, _)| known == character).map(|&(_, name)| name)
}

fn measure(character: char) -> usize {
    match character {
        _ if is_in_fonts(character) => 1,
        _ if symbol(character).is_some() => 2,
        _ => 6,
    }
}
