//! `whilec analyze --blank` and `--against`

use serde_json::{Value, json};
use whilec::Unit;
use whilec::tables::{
    AnalysisKind, Fact, Format, Marking, Request, Sheet, Sides, Tables, Unreadable,
};
use whilec_tests::{load, parse, root};

const FORMATS: [Format; 4] = [Format::Text, Format::Markdown, Format::Csv, Format::Json];
const PROGRAMS: [&str; 7] = [
    "examples/factorial.while",
    "examples/available-expressions.while",
    "examples/optimise.while",
    "tests/analyze/awkward.while",
    "tests/analyze/bounded.while",
    "tests/analyze/calls.while",
    "tests/analyze/tangled.tac",
];
const LOOP: &str = "x := a + b; while x > 0 do x := x - 1; y := a + b";

fn tables(unit: &Unit, request: &Request) -> Tables {
    match unit {
        Unit::While(ast) => Tables::of_source(ast, request).unwrap(),
        _ => Tables::of_ir(&unit.lower(), request).unwrap(),
    }
}

fn mark(unit: &Unit, analysis: AnalysisKind, table: &str) -> Value {
    let request = Request::new(analysis);
    let sheet = Sheet::parse(table, analysis.name()).unwrap_or_else(|it| panic!("{it}\n{table}"));
    let marking = match unit {
        Unit::While(ast) => Marking::of_source(ast, &request, &sheet),
        _ => Marking::of_ir(&unit.lower(), &request, &sheet),
    };
    marking.unwrap().to_json()
}

/// Each wrong cell, with its kind.
fn mistakes(marks: &Value) -> Vec<String> {
    let text = |it: &Value| format!("{} {}", it["cell"], it["kind"]).replace('"', "");
    marks["mistakes"].as_array().unwrap().iter().map(text).collect()
}

fn for_each_table(mut visit: impl FnMut(&Unit, &Request)) {
    for path in PROGRAMS {
        let (_, unit) = load(&root().join(path));
        AnalysisKind::ALL.iter().for_each(|&analysis| visit(&unit, &Request::new(analysis)));
    }
}

#[test]
fn the_right_table_passes_in_every_format_and_with_any_working() {
    for_each_table(|unit, request| {
        let mut full = request.clone();
        (full.kill_gen, full.equations, full.steps, full.hides_unknown) = (true, true, true, true);
        for format in FORMATS {
            full.hides_unknown = format != Format::Json;
            for request in [request, &full] {
                let table = tables(unit, request).display(format).to_string();
                let marks = mark(unit, request.analysis, &table);
                assert_eq!(marks["verdict"], "right", "{marks:#}\n{table}");
            }
        }
    });
}

#[test]
fn a_blank_table_has_every_cell_to_fill_in() {
    for_each_table(|unit, request| {
        for format in FORMATS {
            let table = tables(unit, request).blank().display(format).to_string();
            let marks = mark(unit, request.analysis, &table);
            let empty = mistakes(&marks).iter().filter(|it| it.ends_with(" empty")).count();
            assert_eq!(json!(empty), marks["cells"], "{marks:#}\n{table}");
        }
    });
}

#[test]
fn each_single_slip_is_named() {
    let side = |sides: &mut Sides, is_exit, fact: &Fact| {
        std::mem::replace(if is_exit { &mut sides.exit } else { &mut sides.entry }, fact.clone())
    };
    let mut planted = 0;
    for_each_table(|unit, request| {
        let right = tables(unit, request);
        let facts = Vec::from_iter(right.rows.iter().map(|row| &row.facts.exit));
        let cells = (0..right.rows.len()).flat_map(|row| [(row, false), (row, true)]);
        for (number, (index, is_exit)) in cells.enumerate() {
            let (mut wrong, other) = (right.clone(), facts[(7 * number + 3) % facts.len()]);
            let row = &mut wrong.rows[index];
            let was = side(&mut row.facts, is_exit, other);
            // Leaving a variable out of a map says that nothing is known of it.
            let is_comparable =
                was.members().len() == other.members().len() || !was.to_string().contains('=');
            if was == *other || [&was, other].contains(&&Fact::Unreachable) || !is_comparable {
                continue;
            }
            if let [only] = &mut row.contexts[..] {
                side(&mut only.facts, is_exit, other);
            }
            let label = row.label.as_u32();
            for format in FORMATS {
                let table = wrong.display(format).to_string();
                let marks = mark(unit, request.analysis, &table);
                let named = marks["mistakes"].as_array().unwrap().iter();
                let named = Vec::from_iter(named.map(|it| json!([it["label"], it["column"]])));
                let cell = json!([label, if is_exit { "exit" } else { "entry" }]);
                assert!(
                    !named.is_empty() && named.iter().all(|it| *it == cell),
                    "{marks:#}\n{table}"
                );
                planted += 1;
            }
        }
    });
    assert!(planted > 1000, "{planted}");
}

