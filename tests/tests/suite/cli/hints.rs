//! What is suggested for an unknown name, and for a flag that can do nothing.

use super::{Folder, assert_contains};

#[test]
fn another_name_for_a_command_or_a_pass_leads_to_ours() {
    let folder = Folder::with_program("skip");
    for (args, meant) in [
        ("compile", "whilec FILE"),
        ("compiel", "whilec FILE"),
        ("-O build", "whilec FILE"),
        ("optimize", "whilec -O FILE"),
        ("exec", "run"),
        ("lint", "check"),
        ("diff", "compare"),
        ("compar", "compare"),
        ("--passes constprop", "fold"),
        ("--passes dce,Const-Prop", "fold"),
        ("--print-after sccp", "fold"),
        ("--passes copyprop", "copy-prop"),
        ("--passes lcm", "pre"),
        ("--passes adce", "dce"),
        ("--passes dead-stores", "dse"),
        ("--passes jump_threading", "thread"),
        ("--passes all", "-O"),
        ("--passes liveness", "whilec analyze lv"),
    ] {
        let message = folder.whilec(&format!("{args} p.while")).refusal(2);
        assert_contains(&message, &format!("did you mean `{meant}`?"));
    }
}

#[test]
fn another_name_for_a_value_leads_to_ours_or_to_none() {
    let folder = Folder::with_program("skip");
    for (args, meant) in [
        ("analyze lv --format tex", Some("latex")),
        ("analyze lv --format md", Some("markdown")),
        ("analyze lv --format mark", Some("markdown")),
        ("analyze lv --format jsno", Some("json")),
        ("analyze lv --solver mfp", Some("worklist")),
        ("analyze lv --show kill-gen", Some("gen-kill")),
        ("analyze reaching", Some("rd")),
        ("analyze live-variables", Some("lv")),
        ("analyze intervals", Some("range")),
        ("--emit tac", Some("ir")),
        ("--emit src", Some("while")),
        ("run --engine src", Some("source")),
        ("run --engine jit", Some("native")),
        ("check --format tex", None),
    ] {
        let message = folder.whilec(&format!("{args} p.while")).refusal(2);
        let tip = message.lines().find_map(|line| line.split_once("a similar value exists: "));
        assert_eq!(tip.map(|(_, value)| value.trim_matches('\'')), meant, "{args}");
    }
}

#[test]
fn a_flag_that_shows_the_passes_warns_if_there_is_none() {
    let folder = Folder::with_program("write 1");
    let ir = folder.whilec("p.while").result();
    let flags = "--remarks --stats --time-passes --print-after-all --print-changed --dump-dir=d";
    for arg in flags.split(' ') {
        let done = folder.whilec(&format!("{arg} p.while"));
        assert_eq!((done.status, &done.stdout), (0, &ir));
        let flag = arg.trim_end_matches("=d");
        assert_contains(&done.stderr, &format!("warning: no pass runs, so `{flag}`"));
        assert_contains(&done.stderr, "add `-O`");
        assert!(!folder.whilec(&format!("-O {arg} p.while")).stderr.contains("warning"));
    }
}
