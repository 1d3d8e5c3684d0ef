//! Start values and `--observe`, for globals, locals and arrays.

use super::{Folder, assert_contains};

const PROGRAM: &str = "proc p(val a) is var t; t := a; A[1] := t; g := 2 end; int A[2]; call p(7)";

/// A folder with `text` in `p.while`, and its IR in `p.tac`.
fn in_both_languages(text: &str) -> Folder {
    let folder = Folder::with_program(text);
    folder.whilec("p.while -o p.tac").result();
    folder
}

#[test]
fn a_global_is_an_input_only_if_some_path_reads_it_first() {
    let procedures = "proc set() is g := 1 end; proc nested() is call set() end; \
        proc maybe(val c) is if c > 0 then g := 1 end; proc show() is write g end; \
        proc down(val c) is if c > 0 then call down(c - 1) else call set() end";
    for (main, is_input) in [
        ("call show()", true),
        ("call show(); call set()", true),
        ("call maybe(0); call show()", true),
        ("g := 1; call show()", false),
        ("call nested(); call show(); write g", false),
        ("call down(2); call show()", false),
        ("write 1", false),
    ] {
        let folder = in_both_languages(&format!("{procedures}; {main}"));
        for file in ["p.while", "p.tac"] {
            let stderr = folder.whilec(&format!("run {file}")).stderr;
            assert_eq!(stderr.contains("the input `g` is left at 0"), is_input, "{file}: {main}");
            folder.whilec(&format!("run {file} g=5")).result();
        }
    }
}

#[test]
fn an_array_or_a_local_takes_no_start_value() {
    let folder = in_both_languages(PROGRAM);
    for file in ["p.while", "p.tac"] {
        let done = folder.whilec(&format!("run {file} A=1 t=2"));
        assert_eq!((done.status, &*done.stdout), (0, "A = [0, 7]\ng = 2\n"));
        assert_contains(&done.stderr, "`A` takes no start value: it is an array");
        assert_contains(&done.stderr, "`t` takes no start value: it is local to `p`");
    }
}

#[test]
fn arrays_can_be_observed_and_locals_cannot() {
    let folder = in_both_languages(&format!("{PROGRAM}; int B[1]"));
    for file in ["p.while", "p.tac"] {
        let observing = |names: &str| folder.whilec(&format!("run {file} --observe {names}"));
        assert_eq!(observing("A").result(), "A = [0, 7]\n");
        assert_eq!(observing("g,B").result(), "B = [0]\ng = 2\n");
        assert_eq!(observing("all -O").result(), "A = [0, 7]\nB = [0]\ng = 2\n");
        assert_eq!(observing("none").result(), "");
        assert_contains(&observing("a").refusal(2), "cannot observe `a`: it is local to `p`");
    }
    assert_eq!(folder.whilec("run p.tac --observe @A").result(), "A = [0, 7]\n");
}
