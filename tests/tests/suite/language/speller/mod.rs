//! Writes a random program in a random mix of spellings, together with the tree that it means.

mod full;

use fastrand::Rng;

use self::full::Context;
pub(super) use self::full::spell_full;

const NAMES: &[&str] = &[
    "x", "y", "n_1", "größe", "数", "end", "output", "mod", "val", "TRUE", "FALSE", "int", "od",
    "DO", "AND", "begin", "program", "print", "SKIP", "done", "IF", "observe", "for", "break",
    "call", "return", "proc", "until", "True", "nondet",
];
const CLOSERS: [&str; 3] = ["end", "od", "done"];
const OPERATORS: [(&str, u8, &[&str]); 5] = [
    ("+", 1, &["+"]),
    ("-", 1, &["-", "−"]),
    ("*", 2, &["*", "×", "·", "∗"]),
    ("/", 2, &["/"]),
    ("%", 2, &["%", "mod", "MOD"]),
];
const RELATIONS: [(&str, &[&str]); 6] = [
    ("<", &["<"]),
    (">", &[">"]),
    ("<=", &["<=", "≤"]),
    (">=", &[">=", "≥"]),
    ("==", &["=", "=="]),
    ("!=", &["!=", "<>", "≠", "#"]),
];
const CONNECTIVES: [(&str, u8, &[&str]); 2] = [
    ("or", 1, &["or", "OR", "||", "|", "\\/", "∨"]),
    ("and", 2, &["and", "AND", "&&", "&", "/\\", "∧"]),
];
const SPACES: &[&str] = &[" ", "  ", "\t", "\u{A0}", " /* ) */ ", " (* (* do *) *) ", " {- ; -} "];
const BREAKS: &[&str] =
    &["\n", "\n\n  ", " // if (\n", " -- end\n\t", "\n # while\n", "\n---- x\n"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Open,
    Closed,
    /// Open, but with indentation in place of brackets.
    Indented,
}

/// Each method writes one construct to `text`, and returns its tree in prefix form.
pub(super) struct Speller {
    rng: Rng,
    style: Style,
    /// Whether to keep to the characters of Windows-1252.
    is_legacy: bool,
    text: String,
    indent: usize,
    /// The label of each statement so far, if it was written.
    labels: Vec<Option<u32>>,
    /// Where the next statement stands, if the program is in the full language.
    full: Option<Context>,
}

/// A text, its tree, and the labels that are written in it.
pub(super) fn spell(
    seed: u64,
    style: Style,
    is_legacy: bool,
) -> (String, String, Vec<Option<u32>>) {
    let mut it = Speller::new(seed, style, is_legacy);
    let wrapper = it.pick(&["", "", "begin", "BEGIN", "program p", "PROGRAM\n"]);
    it.put(&[wrapper]);
    if it.rng.bool() {
        it.put(&["int x, end;", "VAR y;", "var output", "INT mod ;"]);
    }
    let tree = it.sequence(3);
    if !wrapper.is_empty() {
        it.put(&["end", "END"]);
    }
    (it.text, tree, it.labels)
}

impl Speller {
    fn new(seed: u64, style: Style, is_legacy: bool) -> Speller {
        let rng = Rng::with_seed(seed);
        Speller {
            rng,
            style,
            is_legacy,
            text: String::new(),
            indent: 0,
            labels: vec![],
            full: None,
        }
    }

