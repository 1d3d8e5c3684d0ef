//! Any bytes are refused at a real place, or are IR that prints and reads again, as While too.

#![no_main]

use whilec_frontend::{Bodies, decode, parse, raise};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = decode(bytes) else { return };
    match whilec_ir::parse(&source) {
        Ok(program) => {
            let text = program.to_string();
            assert_eq!(whilec_ir::parse(&text).expect("printed IR parses").to_string(), text);
            if let Ok(ast) = raise(&program) {
                parse(&ast.to_string(), Bodies::Checked).expect("raised While parses");
            }
        }
        Err(error) => {
            let mut spans = error.related.iter().map(|(span, _)| span).chain([&error.span]);
            assert!(spans.all(|span| source.get(span.range()).is_some()), "{error:?}");
        }
    }
});