#[test]
fn a_cell_that_follows_from_a_slip_is_told_from_the_slip() {
    let table = "label,entry,exit\n1,{},{}\n2,{},{}\n3,{},{}\n4,{},{a+b}";
    let marks = mark(&parse(LOOP), AnalysisKind::AvailableExpressions, table);
    assert_eq!(marks["mistakes"][0]["missing"], json!(["a + b"]));
    let all = mistakes(&marks);
    assert_eq!((&*all[0], all.len()), ("AE_exit(1) slip", 6));
    assert!(all[1..].iter().all(|it| it.ends_with(" follows")), "{all:?}");
}

#[test]
fn a_solution_that_is_not_the_least_is_told_from_no_solution() {
    let live = |rows: &str| {
        let unit = parse("while x > 0 do x := x - 1; y := 1");
        mark(&unit, AnalysisKind::LiveVariables, &format!("label;in;out\n{rows}\n3;{{}};{{}}"))
    };
    assert_eq!(live("1;{x};{x}\n2;{x};{x}")["verdict"], "right");
    assert_eq!(live("1;{x,y};{x,y}\n2;{x,y};{x,y}")["verdict"], "not-least");
    let broken = live("1;{x,y};{x,y}\n2;{x,y};{x}");
    assert_eq!(
        (&broken["verdict"], &broken["mistakes"][0]["surplus"]),
        (&json!("wrong"), &json!(["y"]))
    );
}

#[test]
fn loose_typing_reads_as_meant() {
    use AnalysisKind::*;
    let unit = parse("x := 1; y := a + b");
    for (analysis, table) in [
        (
            LiveVariables,
            "Sheet 3, Kim\n\nLABEL;Statement;lv ENTRY;LV exit\n;;;\n2;y;b, a;∅\n1;x;{ b,a };a b\n",
        ),
        (LiveVariables, "label\tout\tin\r\n1.\t{a,b}\t{a,b}\r\n2.\t-\t{a;b}\r\n"),
        (LiveVariables, "l entry exit\n1 {a, b} {a,  b}\n2 {b,a} {}"),
        (
            AvailableExpressions,
            "| ℓ | AE∘ | AE• |\n|--|--|--|\n| 1 | ∅ | { } |\n| 2 | {} | {(b+a)} |",
        ),
        (
            ReachingDefinitions,
            "label,entry,exit\n1,{(a, ?), (b,?),(x,?)(y,?)},{<x,1>, (a,?),(b,?),(y,?)}\n\
             2,\"(x,1),(a,?),(b,?),(y,?)\",\"{(x,1),(a,?),(b,?),(y,2)}\"",
        ),
        (
            ConstantPropagation,
            "label;entry;exit\n1;(T,T,⊥,⊥);{a=T, b ↦ nac, x -> 1, y: undef}\n2;[a=⊤,b=top,x=+1,y=⊥];{(a,T),(b,T),(x,1),(y,T)}",
        ),
        (
            ConstantPropagation,
            "label  entry  exit\n1  {a=T  , x=⊥, y=⊥  }  {x=1, y=⊥  }\n2  {x=1, y=⊥  }  {x=1, y=T  }",
        ),
        (Ranges, "label;entry;exit\n1;{};{x=1}\n2;{x=[1,1], a=(-∞, inf)};{x = [1, 1], y=T}"),
        (Signs, "label;entry;exit\n1;{};{x=+}\n2;{x={+}, a={+,0,-}};{x={+}}"),
    ] {
        let marks = mark(&unit, analysis, table);
        assert_eq!(marks["verdict"], "right", "{marks:#}\n{table}");
    }
}

#[test]
fn what_cannot_be_read_names_its_cell() {
    let table = "label;entry;exit\n1;{x=UNDEF};{x=one}\n2;{x=1;\n9;{x=1};";
    let marks = mark(&parse("x := 1; skip"), AnalysisKind::ConstantPropagation, table);
    let expected = [
        "CP_exit(1) unreadable",
        "CP_entry(2) unreadable",
        "CP_exit(2) empty",
        "CP_entry(9) no-such-cell",
    ];
    assert_eq!(mistakes(&marks), expected);
    assert!(Sheet::parse("label;LV_entry;LV_exit\n1;{};{}", "rd").is_err());
}

#[test]
fn nothing_that_a_student_wrote_is_dropped() {
    for table in ["label,in,out\n1,{},y,x", "label;in;out;\n1;{};y;x", "|label|in|out|\n|1|{}|y|x|"]
    {
        let error = Sheet::parse(table, "lv").unwrap_err();
        assert_eq!(error, Unreadable::SurplusCells(2, "1".to_owned()));
    }
    let table = "label;entry;exit\n1;{x=UNDEF};{x=1, x=2}";
    let marks = mark(&parse("x := 1"), AnalysisKind::ConstantPropagation, table);
    assert_eq!(mistakes(&marks), ["CP_exit(1) unreadable"]);
}
