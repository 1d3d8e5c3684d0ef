//! Random programs in random spellings, encodings and line ends all read as the tree they mean.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use whilec::frontend::ast::{
    Argument, CallId, Expr, ExprId, LoopKind, Place, Sequence, Stmt, Test, TestId,
};
use whilec::frontend::{Ast, Bodies, Labelled, decode, parse};
use whilec::ir::Quoted;

use super::speller::{Style, spell, spell_full};

const STYLES: &[Style] = &[Style::Open, Style::Closed, Style::Indented];
const LINE_ENDS: &[&str] = &["\n", "\r\n", "\r"];
const ENCODINGS: &[Encoding] = &[
    Encoding::Utf8,
    Encoding::MarkedUtf8,
    Encoding::Utf16Le,
    Encoding::Utf16Be,
    Encoding::Windows1252,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    Utf8,
    MarkedUtf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

impl Encoding {
    fn encode(self, text: &str) -> Vec<u8> {
        let marked = format!("\u{FEFF}{text}");
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::MarkedUtf8 => marked.into(),
            Encoding::Utf16Le => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            // Without the last line, the bytes might happen to be UTF-8.
            Encoding::Windows1252 => {
                encoding_rs::WINDOWS_1252.encode(&format!("{text}\n// é")).0.into_owned()
            }
        }
    }
}

fn expr(ast: &Ast, id: ExprId) -> String {
    match ast[id] {
        Expr::Const(constant) => ast.symbols().value(constant).to_string(),
        Expr::Var(var) => ast.symbols().show(var),
        Expr::Neg(a) => format!("(neg {})", expr(ast, a)),
        Expr::Binary(a, op, b) => format!("({op} {} {})", expr(ast, a), expr(ast, b)),
        Expr::Load(array, index) => place(ast, Place::Element(array, index)),
        Expr::Call(id) => call(ast, id),
        Expr::Input => "(input)".to_owned(),
        Expr::Truth(b) => format!("(truth {})", test(ast, b)),
    }
}

fn place(ast: &Ast, place: Place) -> String {
    let name = ast.symbols().show(place.var());
    place.index().map_or(name.clone(), |index| format!("({name} {})", expr(ast, index)))
}

fn call(ast: &Ast, id: CallId) -> String {
    let arguments = ast[id].arguments.iter().map(|&it| expr(ast, it));
    let parts: Vec<_> =
        arguments.chain(ast[id].results.iter().map(|&it| ast.symbols().show(it))).collect();
    format!("({} {})", ast[ast[id].callee].name, parts.join(" "))
}

fn test(ast: &Ast, id: TestId) -> String {
    match ast[id] {
        Test::Bool(truth) => truth.to_string(),
        Test::Compare(a, relation, b) => format!("({relation} {} {})", expr(ast, a), expr(ast, b)),
        Test::Not(a) => format!("(not {})", test(ast, a)),
        Test::And(a, b) => format!("(and {} {})", test(ast, a), test(ast, b)),
        Test::Or(a, b) => format!("(or {} {})", test(ast, a), test(ast, b)),
    }
}

/// The prefix form in which the speller gives its tree.
fn tree(ast: &Ast, sequence: Sequence) -> String {
    let join = |parts: &mut dyn Iterator<Item = String>| parts.collect::<Vec<_>>().join(" ");
    let argument = |argument: &Argument| match *argument {
        Argument::Value(value) => expr(ast, value),
        Argument::Text(text) => Quoted(ast.symbols().text(text)).to_string(),
    };
    let name = |var: &_| ast.symbols().name(*var).to_string();
    let mut statements = ast.statements(sequence).map(|stmt| match &ast[stmt] {
        Stmt::Skip => "skip".to_owned(),
        Stmt::Assign(var, value) => format!("(:= {} {})", name(var), expr(ast, *value)),
        Stmt::Read(vars) => format!("(read {})", join(&mut vars.iter().map(|&it| place(ast, it)))),
        Stmt::Write(items) => format!("(write {})", join(&mut items.iter().map(argument))),
        Stmt::If(b, s, t) => format!("(if {} {} {})", test(ast, *b), tree(ast, *s), tree(ast, *t)),
        Stmt::Loop(it) => {
            let keyword = match it.kind {
                LoopKind::While => "while",
                LoopKind::DoWhile => "do",
                LoopKind::RepeatUntil => "repeat",
            };
            let step =
                if it.step.is_empty() { String::new() } else { format!(" {}", tree(ast, it.step)) };
            format!("({keyword} {} {}{step})", test(ast, it.test), tree(ast, it.body))
        }
        Stmt::Break => "break".to_owned(),
        Stmt::Continue => "continue".to_owned(),
        Stmt::NewArray(array, size) => format!("(array {} {})", name(array), expr(ast, *size)),
        Stmt::Store(it) => {
            let element = place(ast, Place::Element(it.array, it.index));
            let sign = it.update.map_or(":".to_owned(), |op| op.to_string());
            format!("({sign}= {element} {})", expr(ast, it.value))
        }
        Stmt::Assert(b) => format!("(assert {})", test(ast, *b)),
        Stmt::Assume(b) => format!("(assume {})", test(ast, *b)),
        Stmt::Call(id) => call(ast, *id),
        Stmt::Return(value) => {
            format!("(return {})", join(&mut value.iter().map(|&it| expr(ast, it))))
        }
    });
    format!("[{}]", join(&mut statements))
}

