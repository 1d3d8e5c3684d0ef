//! Fits paragraphs and tables to a page.

use std::fmt;

use unicode_width::UnicodeWidthChar;

use super::document::Table;
use super::phrase::{Phrase, Style, StyledChar};

/// The space between columns.
pub(super) const GAP: usize = 2;
/// No column is squeezed below this. Those that do not fit go to another panel.
const NARROWEST: usize = 18;
/// The room to write a fact in.
const BLANK: usize = 40;

/// The room on a line, and how much of it each character takes.
#[derive(Clone, Copy)]
pub(super) struct Page {
    pub(super) width: usize,
    pub(super) measure: fn(char) -> usize,
}

/// A column of a table, and the width that it gets.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) index: usize,
    pub(super) width: usize,
}

/// One line of a cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Line<'g> {
    pub(super) chars: &'g [StyledChar],
    /// Whether it continues the line above, and is indented by one to show that.
    pub(super) is_continuation: bool,
}

impl Page {
    /// A page of `width` cells of a terminal.
    pub(super) const fn monospaced(width: usize) -> Page {
        Page { width, measure: |character| character.width().unwrap_or(0) }
    }

    pub(super) fn width_of(self, chars: &[StyledChar]) -> usize {
        chars.iter().map(|styled| (self.measure)(styled.character)).sum()
    }

    /// Breaks `chars` into lines. All but the first leave room to be indented by `hang`.
    pub(super) fn wrap(self, mut chars: &[StyledChar], hang: usize) -> Vec<&[StyledChar]> {
        let mut lines = Vec::new();
        while !chars.is_empty() {
            let room = if lines.is_empty() { self.width } else { self.width.saturating_sub(hang) };
            let (line, rest) = self.first_line(chars, room);
            lines.push(line);
            chars = rest;
        }
        lines
    }

    /// Breaks at a space of ours if it can, else at one of the program's, else anywhere.
    fn first_line(self, chars: &[StyledChar], room: usize) -> (&[StyledChar], &[StyledChar]) {
        let mut used = 0;
        let overflows = |styled: &StyledChar| {
            used += (self.measure)(styled.character);
            used > room
        };
        let Some(end) = chars.iter().position(overflows) else { return (chars, &[]) };
        let indentation = chars[..end].iter().take_while(|styled| styled.character == ' ').count();
        let last_space = |style| {
            (indentation + 1..=end)
                .rfind(|&index| chars[index] == StyledChar { style, character: ' ' })
        };
        match last_space(Style::Prose).or_else(|| last_space(Style::Code)) {
            Some(space) => (&chars[..space], &chars[space + 1..]),
            None => chars.split_at(end.max(1)),
        }
    }

    /// Shares the columns of `table` out among panels that fit. Each repeats the first column.
    pub(super) fn panels(self, table: &Table) -> Vec<Vec<Column>> {
        let mut wanted = vec![0; table.header.len()];
        for row in std::iter::once(&table.header).chain(&table.rows) {
            for (widest, cell) in wanted.iter_mut().zip(row) {
                let width = if cell.is_blank() { BLANK } else { self.width_of(&cell.chars()) };
                *widest = width.max(*widest);
            }
        }
        let squeezed = |index: usize| Column { index, width: wanted[index].min(NARROWEST) };
        let mut panels: Vec<Vec<Column>> = Vec::new();
        for column in (1..wanted.len()).map(squeezed) {
            match panels.last_mut() {
                Some(panel) if span(panel) + GAP + column.width <= self.width => panel.push(column),
                _ => panels.push(vec![squeezed(0), column]),
            }
        }
        for panel in &mut panels {
            for _ in span(panel)..self.width {
                let cramped = panel.iter_mut().filter(|column| column.width < wanted[column.index]);
                let Some(narrowest) = cramped.min_by_key(|column| column.width) else { break };
                narrowest.width += 1;
            }
        }
        panels
    }

    /// Shows `print` each line of `row`, as one piece for each column of `panel`.
    pub(super) fn for_each_line(
        self,
        row: &[Phrase],
        panel: &[Column],
        mut print: impl FnMut(&[Line]) -> fmt::Result,
    ) -> fmt::Result {
        let cells: Vec<_> = panel.iter().map(|column| row[column.index].chars()).collect();
        let wrapped: Vec<_> = (cells.iter().zip(panel))
            .map(|(cell, column)| Page { width: column.width, ..self }.wrap(cell, 1))
            .collect();
        for number in 0..wrapped.iter().map(Vec::len).max().unwrap_or(0) {
            let line = |chars| Line { chars, is_continuation: number > 0 };
            let pieces = wrapped.iter().map(|lines| lines.get(number).copied().map(line));
            print(&pieces.map(Option::unwrap_or_default).collect::<Vec<_>>())?;
        }
        Ok(())
    }
}

fn span(panel: &[Column]) -> usize {
    panel.iter().map(|column| column.width + GAP).sum::<usize>() - GAP
}
