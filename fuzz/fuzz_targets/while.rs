//! Any bytes are refused at a real place, or are a program that prints, reads again and lowers.

#![no_main]

use whilec_frontend::{Bodies, decode, lower, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = decode(bytes) else { return };
    for bodies in [Bodies::Checked, Bodies::Indent] {
        match parse(&source, bodies) {
            Ok(ast) => {
                let text = ast.to_string();
                let again = parse(&text, Bodies::Checked).expect("printed While parses");
                assert_eq!(again.to_string(), text);
                whilec_ir::verify(&lower(&ast)).expect("lowered IR is valid");
            }
            Err(error) => {
                let mut spans = error.related.iter().map(|(span, _)| span).chain([&error.span]);
                assert!(spans.all(|span| source.get(span.range()).is_some()), "{error:?}");
            }
        }
    }
});
