//! Random programs in random spellings, encodings and line ends all read as the tree they mean.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use whilec::frontend::ast::{Argument, Expr, ExprId, Sequence, Stmt, Test, TestId};
use whilec::frontend::{Ast, Bodies, Labelled, decode, parse};
use whilec::ir::Quoted;

use super::speller::{Style, spell};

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
        _ => ast.expr_text(id),
    }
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
        Stmt::Read(vars) => format!("(read {})", join(&mut vars.iter().map(|it| name(&it.var())))),
        Stmt::Write(items) => format!("(write {})", join(&mut items.iter().map(argument))),
        Stmt::If(b, s, t) => format!("(if {} {} {})", test(ast, *b), tree(ast, *s), tree(ast, *t)),
        Stmt::Loop(it) => format!("(while {} {})", test(ast, it.test), tree(ast, it.body)),
        other => panic!("the speller does not write {other:?}"),
    });
    format!("[{}]", join(&mut statements))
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
        style in prop::sample::select(&[Style::Open, Style::Closed, Style::Indented]),
        line_end in prop::sample::select(&["\n", "\r\n", "\r"]),
        encoding in prop::sample::select(&[
            Encoding::Utf8, Encoding::MarkedUtf8, Encoding::Utf16Le, Encoding::Utf16Be,
            Encoding::Windows1252,
        ]),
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