    fn name(&mut self) -> &'static str {
        self.put(if self.full.is_some() { full::NAMES } else { NAMES })
    }

    /// Whether to write a form of the full language now.
    fn wants_full(&mut self) -> bool {
        self.full.is_some() && self.rng.bool()
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        loop {
            let choice = choices[self.rng.usize(..choices.len())];
            if !self.is_legacy || choice.chars().all(|it| it <= 'ÿ') {
                return choice;
            }
        }
    }

    /// Writes one of `spellings`, after white space or a comment where one is needed.
    fn put<'a>(&mut self, spellings: &[&'a str]) -> &'a str {
        let token = self.pick(spellings);
        let is_sign = |text: &str| text.starts_with(['(', ')', ';', ',', '[', ']', '+', '×', '·']);
        let may_touch = is_sign(token) || self.text.ends_with(['(', ')', ';', ',', '[', '×', '·']);
        let is_indented = self.style == Style::Indented;
        // These are read differently, or refused, at the start of a line.
        let may_start_line =
            token != "#" && !(spellings.contains(&"größe") && CLOSERS.contains(&token));
        let gap = match self.rng.u8(..8) {
            _ if token.is_empty() || is_indented && self.text.ends_with(['\n', '\t']) => "",
            0..4 if may_touch => "",
            0 | 4 if !is_indented && may_start_line => self.pick(BREAKS),
            5 if !is_indented => self.pick(SPACES),
            _ => " ",
        };
        self.text.extend([gap, token]);
        token
    }

    fn new_line(&mut self) {
        if self.style == Style::Indented {
            self.text.extend(["\n", &"\t".repeat(self.indent)]);
        }
    }

    fn bracketed<T>(&mut self, is_needed: bool, inside: impl FnOnce(&mut Self) -> T) -> T {
        let is_written = is_needed || self.rng.u8(..6) == 0;
        self.put(if is_written { &["("] } else { &[""] });
        let result = inside(self);
        self.put(if is_written { &[")"] } else { &[""] });
        result
    }

    fn expr(&mut self, depth: u8, least: u8) -> String {
        if depth > 0 && self.wants_full() {
            return self.full_operand(depth - 1);
        }
        let (op, level, spellings) = OPERATORS[self.rng.usize(..5)];
        match self.rng.u8(if depth == 0 { 0..2 } else { 0..5 }) {
            0 => self.bracketed(false, |it| it.name().to_owned()),
            1 => self.put(&["0", "7", "009", "18446744073709551616"]).replace("009", "9"),
            2 => {
                self.put(&["-", "−"]);
                format!("(neg {})", self.name())
            }
            _ => self.bracketed(level < least, |it| {
                let lhs = it.expr(depth - 1, level);
                it.put(spellings);
                format!("({op} {lhs} {})", it.expr(depth - 1, level + 1))
            }),
        }
    }

    fn test(&mut self, depth: u8, least: u8) -> String {
        let (op, level, spellings) = CONNECTIVES[self.rng.usize(..2)];
        match self.rng.u8(if depth == 0 { 0..3 } else { 0..6 }) {
            0 => self
                .bracketed(false, |it| it.put(&["true", "TRUE", "false", "FALSE"]).to_lowercase()),
            1 | 2 => self.bracketed(false, |it| {
                let (relation, spellings) = RELATIONS[it.rng.usize(..6)];
                let lhs = it.expr(2, 0);
                it.put(spellings);
                format!("({relation} {lhs} {})", it.expr(1, 0))
            }),
            3 => {
                self.put(&["not", "NOT", "!", "~", "¬"]);
                format!("(not {})", self.test(depth - 1, 3))
            }
            _ => self.bracketed(level < least, |it| {
                let lhs = it.test(depth - 1, level);
                it.put(spellings);
                format!("({op} {lhs} {})", it.test(depth - 1, level + 1))
            }),
        }
    }

    fn labelled(&mut self, inside: fn(&mut Self) -> String) -> String {
        let form = self.rng.u8(..12);
        let number = 3 * self.labels.len() as u32 + if self.full.is_some() { 1_000_000 } else { 2 };
        self.labels.push((form < 5).then_some(number));
        if form > 5 {
            return inside(self);
        }
        self.put(&["["]);
        let tree = inside(self);
        self.put(&["]"]);
        let raise = |digit: u8| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(usize::from(digit - b'0'));
        let label: String = match form {
            0 => format!("^{number}"),
            1 => format!("^{{{number}}}"),
            2 => format!("[{number}]"),
            3 if !self.is_legacy => number.to_string().bytes().filter_map(raise).collect(),
            3 | 4 => number.to_string(),
            _ => String::new(),
        };
        self.put(&[&label]);
        tree
    }

    fn list(&mut self, item: fn(&mut Self) -> String) -> String {
        let items = self.bracketed(false, |it| {
            let mut items = vec![item(it)];
            while it.rng.u8(..3) == 0 {
                it.put(&[","]);
                items.push(item(it));
            }
            items
        });
        items.join(" ")
    }

    fn simple(&mut self) -> String {
        if self.wants_full() {
            return self.full_simple();
        }
        match self.rng.u8(..7) {
            0 => self.put(&["skip", "SKIP"]).to_lowercase(),
            1 => {
                self.put(&["read", "READ", "input", "INPUT"]);
                format!("(read {})", self.list(|it| it.name().to_owned()))
            }
            2 => {
                self.put(&["write", "WRITE", "print", "PRINT", "output", "OUTPUT"]);
                let argument = |it: &mut Self| match it.rng.u8(..3) {
                    0 => it.put(&[r#""a // b""#, r#""\"é\"\n\t\\""#, r#""""#]).to_owned(),
                    _ => it.expr(2, 0),
                };
                format!("(write {})", self.list(argument))
            }
            kind => {
                let var = self.name();
                self.put(&[":=", "=", "←"]);
                if kind > 3 {
                    return format!("(:= {var} {})", self.expr(3, 0));
                }
                self.put(&["read", "input", "INPUT", "read()"]);
                format!("(read {var})")
            }
        }
    }

    fn statement(&mut self, depth: u8) -> String {
        self.new_line();
        if depth > 0 && self.wants_full() {
            return self.full_loop(depth - 1);
        }
        match self.rng.u8(if depth == 0 { 0..1 } else { 0..4 }) {
            0 | 1 => self.labelled(Self::simple),
            2 => {
                let test = self.head(&["while", "WHILE"], &["do", "DO", ""]);
                let body = self.body(depth - 1);
                self.close(&["end", "END", "od", "OD", "done", "endwhile", "ENDWHILE"]);
                format!("(while {test} {body})")
            }
            _ => {
                let test = self.head(&["if", "IF"], &["then", "THEN", ""]);
                let (then, mut otherwise) = (self.body(depth - 1), "[]".to_owned());
                if self.rng.bool() {
                    self.new_line();
                    self.put(&["else", "ELSE"]);
                    otherwise = self.body(depth - 1);
                }
                self.close(&["end", "END", "fi", "FI", "endif", "ENDIF"]);
                format!("(if {test} {then} {otherwise})")
            }
        }
    }

    fn head(&mut self, keywords: &[&str], then: &[&str]) -> String {
        self.put(keywords);
        let test = self.labelled(|it| it.test(2, 0));
        // Without the word, a `do` that starts the body would be taken for it.
        self.put(if self.full.is_some() { &then[..2] } else { then });
        test
    }

    fn close(&mut self, closers: &[&str]) {
        if self.style == Style::Closed {
            self.put(closers);
        }
        // Without it, a `for` or `while` could be the second word of an `end`.
        self.put(&[if self.full.is_some() { ";" } else { "" }]);
    }

    fn body(&mut self, depth: u8) -> String {
        let form = self.rng.usize(..4);
        if self.style == Style::Open && form == 3 {
            let only = self.labelled(Self::simple);
            self.put(&["", ";"]);
            return format!("[{only}]");
        }
        let is_bare = self.style == Style::Indented || self.style == Style::Closed && depth != 1;
        let (open, close) = [("(", ")"), ("{", "}"), ("begin", "END"), ("(", ")")][form];
        self.put(&[if is_bare { "" } else { open }]);
        self.indent += 1;
        let tree = self.sequence(depth);
        self.indent -= 1;
        self.put(&[if is_bare { "" } else { close }]);
        tree
    }

    fn sequence(&mut self, depth: u8) -> String {
        let statements = (0..self.rng.u8(1..4)).map(|_| {
            let tree = self.statement(depth);
            self.put(&[";", ";", ";;", ""]);
            tree
        });
        format!("[{}]", statements.collect::<Vec<_>>().join(" "))
    }
}
