//! Help, completions and wrong usage.

use super::{FACTORIAL, Folder, assert_contains};

#[test]
fn wrong_usage_is_explained() {
    let folder = Folder::with_program("total := 1");
    folder.write("p.tac", "b0:\n return");
    for (args, message) in [
        ("", "Usage:"),
        ("rnu p.while", "did you mean `run`?"),
        ("analyse lv p.while", "did you mean `analyze`?"),
        ("--passes fold,dec p.while", "did you mean `dce`?"),
        ("--print-after nonsense p.while", "--list-passes"),
        ("--observe Total p.while", "did you mean `total`?"),
        ("--stat p.while", "--stats"),
        ("-o2 p.while", "write `-O2`"),
        ("-O 1 p.while", "write `-O1`"),
        ("--observe all,total p.while", "`all` stands alone"),
        ("run total=1 p.while", "the file comes before"),
        ("-O3 p.while", "0, 1, 2"),
        ("-O --passes dce p.while", "cannot be used with"),
        ("p.while total=1", "start values are for `whilec run`"),
        ("run p.while 5", "`5` is not a start value"),
        ("run p.while total=1.5", "must be an integer, not `1.5`"),
        ("run p.while total=1 total=2", "two start values"),
        ("run p.while --fuel -1", "--fuel"),
        ("run p.tac --engine source", "this program is IR"),
        ("compare - -", "only one"),
    ] {
        assert_contains(&folder.whilec(args).refusal(2), message);
    }
}

#[test]
fn a_level_may_precede_the_command() {
    let folder = Folder::with_program(FACTORIAL);
    assert_eq!(folder.whilec("-O run p.while x=3 --observe z").result(), "z = 6\n");
}

#[test]
fn help_fits_a_screen_and_has_an_example() {
    let folder = Folder::with_program("");
    let overview = folder.whilec("--help").result();
    let listed = overview.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"run"));
    for command in commands.into_iter().map(|name| if name == "help" { "" } else { name }) {
        let help = folder.whilec(&format!("{command} --help")).result();
        assert_contains(&help, "Example");
        assert!(help.lines().count() <= 40, "{help}");
        assert!(help.lines().all(|line| line.chars().count() <= 80), "{help}");
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Folder::with_program("").whilec(&format!("completions {shell}")).result();
        assert_contains(&script, "no-validate");
    }
}
