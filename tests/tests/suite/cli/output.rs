//! Where `-o` writes, and what the name of its file promises.

use super::{Folder, assert_contains};

#[test]
fn an_extension_of_another_format_gets_a_warning_and_changes_nothing() {
    let folder = Folder::with_program("write 6 * 7");
    for (command, file, flag) in [
        ("-O", "opt.while", "--emit while"),
        ("", "g.dot", "--emit dot"),
        ("", "G.GV", "--emit dot"),
        ("", "g.svg", "--emit dot"),
        ("", "page.html", "whilec report"),
        ("--emit while", "opt.tac", "--emit ir"),
        ("analyze lv", "t.tex", "--format latex"),
        ("analyze lv", "t.md", "--format markdown"),
        ("analyze lv", "t.json", "--format json"),
        ("analyze lv", "t.dot", "--format dot"),
        ("report", "r.dot", "--emit dot"),
    ] {
        let done = folder.whilec(&format!("{command} p.while -o {file}"));
        assert_eq!(done.status, 0);
        assert_contains(&done.stderr, &format!("warning: {file} is written as "));
        assert_contains(&done.stderr, flag);
        assert_eq!(folder.read(file), folder.whilec(&format!("{command} p.while")).result());
    }
}

#[test]
fn an_extension_that_fits_or_is_overruled_gets_no_warning() {
    let folder = Folder::with_program("write 6 * 7");
    for args in [
        "-o a.tac",
        "-o a.txt",
        "-o a",
        "--emit while -o a.while",
        "--emit dot -o a.gv",
        "analyze lv -o a.txt",
        "analyze lv --format latex -o a.tex",
        "analyze lv --format text -o a.md",
        "report -o a.html",
    ] {
        assert_eq!(folder.whilec(&format!("{args} p.while")).result(), "");
    }
}

#[cfg(unix)]
mod links_and_streams {
    use std::os::unix::fs::symlink;
    use std::process::Command;

    use whilec_tests::{run_with_input, whilec};

    use super::{Folder, assert_contains};

    /// Runs `script`, in which `$0` is whilec, and gives its standard error.
    fn shell(folder: &Folder, script: &str) -> String {
        let mut sh = Command::new("sh");
        sh.current_dir(folder.path("")).args(["-c", script]).arg(whilec().get_program());
        String::from_utf8(run_with_input(&mut sh, "").unwrap().stderr).unwrap()
    }

    #[test]
    fn an_open_stream_keeps_what_comes_before_and_after() {
        let folder = Folder::with_program("write 1");
        symlink("/dev/stderr", folder.path("link")).unwrap();
        symlink("/dev/fd", folder.path("streams")).unwrap();
        let mut streams = vec![("/dev/stdout", 1), ("/dev/fd/1", 1), ("/dev/stderr", 2)];
        streams.extend([("/dev/fd/7", 7), ("link", 2), ("streams/3", 3), ("/dev/./stdout", 1)]);
        if cfg!(target_os = "linux") {
            streams.extend([("/proc/self/fd/1", 1), ("/proc/thread-self/fd/4", 4)]);
        }
        for command in ["", "analyze lv", "report"] {
            let content = folder.whilec(&format!("{command} p.while")).result();
            for (path, n) in &streams {
                for (redirect, kept) in [(">>", "old\n"), (">", "")] {
                    folder.write("log", "old\n");
                    let write = format!("\"$0\" {command} p.while -o {path}");
                    let group = format!("echo first >&{n}; {write}; echo last >&{n}");
                    assert_eq!(shell(&folder, &format!("({group}) {n}{redirect} log")), "");
                    assert!(
                        folder.read("log") == format!("{kept}first\n{content}last\n"),
                        "{write}"
                    );
                }
            }
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_stream_of_the_shell_is_appended_to() {
        let folder = Folder::with_program("write 1");
        folder.write("log", "first\n");
        assert_eq!(shell(&folder, "exec 3>> log; \"$0\" p.while -o /proc/$$/fd/3; true"), "");
        assert_eq!(folder.read("log"), format!("first\n{}", folder.whilec("p.while").result()));
    }

    #[test]
    fn a_stream_that_is_closed_or_only_for_reading_is_refused() {
        let folder = Folder::with_program("write 1");
        folder.write("data", "precious");
        for redirect in ["3< data", "3>&-"] {
            let message = shell(&folder, &format!("\"$0\" p.while -o /dev/fd/3 {redirect}"));
            assert_contains(&message, "cannot write /dev/fd/3");
        }
        assert_eq!(folder.read("data"), "precious");
    }

    #[test]
    fn a_dangling_link_gets_its_target_made() {
        let folder = Folder::with_program("write 1");
        std::fs::create_dir(folder.path("sub")).unwrap();
        for (link, target) in [("a", "sub/b"), ("sub/b", "made.tac"), ("dumps", "sub/dumps")] {
            symlink(target, folder.path(link)).unwrap();
        }
        folder.whilec("--passes dce p.while -o a --dump-dir dumps/").result();
        assert_contains(&folder.read("sub/made.tac"), "write 1");
        assert_contains(&folder.read("sub/dumps/01-dce.tac"), "write 1");
        assert!(folder.path("a").is_symlink() && folder.path("sub/b").is_symlink());
    }

    #[test]
    fn a_link_that_leads_nowhere_is_refused_and_stays() {
        let folder = Folder::with_program("write 1");
        for (link, target, cause) in [("a", "a", "symbolic links"), ("b", "no/b", "its folder")] {
            symlink(target, folder.path(link)).unwrap();
            assert_contains(&folder.whilec(&format!("p.while -o {link}")).refusal(1), cause);
            assert!(folder.path(link).is_symlink());
        }
    }
}
