//! The generated programs of the compile-time benchmark are sound yardsticks.

use whilec::passes::{Level, Pipeline};
use whilec::{Compiler, Language, Source, Unit};
use whilec_tests::workload::Shape;

const STATEMENTS: usize = 2000;

fn parse(shape: Shape) -> Unit {
    let source = Source::new("workload", shape.generate(STATEMENTS, 1), Language::While);
    Unit::parse(&source, Default::default()).unwrap_or_else(|error| panic!("{shape}: {error}"))
}

#[test]
fn every_shape_has_about_the_size_asked_for() {
    for &shape in Shape::all() {
        let text = shape.generate(STATEMENTS, 1);
        let count = |word| text.matches(word).count();
        let statements: usize =
            [":=", "if ", "while ", "write ", "return "].into_iter().map(count).sum();
        assert!(statements.abs_diff(STATEMENTS) < STATEMENTS / 10, "{shape} has {statements}");
    }
}

#[test]
fn every_shape_is_optimised_and_validated() {
    for &shape in Shape::all() {
        let compiled = Compiler::new(Pipeline::standard(Level::O2)).compile(&parse(shape));
        let evidence = compiled.unwrap_or_else(|fault| panic!("{shape}: {fault}")).evidence;
        assert!(evidence.is_some_and(|evidence| evidence.agreed > 0), "{shape}");
    }
}
