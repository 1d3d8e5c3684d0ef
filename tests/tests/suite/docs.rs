//! The manual's examples and links.
//!
//! Each command of a `console` block is run, and must print what the block shows. If that is nothing,
//! the `text` blocks that follow are excerpts of its output.

use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;
use tempfile::TempDir;
use whilec_tests::{root, run_with_input, whilec};

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_file())
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

/// The path and text of each page.
fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = files_in("").chain(files_in("docs"));
    paths.filter(|path| path.extension().is_some_and(|it| it == "md")).map(|path| {
        let text = fs::read_to_string(&path).unwrap();
        (path, text)
    })
}

/// The language and contents of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// A copy of the folders that the examples read, where they are free to write.
fn scratch_checkout() -> TempDir {
    let checkout = TempDir::new().unwrap();
    for folder in ["docs", "docs/class", "examples", "tests/analyze"] {
        let copy = checkout.path().join(folder);
        fs::create_dir_all(&copy).unwrap();
        for file in files_in(folder) {
            fs::copy(&file, copy.join(file.file_name().unwrap())).unwrap();
        }
    }
    checkout
}

/// Runs `[echo INPUT |] whilec ARGS`, and gives its standard error and then its standard output.
fn run(line: &str, folder: &Path) -> String {
    let piped = line.strip_prefix("echo ").and_then(|rest| rest.split_once(" | "));
    let (input, command) = piped.unwrap_or(("", line));
    let args = command.strip_prefix("whilec ").expect("an example runs whilec");
    let output = run_with_input(
        whilec().current_dir(folder).args(args.split(' ')),
        input.trim_matches('\''),
    )
    .unwrap();
    let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
    let is_refuted =
        ["The programs differ.", "refuted: ", "Wrong: "].iter().any(|it| printed.contains(it));
    let status = if is_refuted { 5 } else { 0 };
    assert_eq!(output.status.code(), Some(status), "`{line}` failed:\n{printed}");
    printed
}

#[test]
fn each_command_prints_what_its_page_shows() {
    let checkout = scratch_checkout();
    let (mut transcripts, mut excerpts) = (0, 0);
    for (path, page) in pages() {
        let mut unshown: Option<String> = None;
        for (language, block) in blocks(&page) {
            if let ("text", Some(printed)) = (language, &unshown) {
                assert!(printed.contains(block), "{path:?}:\n{block}is not in\n{printed}");
                excerpts += 1;
            } else if language == "console" {
                for entry in format!("\n{}", block.trim_end()).split("\n$ ").skip(1) {
                    let (line, shown) = entry.split_once('\n').unwrap_or((entry, ""));
                    let printed = run(line, checkout.path());
                    let writes_a_file = line.contains(" -o ");
                    assert!(
                        writes_a_file || !printed.is_empty(),
                        "{path:?}: `{line}` prints nothing"
                    );
                    if !shown.is_empty() {
                        assert_eq!(printed.trim_end(), shown, "{path:?}: {line}");
                        transcripts += 1;
                    }
                    unshown = shown.is_empty().then_some(printed);
                }
            }
        }
    }
    assert!(transcripts > 0 && excerpts > 0);
}

#[test]
fn the_guide_to_passes_quotes_all_of_its_example() {
    let (guide, example) = (read("docs/writing-a-pass.md"), read("opt-driver/examples/signs.rs"));
    let quoted = blocks(&guide).filter(|&(language, _)| language == "rust").map(|(_, code)| code);
    let (_module_comment, code) = example.split_once("\n\n").unwrap();
    assert_eq!(Vec::from_iter(quoted).join("\n"), code);
}

#[test]
fn the_guide_to_passes_has_the_manifest_that_its_example_needs() {
    let guide = read("docs/writing-a-pass.md");
    let (_, manifest) = blocks(&guide).find(|&(language, _)| language == "toml").unwrap();
    let parse = |text: &str| text.parse::<toml::Table>().unwrap();
    let (manifest, workspace) = (parse(manifest), parse(&read("Cargo.toml")));
    assert_eq!(manifest["package"]["edition"], workspace["workspace"]["package"]["edition"]);

    let example = read("opt-driver/examples/signs.rs");
    for found in Regex::new(r"(?m)^use (\w+)").unwrap().captures_iter(&example) {
        let path = manifest["dependencies"][&found[1]]["path"].as_str().unwrap();
        let folder = Path::new(path).strip_prefix("../whilec").unwrap();
        let dependency = parse(&read(folder.join("Cargo.toml")));
        assert_eq!(dependency["package"]["name"].as_str(), Some(&found[1]));
    }
}

/// The name by which a link reaches a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.trim().chars().filter(|&it| it.is_alphanumeric() || it == ' ' || it == '-');
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn each_link_leads_somewhere() {
    let link = Regex::new(r"\]\(([\w./-]*)(?:#([\w-]+))?\)").unwrap();
    for (path, page) in pages() {
        for found in link.captures_iter(&page) {
            let target =
                if found[1].is_empty() { path.clone() } else { path.with_file_name(&found[1]) };
            assert!(target.exists(), "{path:?}: {}", &found[0]);
            if let Some(section) = found.get(2) {
                let text = fs::read_to_string(target).unwrap();
                let headings = text.lines().filter(|line| line.starts_with('#'));
                let mut anchors = headings.map(|line| anchor(line.trim_start_matches('#')));
                assert!(anchors.any(|it| it == section.as_str()), "{path:?}: {}", &found[0]);
            }
        }
    }
}