/// The trees of the main body and of each procedure.
pub(super) fn trees(ast: &Ast) -> String {
    ast.bodies().map(|it| tree(ast, ast.body_of(it))).collect::<Vec<_>>().join(" ")
}

fn labels(ast: &Ast) -> Vec<u32> {
    ast.all_statements().map(|stmt| ast.label(stmt).as_u32()).collect()
}

fn config() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::with_cases(1500)
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn every_spelling_gives_the_same_tree(
        seed: u64,
        style in prop::sample::select(STYLES),
        line_end in prop::sample::select(LINE_ENDS),
        encoding in prop::sample::select(ENCODINGS),
    ) {
        let (text, meant, written) = spell(seed, style, encoding == Encoding::Windows1252);
        let bytes = encoding.encode(&text.replace('\n', line_end));
        let bodies = if style == Style::Indented { Bodies::Indent } else { Bodies::Single };
        let ast = parse(&decode(&bytes)?, bodies).unwrap_or_else(|it| panic!("{it:?} in\n{text}"));
        prop_assert_eq!(tree(&ast, ast.body()), meant, "in\n{}", text);

        let mut unused = (1..).filter(|&number| !written.contains(&Some(number)));
        let meant: Vec<_> = written.iter().filter_map(|it| it.or_else(|| unused.next())).collect();
        prop_assert_eq!(labels(&ast), meant);
    }

    #[test]
    fn so_does_every_spelling_of_the_full_language(
        seed: u64,
        style in prop::sample::select(STYLES),
        line_end in prop::sample::select(LINE_ENDS),
        encoding in prop::sample::select(ENCODINGS),
    ) {
        let (text, meant, written) = spell_full(seed, style, encoding == Encoding::Windows1252);
        let bytes = encoding.encode(&text.replace('\n', line_end));
        let bodies = if style == Style::Indented { Bodies::Indent } else { Bodies::Single };
        let ast = parse(&decode(&bytes)?, bodies).unwrap_or_else(|it| panic!("{it:?} in\n{text}"));
        prop_assert_eq!(&trees(&ast), &meant, "in\n{}", text);
        prop_assert!(written.iter().flatten().all(|it| labels(&ast).contains(it)));

        let printed = Labelled::new(&ast).to_string();
        let again = parse(&printed, Bodies::Checked).unwrap_or_else(|it| panic!("{it:?} in\n{printed}"));
        prop_assert_eq!((trees(&again), labels(&again)), (meant, labels(&ast)), "in\n{}", printed);
    }

    #[test]
    fn printing_keeps_the_tree(seed: u64) {
        let ast = parse(&spell(seed, Style::Open, false).0, Bodies::Single)?;
        for bodies in [Bodies::Checked, Bodies::Single, Bodies::Indent] {
            let plain = parse(&ast.to_string(), bodies)?;
            prop_assert_eq!(tree(&plain, plain.body()), tree(&ast, ast.body()));
            prop_assert_eq!(plain.observed().len(), ast.observed().len());
            let labelled = parse(&Labelled::new(&ast).to_string(), bodies)?;
            prop_assert_eq!(labels(&labelled), labels(&ast));
        }
    }

    #[test]
    fn indentation_is_never_overruled_in_silence(seed: u64) {
        let (text, meant, _) = spell(seed, Style::Indented, false);
        if let Ok(ast) = parse(&text, Bodies::Checked) {
            prop_assert_eq!(tree(&ast, ast.body()), meant, "in\n{}", text);
        }
    }
}
