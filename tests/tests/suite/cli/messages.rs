//! How messages about files are laid out.

use std::fs::File;

use whilec::ir::{Diagnostic, Span};
use whilec::{Language, Severity, Source};

use super::{Folder, assert_contains};

fn render(text: &str, diagnostic: &Diagnostic) -> String {
    Source::new("p.while", text, Language::While).render(Severity::Error, diagnostic, false)
}

#[test]
fn a_diagnostic_has_its_place_captions_and_hints() {
    let diagnostic = Diagnostic::new(Span::new(12, 15), "the cause")
        .with_caption("here")
        .with_related(Span::new(7, 8), "on this line")
        .with_related(Span::new(0, 1), "on another")
        .with_hint("a way out");
    insta::assert_snapshot!(render("x := 1\ny := one\n", &diagnostic), @r"
    error: the cause
     --> p.while:2:6
      |
    2 | y := one
      | -    ^^^ here
      | |
      | on this line
    note: on another
     --> p.while:1:1
      |
    1 | x := 1
      | ^
      |
      = help: a way out
    ");
}

#[test]
fn a_long_line_is_cut_round_the_fault() {
    let text = format!("{}?{}", "ä + ".repeat(5000), " + 世".repeat(5000));
    let at = text.find('?').unwrap();
    insta::assert_snapshot!(render(&text, &Diagnostic::new(Span::new(at, at + 1), "what")), @r"
    error: what
     --> p.while:1:20001
      |
    1 | ...ä + ä + ä + ä + ä + ä + ä + ä + ä + ä + ? + 世 + 世 + 世 + 世 + 世 + 世 + 世 + 世 + 世 + 世 + 世 + 世 + 世 + 世 + ...
      |                                            ^
    ");
}

#[test]
fn any_span_can_be_laid_out() {
    let text = "é\t世\r\n\n\u{1b}[2J\u{202e}\u{9b}x";
    for start in 0..text.len() + 2 {
        for end in start..text.len() + 2 {
            let rendered = render(text, &Diagnostic::new(Span::new(start, end), text));
            assert!(!rendered.contains(['\u{1b}', '\u{202e}', '\u{9b}', '\r']), "{rendered:?}");
            assert_contains(&rendered, "^");
        }
    }
}

#[test]
fn a_huge_word_does_not_make_a_huge_message() {
    let folder = Folder::with_program("read x");
    assert!(folder.whilec_reading("run p.while", &"z".repeat(100_000)).refusal(3).len() < 1000);
}

#[test]
fn files_that_cannot_be_read() {
    let folder = Folder::with_program("x := 1\0");
    File::create(folder.path("huge.while")).unwrap().set_len((256 << 20) + 1).unwrap();
    assert_contains(&folder.whilec("huge.while").refusal(1), "256 MiB");
    for name in ["missing.while", ".", "p.while"] {
        assert_contains(&folder.whilec(name).refusal(1), &format!("cannot read {name}: "));
    }
}

#[test]
fn there_is_no_colour_off_a_terminal() {
    let done = Folder::with_program("x := ").command("p.while").env("CLICOLOR_FORCE", "1").output();
    assert!(done.unwrap().stderr.starts_with(b"error: "));
}
