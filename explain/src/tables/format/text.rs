//! Aligned text.

use std::fmt::{self, Formatter};

use super::document::{Document, Part, Table};
use super::layout::{Column, GAP, Page};
use super::phrase::{Phrase, code, plain};

const PAGE: Page = Page::monospaced(80);
/// How far the rest of a line that is too long is indented.
const HANG: usize = 4;

pub(super) fn write(document: &Document, f: &mut Formatter) -> fmt::Result {
    writeln!(f, "{}\n{}", document.title, "=".repeat(document.title.len()))?;
    for part in &document.parts {
        writeln!(f)?;
        match part {
            Part::Heading(heading) => writeln!(f, "{heading}\n{}", "-".repeat(heading.len()))?,
            Part::Paragraph(phrase) => write_wrapped(phrase, 0, f)?,
            Part::Lines(lines) => lines.iter().try_for_each(|it| write_wrapped(it, HANG, f))?,
            Part::Program(text) => {
                text.lines().try_for_each(|line| write_wrapped(&code(line), HANG, f))?;
            }
            Part::Table(table) => write_table(table, f)?,
        }
    }
    Ok(())
}

fn write_wrapped(phrase: &Phrase, hang: usize, f: &mut Formatter) -> fmt::Result {
    for (number, line) in PAGE.wrap(&phrase.chars(), hang).into_iter().enumerate() {
        let indent = if number == 0 { 0 } else { hang };
        writeln!(f, "{:indent$}{}", "", plain(line))?;
    }
    Ok(())
}

fn write_table(table: &Table, f: &mut Formatter) -> fmt::Result {
    for (number, panel) in PAGE.panels(table).iter().enumerate() {
        if number > 0 {
            writeln!(f)?;
        }
        write_row(&table.header, panel, f)?;
        let rules: Vec<String> = panel.iter().map(|column| "─".repeat(column.width)).collect();
        writeln!(f, "{}", rules.join(&" ".repeat(GAP)))?;
        table.rows.iter().try_for_each(|row| write_row(row, panel, f))?;
    }
    Ok(())
}

fn write_row(row: &[Phrase], panel: &[Column], f: &mut Formatter) -> fmt::Result {
    PAGE.for_each_line(row, panel, |cells| {
        let mut text = String::new();
        for (cell, column) in cells.iter().zip(panel) {
            let indent = usize::from(cell.is_continuation);
            let padding = (column.width + GAP).saturating_sub(indent + PAGE.width_of(cell.chars));
            text.extend(std::iter::repeat_n(' ', indent));
            text.push_str(&plain(cell.chars));
            text.extend(std::iter::repeat_n(' ', padding));
        }
        writeln!(f, "{}", text.trim_end())
    })
}
