//! The spellings of procedures, arrays, assertions, updates and the other loops.

use super::{OPERATORS, Speller, Style};

pub(super) const NAMES: &[&str] = &[
    "x", "größe", "数", "val", "res", "call", "to", "next", "for", "break", "is", "mod", "output",
    "done", "assert", "until", "fun", "FOR",
];

/// What encloses a statement.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    in_loop: bool,
    in_function: bool,
}

/// Like [`spell`](super::spell), for a program with an array, a function `f` and a procedure `next`.
pub(in crate::language) fn spell_full(
    seed: u64,
    style: Style,
    is_legacy: bool,
) -> (String, String, Vec<Option<u32>>) {
    let mut it = Speller::new(seed, style, is_legacy);
    let wrapper = it.pick(&["", "begin", "program q;"]);
    it.put(&[wrapper]);
    let function = ["fun f(x)", "FUNCTION f (x)", "def f(x : int)", "int f(int x)"];
    let function = it.procedure(&function, Context { in_function: true, in_loop: false });
    let procedure =
        ["proc next(val x, res res)", "procedure next(val x res res)", "PROC next(x; res res)"];
    let procedure = it.procedure(&procedure, Context::default());
    it.new_line();
    it.put(&["int A[7];", "VAR A [7];"]);
    let main = it.sequence(2).replacen('[', "[(array A 7) ", 1);
    it.new_line();
    it.put(&[if wrapper.is_empty() { "" } else { "end" }]);
    (it.text, format!("{main} {function} {procedure}"), it.labels)
}

impl Speller {
    fn procedure(&mut self, headers: &[&str], context: Context) -> String {
        self.full = Some(context);
        let brackets =
            [("is", "end"), ("{", "}"), ("begin", "END"), ("IS {", "}"), ("is", "endproc")];
        let (open, close) = brackets[self.rng.usize(..brackets.len())];
        self.new_line();
        self.put(headers);
        self.put(&[open]);
        self.indent += 1;
        let body = self.sequence(1);
        self.indent -= 1;
        self.new_line();
        self.put(&[close]);
        self.put(&[";", ""]);
        body
    }

    /// Writes one of `spellings`, which end with a bracket, then `inside` and `close`.
    fn applied(
        &mut self,
        spellings: &[&str],
        close: &str,
        inside: impl FnOnce(&mut Self) -> String,
    ) -> String {
        self.put(spellings);
        let tree = inside(self);
        self.put(&[close]);
        tree
    }

    fn element(&mut self, depth: u8) -> String {
        format!("(A {})", self.applied(&["A[", "A ["], "]", |it| it.expr(depth, 0)))
    }

    pub(super) fn full_operand(&mut self, depth: u8) -> String {
        match self.rng.u8(..5) {
            0 => self.element(depth),
            1 => format!(
                "(f {})",
                self.applied(&["f(", "f (", "call f("], ")", |it| it.expr(depth, 0))
            ),
            2 => {
                self.put(&["nondet()", "unknown ()"]);
                "(input)".to_owned()
            }
            3 => self.applied(&["(+"], ")", |it| it.name().to_owned()),
            _ => self.applied(&["("], ")", |it| {
                let lhs = it.expr(depth, 0);
                it.put(&["<"]);
                format!("(truth (< {lhs} {}))", it.expr(0, 0))
            }),
        }
    }

    /// A test, an integer that stands for one, or a choice.
    fn any_test(&mut self) -> String {
        match self.rng.u8(..4) {
            0 => format!("(!= {} 0)", self.bracketed(true, |it| it.name())),
            1 => {
                self.put(&["(*)", "( * )", "(nondet)"]);
                "(!= (input) 0)".to_owned()
            }
            _ => self.test(1, 0),
        }
    }

    pub(super) fn full_simple(&mut self) -> String {
        let context = self.full.unwrap_or_default();
        match self.rng.u8(..9) {
            0 if context.in_loop => self.put(&["break", "BREAK", "continue"]).to_lowercase(),
            1 if context.in_function => {
                format!(
                    "(return {})",
                    self.applied(&["return (", "RETURN("], ")", |it| it.expr(2, 0))
                )
            }
            2 => {
                let keyword = self.put(&["assert", "assume", "ASSUME"]).to_lowercase();
                format!("({keyword} {})", self.any_test())
            }
            3 => self.applied(&["call next(", "CALL next ("], ")", |it| {
                let argument = it.expr(1, 0);
                it.put(&[",", ";"]);
                format!("(next {argument} {})", it.name())
            }),
            4 => {
                self.put(&["havoc", "read"]);
                format!("(read {})", self.element(1))
            }
            5 => {
                let element = self.element(1);
                let sign = self.put(&[":=", "=", "+=", "%="]);
                let sign = if sign == "=" { ":=" } else { sign };
                format!("({sign} {element} {})", self.expr(2, 0))
            }
            6 => {
                let (var, (op, ..)) = (self.name(), OPERATORS[self.rng.usize(..5)]);
                self.put(&[&format!("{op}=")]);
                format!("(:= {var} ({op} {var} {}))", self.expr(2, 0))
            }
            _ => {
                let step = self.put(&["x++", "x ++", "x--"]);
                format!("(:= x ({} x 1))", &step[step.len() - 1..])
            }
        }
    }

    fn in_loop(&mut self, body: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.full;
        self.full = outer.map(|it| Context { in_loop: true, ..it });
        let tree = body(self);
        self.full = outer;
        tree
    }

    pub(super) fn full_loop(&mut self, depth: u8) -> String {
        let form = self.rng.u8(..4);
        if form < 2 {
            let (open, close, kind) =
                [("repeat", "until", "repeat"), ("do", "while", "do")][usize::from(form)];
            self.put(&[open]);
            self.indent += 1;
            let body = self.in_loop(|it| it.sequence(depth));
            self.indent -= 1;
            self.new_line();
            self.put(&[close, &close.to_uppercase()]);
            let test = self.labelled(Self::any_test);
            self.put(&[";"]);
            return format!("({kind} {test} {body})");
        }
        self.put(if form == 2 { &["for", "FOR"] } else { &["for (", "FOR("] });
        let var = self.put(&["x", "val", "größe"]);
        self.put(&[":=", "="]);
        let first = self.expr(1, 0);
        let (test, op) = if form == 2 {
            let is_up = self.put(&["to", "upto", "TO", "downto"]) != "downto";
            let (relation, op) = if is_up { ("<=", "+") } else { (">=", "-") };
            (format!("({relation} {var} {})", self.expr(1, 0)), op)
        } else {
            self.put(&[";"]);
            let test = self.labelled(Self::any_test);
            self.put(&[";"]);
            self.put(&[
                &format!("{var}--) do"),
                &format!("--{var} )DO"),
                &format!("{var} -= 1) do"),
            ]);
            (test, "-")
        };
        self.put(if form == 2 { &["do", "DO"] } else { &[""] });
        let body = self.in_loop(|it| it.body(depth));
        self.close(&["end", "od", "done", "endfor"]);
        format!("(:= {var} {first}) (while {test} {body} [(:= {var} ({op} {var} 1))])")
    }
}
