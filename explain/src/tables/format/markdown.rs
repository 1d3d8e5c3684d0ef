//! Markdown, with the pipe tables of GitHub's dialect. The program's text goes in code spans.

use std::fmt::{self, Formatter};

use super::document::{Document, Part, Table};
use super::layout::Page;
use super::phrase::{Phrase, Style, code, plain, runs};

/// A viewer wraps cells by itself, but cannot fit a column for each label on its page.
const PAGE: Page = Page::monospaced(100);
const MAX_UNSPLIT: usize = 6;

pub(super) fn write(document: &Document, f: &mut Formatter) -> fmt::Result {
    writeln!(f, "# {}", document.title)?;
    for part in &document.parts {
        writeln!(f)?;
        match part {
            Part::Heading(heading) => writeln!(f, "## {heading}")?,
            Part::Paragraph(phrase) => writeln!(f, "{}", inline(phrase))?,
            Part::Lines(lines) => {
                lines.iter().try_for_each(|it| writeln!(f, "- {}", inline(it)))?
            }
            Part::Program(text) => {
                let fence = fence(text, 3);
                writeln!(f, "{fence}")?;
                text.lines().try_for_each(|line| writeln!(f, "{}", plain(&code(line).chars())))?;
                writeln!(f, "{fence}")?;
            }
            Part::Table(table) => {
                for (number, panel) in panels(table).iter().enumerate() {
                    f.write_str(if number > 0 { "\n" } else { "" })?;
                    write_row(&table.header, panel, f)?;
                    writeln!(f, "{}|", "|---".repeat(panel.len()))?;
                    table.rows.iter().try_for_each(|row| write_row(row, panel, f))?;
                }
            }
        }
    }
    Ok(())
}

/// The indices of the columns in each part of `table`.
fn panels(table: &Table) -> Vec<Vec<usize>> {
    if table.header.len() <= MAX_UNSPLIT {
        return vec![(0..table.header.len()).collect()];
    }
    PAGE.panels(table).iter().map(|panel| panel.iter().map(|it| it.index).collect()).collect()
}

fn write_row(row: &[Phrase], panel: &[usize], f: &mut Formatter) -> fmt::Result {
    // A bar ends a cell even inside a code span.
    let mut cells = panel.iter().map(|&index| &row[index]);
    cells.try_for_each(|cell| write!(f, "| {} ", inline(cell).replace('|', "\\|")))?;
    writeln!(f, "|")
}

fn inline(phrase: &Phrase) -> String {
    let run = |(style, text): (Style, String)| match style {
        Style::Prose => text.replace('\\', "\\\\").replace('*', "\\*").replace('[', "\\["),
        Style::Subscript => format!("<sub>{}</sub>", text.trim_start_matches('_')),
        Style::Code => {
            let (fence, padding) = (fence(&text, 1), if text.contains('`') { " " } else { "" });
            format!("{fence}{padding}{text}{padding}{fence}")
        }
    };
    runs(&phrase.chars()).map(run).collect()
}

/// At least `shortest` backticks, and more than `text` has in a row.
fn fence(text: &str, shortest: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(shortest.max(longest + 1))
}
