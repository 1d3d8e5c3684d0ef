//! Lays out a diagnostic with the lines that it is about.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use whilec_ir::{Diagnostic, Span};

use super::sanitize::{CUT, harmless, visible};
use super::{Language, Source};

/// A line of up to this many characters is shown whole.
const LINE_WIDTH: usize = 100;
/// How many characters of a longer line are shown before the fault.
const LEAD_WIDTH: usize = 40;

/// How bad a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The work cannot go on.
    Error,
    /// The work goes on.
    Warning,
}

impl Source {
    /// Lays out `diagnostic` with its place and an excerpt, in ANSI colours if `coloured`.
    pub fn render(&self, severity: Severity, diagnostic: &Diagnostic, coloured: bool) -> String {
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let window = Window::around(self, diagnostic.span);
        let mut main = Section::new(level, &diagnostic.message, diagnostic.span);
        main.caption = diagnostic.caption.as_deref();
        let mut notes = Vec::new();
        for (span, caption) in &diagnostic.related {
            if window.shows(*span) {
                main.nearby.push((*span, caption));
            } else {
                notes.push(Section::new(Level::NOTE, caption, *span));
            }
        }
        notes.last_mut().unwrap_or(&mut main).hints = &diagnostic.hints;

        let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
        // The windows are cut already; a tab takes four columns.
        let renderer = renderer.term_width(5 * LINE_WIDTH);
        let sections = [main].into_iter().chain(notes);
        sections.map(|section| section.render(self, &renderer)).collect::<Vec<_>>().join("\n")
    }
}

/// A message with an excerpt of one line.
struct Section<'d> {
    level: Level<'static>,
    message: &'d str,
    place: Span,
    caption: Option<&'d str>,
    /// Other places in the same excerpt, with their captions.
    nearby: Vec<(Span, &'d str)>,
    hints: &'d [String],
}

impl<'d> Section<'d> {
    fn new(level: Level<'static>, message: &'d str, place: Span) -> Section<'d> {
        Section { level, message, place, caption: None, nearby: Vec::new(), hints: &[] }
    }

    fn render(self, source: &Source, renderer: &Renderer) -> String {
        let window = Window::around(source, self.place);
        let at = source.position(self.place.start());
        let mark = |kind: AnnotationKind, span, caption: Option<&str>| {
            kind.span(window.locate(span)).label(caption.map(harmless))
        };
        let nearby = self.nearby.iter();
        let snippet = Snippet::source(window.text())
            .line_start(at.line)
            .annotation(mark(AnnotationKind::Primary, self.place, self.caption))
            .annotations(nearby.map(|&(span, it)| mark(AnnotationKind::Context, span, Some(it))));
        let hints = self.hints.iter().map(|hint| Level::HELP.message(harmless(hint)));
        let title = Group::with_title(self.level.clone().primary_title(harmless(self.message)));
        let excerpt = Group::with_level(self.level).element(snippet).elements(hints);

        // The renderer would count the column from the start of the window, not of the line.
        let gutter = " ".repeat(at.line.to_string().len());
        let place = format!("{gutter}--> {}:{at}", harmless(&source.name));
        [renderer.render(&[title]), place, renderer.render(&[excerpt])].join("\n")
    }
}

/// The part of one line that an excerpt shows.
struct Window<'t> {
    text: &'t str,
    language: Language,
    shown: Range<usize>,
}

impl<'t> Window<'t> {
    fn around(source: &'t Source, place: Span) -> Window<'t> {
        let (text, language) = (source.text(), source.language());
        let fault = text.floor_char_boundary(place.start());
        let before = || text[..fault].chars().rev().take_while(|&c| !language.is_line_end(c));
        let after = || text[fault..].chars().take_while(|&c| !language.is_line_end(c));
        let lead = LEAD_WIDTH.max(LINE_WIDTH - after().take(LINE_WIDTH).count());
        let lead = before().take(lead).count();
        let start = fault - before().take(lead).map(char::len_utf8).sum::<usize>();
        let end = fault + after().take(LINE_WIDTH - lead).map(char::len_utf8).sum::<usize>();
        Window { text, language, shown: start..end }
    }

    fn shows(&self, span: Span) -> bool {
        (self.shown.start..=self.shown.end).contains(&span.start())
    }

    fn text(&self) -> String {
        let is_cut = self.text[self.shown.end..].starts_with(|c| !self.language.is_line_end(c));
        self.text_before(self.shown.end) + if is_cut { CUT } else { "" }
    }

    /// Where `span` lies in [`Window::text`].
    fn locate(&self, span: Span) -> Range<usize> {
        self.text_before(span.start()).len()..self.text_before(span.end()).len()
    }

    fn text_before(&self, offset: usize) -> String {
        let Range { start, end } = self.shown;
        let is_cut = self.text[..start].ends_with(|c| !self.language.is_line_end(c));
        let part = &self.text[start..self.text.floor_char_boundary(offset.clamp(start, end))];
        (if is_cut { CUT } else { "" }).chars().chain(part.chars().map(visible)).collect()
    }
}
