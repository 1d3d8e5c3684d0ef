use std::fmt::Write;

use proptest::prelude::*;

use crate::testing::{programs, seeded};
use crate::{parse, verify};

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn printing_and_parsing_round_trip(program in programs()) {
        let text = program.to_string();
        let reprinted = parse(&text).ok().map(|parsed| parsed.to_string());
        prop_assert_eq!(reprinted, verify(&program).ok().map(|()| text));
    }

    #[test]
    fn damaged_text_is_read_or_refused_at_a_real_place(
        program in programs(),
        place: prop::sample::Index,
        insertion in r#"[-+=:,@()\[\]$"\\\n a1é→]{0,3}"#,
    ) {
        let mut text = program.to_string();
        let start = text.floor_char_boundary(place.index(text.len()));
        text.replace_range(start..text.ceil_char_boundary(start + 1), &insertion);
        match parse(&text) {
            Ok(parsed) => prop_assert_eq!(verify(&parsed), Ok(())),
            Err(error) => prop_assert!(text.get(error.span.range()).is_some()),
        }
    }
}

#[test]
fn layout_is_free() {
    let text = "\u{feff}// first\r\nstart: x=a-1 // less\r\n\ty\u{a0}= x - -09\rreturn y,x,y";
    let printed = "start:\n  x = a - 1\n  y = x - -9\n  return x, y\n";
    assert_eq!(parse(text).unwrap().to_string(), printed);
}

#[test]
fn procedures_and_memory_print_as_they_are_read() {
    let text = "\
a:
  @A = array 10
  array = array (-1)
  $0 = call call(9, x)
  call proc()
  @A[$0] = -3
  assert = array[0]
  assume assert <= 1
  return x, @A[], array[]

proc proc():
proc:
  @g = 1
  return

proc call(n, call):
call:
  $0 = @g
  r = call - 1
  assert $0 != n
  return r
";
    assert_eq!(parse(text).unwrap().to_string(), text);
}

#[test]
fn a_negative_size_is_a_subtraction_unless_it_makes_an_array() {
    let program = parse("a: x = array -1\nA = array -2\n@B = array -3\nA[0] = x\nreturn").unwrap();
    let printed =
        "a:\n  x = array - 1\n  A = array (-2)\n  @B = array (-3)\n  A[0] = x\n  return\n";
    assert_eq!(program.to_string(), printed);
}

#[test]
fn new_temporaries_avoid_those_of_the_text() {
    let mut program =
        parse("a: $4294967295 = 1\n$2147483647 = 1\n$2147483648 = 1\nreturn").unwrap();
    let temp = program.symbols_mut().new_temp();
    assert_eq!(program.symbols().show(temp), "$2147483649");
}

#[test]
fn messages() {
    let texts = [
        "",
        "x = 1",
        "a: x = 1",
        "a: x = 1\nb: return",
        "a: return\nx = 1",
        "a: goto a\na: return",
        "loop: goto lopo",
        "loop: goto elsewhere",
        "a: return x\nb: return y",
        "a: return $0",
        "a:\nx := 1",
        "a: x := 1",
        "a: x += 1",
        "a: x =",
        "a: x = -y",
        "a: x = a + b * c",
        "a: x = a < b",
        "a: x = (a)",
        "a: x = 1;",
        "a: if x = 1 goto a else a",
        "a: if x + 1 < 2 goto a else a",
        "a: if x < 1 then a else a",
        "a: if x < 1 goto a",
        "a: goto 3",
        "a: read x, y",
        "a: retrun x",
        "a: print x",
        "a: write \"hello",
        "a: write “hello”",
        "a: write \"a\\qb\"",
        "a: $x = 1",
        "a: $4294967296 = 1",
        "a: $0 = $0 + 1\nreturn",
        "a: if x < 1 goto b else c\nb: $1 = 1\ngoto c\nc: write $1\nreturn",
        "proc f():\na: return",
        "a: return\nproc f():",
        "a: return\nproc f\na: return",
        "a: return\nproc f()\na: return",
        "a: x = 1\nproc f():\na: return",
        "a: return\nproc f(): a: return\nproc f(): a: return",
        "a: return\nproc f(n, n): a: return",
        "a: return\nproc f(): a: return x, y",
        "a: goto b\nproc f(): b: return",
        "a: return\nproc f(): a: write $0\nreturn",
        "a: return\nproc f(A): a: x = A[0]\nreturn",
        "a: call fill()\nreturn",
        "a: call fil()\nreturn\nproc fill(): a: return",
        "a: call f(1)\nreturn\nproc f(): a: return",
        "a: x = call f()\nreturn\nproc f(): a: return",
        "a: x = f(1)",
        "a: call f(n - 1)",
        "a: call f",
        "a: x = @g + 1",
        "a: x = 1 + @g",
        "a: @g = x + 1",
        "a: write A[0]",
        "a: read @g",
        "a: x = A[i + 1]",
        "a: x = A[i][j]",
        "a: A[0] = B[0]",
        "a: @ = 1",
        "a: return @g",
        "a: A = array 2\nreturn A",
        "a: @A = 1\nreturn\nproc f(): a: x = @A[0]\nreturn",
        "a: return A, @A[]",
        "a: assert x",
        "a: assume x = 1",
    ];
    let mut report = String::new();
    for text in texts {
        let error = parse(text).unwrap_err();
        writeln!(report, "{text:?}\n  at {:?}: {error}", &text[error.span.range()]).unwrap();
        for (span, caption) in &error.related {
            writeln!(report, "  at {:?}: {caption}", &text[span.range()]).unwrap();
        }
        for hint in &error.hints {
            writeln!(report, "  help: {hint}").unwrap();
        }
    }
    insta::assert_snapshot!(report);
}
