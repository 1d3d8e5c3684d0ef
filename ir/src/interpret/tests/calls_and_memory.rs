use super::*;
use crate::Check;

const BIG: &str = "340282366920938463463374607431768211456";

fn lines(text: &str, input: &[&str]) -> Vec<String> {
    run(text, input, &Limits::default()).1
}

fn ending(text: &str, limits: &Limits) -> Ending {
    run(text, &[], limits).0.ending
}

const FILL: &str = "
    a: @A = array 10
       $0 = call fill(9)
       $1 = @count
       write $0, $1
       return @A[]
    proc fill(n):
    a: if n < 0 goto c else b
    b: @A[n] = n
       $0 = @count
       $1 = $0 + 1
       @count = $1
       $2 = n - 1
       $3 = call fill($2)
       $4 = @A[n]
       r = $3 + $4
       goto c
    c: return r";

#[test]
fn each_call_load_and_store_is_one_operation() {
    let (outcome, lines) = run(FILL, &[], &Limits::default());
    assert_eq!(lines, ["45 10"]);
    assert_eq!(outcome.arrays[0].to_string(), "A = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]");
    let Outcome { counts, .. } = outcome;
    assert_eq!((counts.operations, counts.copies, counts.steps), (95, 0, 117));
    for steps in 0..117 {
        let (outcome, _) = run(FILL, &[], &fuel(steps));
        assert_eq!((outcome.ending, outcome.counts.steps), (Ending::OutOfFuel, steps));
    }
}

#[test]
fn each_call_has_its_own_variables_temporaries_and_arrays() {
    let text = "
        a: read x
           call f(2, x)
           call f(0, 5)
           return
        proc f(n, x):
        a: T = array 1
           seen = seen + 1
           T[0] = x
           $0 = x + n
           if n > 0 goto b else c
        b: $1 = n - 1
           $2 = x - n
           call g($1, n)
           write $2
           goto c
        c: $3 = T[0]
           write n, seen, $0, $3
           return
        proc g(a, b):
        a: call f(a, b)
           return";
    let (less, more) = (BIG.replace("456", "454"), BIG.replace("456", "458"));
    let outermost = format!("2 1 {more} {BIG}");
    assert_eq!(lines(text, &[BIG]), ["0 1 1 1", "1", "1 1 3 2", &less, &outermost, "0 1 5 5"]);
}

#[test]
fn arguments_are_read_before_any_parameter_is_set() {
    let text = "a: call f(1, 2, 1)\nreturn
        proc f(x, y, again): a: write x, y\nif again > 0 goto b else c
        b: call f(y, x, 0)\ngoto c\nc: return";
    assert_eq!(lines(text, &[]), ["1 2", "2 1"]);
}

#[test]
fn a_local_array_does_not_outlive_its_call() {
    let text = "a: call f(1)\ncall f(0)\nreturn
        proc f(make): a: if make > 0 goto b else c\nb: T = array 1\ngoto c\nc: x = T[0]\nreturn";
    assert!(matches!(ending(text, &fuel(99)), Ending::IndexOutOfRange { size: 0, .. }));
}

#[test]
fn cells_hold_integers_of_any_size() {
    let text = "a: A = array 2\nread x\nread y\nA[1] = x\nu = A[1]\nA[1] = y\nv = A[1]
        write u, v\nreturn";
    for (input, _) in edge_pairs() {
        assert_eq!(lines(text, &input), [input.join(" ")]);
    }
}

#[test]
fn failures_give_their_values() {
    for index in ["-1", "3", BIG] {
        for access in ["x = A[i]", "A[i] = 1"] {
            let text = format!("a: A = array 3\ni = {index}\n{access}\nreturn");
            let origin = parse(&text).unwrap().all_insts().last().unwrap().origin;
            let expected =
                Ending::IndexOutOfRange { index: index.parse().unwrap(), size: 3, origin };
            assert_eq!(ending(&text, &fuel(9)), expected);
        }
    }
    let end = |line: &str| ending(&format!("a: {line}\nreturn"), &fuel(9));
    assert!(matches!(end("A = array (-2)"), Ending::NegativeSize(size, _) if size == (-2).into()));
    assert!(matches!(end("assert x > 0"), Ending::CheckFailed(Check::Assert, _)));
    assert!(matches!(end("assume x != 0"), Ending::CheckFailed(Check::Assume, _)));
    assert!(matches!(end("assert x >= 0"), Ending::Finished(_)));
    assert!(matches!(end("A = array 1000000000000"), Ending::OutOfMemory(_)));
    assert!(matches!(end(&format!("A = array {BIG}")), Ending::OutOfMemory(_)));
}

#[test]
fn the_limit_on_depth_is_exact() {
    let text = "a: x = call f(999999)\nreturn x
        proc f(n): a: if n == 0 goto c else b
        b: n = n - 1\nr = call f(n)\nr = r + 1\ngoto c\nc: return r";
    let within = |max_depth| ending(text, &Limits { max_depth, ..Limits::default() });
    assert!(matches!(within(1_000_000), Ending::Finished(it) if it[0].1 == 999_999.into()));
    assert!(matches!(within(999_999), Ending::TooDeep(_)));
}

#[test]
fn only_the_cells_in_use_count() {
    let tight = Limits { max_cells: 100, ..fuel(1000) };
    let end = |text: &str| ending(text, &tight);
    assert_eq!(end("a: A = array 100\ngoto a"), Ending::OutOfFuel);
    assert_eq!(end("a: call f()\ngoto a\nproc f(): a: A = array 100\nreturn"), Ending::OutOfFuel);
    let overdrafts = [
        "a: A = array 100\nB = array 1\nreturn".to_owned(),
        format!("a: A = array 99\nA[0] = {BIG}\nreturn"),
        "a: call f(1)\nreturn\nproc f(n): a: call f(n)\nreturn".to_owned(),
    ];
    for text in overdrafts {
        assert!(matches!(end(&text), Ending::OutOfMemory(_)), "{text}");
    }
}

#[test]
fn metering_bounds_the_cells_that_are_cleared() {
    let limits = Limits { meter_big_integers: true, ..fuel(100_000) };
    let (outcome, _) = run("a: A = array 160000\ngoto a", &[], &limits);
    assert_eq!((outcome.ending, outcome.counts.operations), (Ending::OutOfFuel, 10));
}

#[test]
fn a_state_includes_memory_and_the_stack() {
    let count = |modulus| {
        format!(
            "a: A = array 500\ngoto b
             b: x = A[7]\nx = x + 1\nx = x % {modulus}\nA[7] = x\nx = 0\nwrite\ngoto b"
        )
    };
    assert_eq!(ending(&count(1 << 30), &watchful()), Ending::OutOfFuel);
    assert!(matches!(ending(&count(3), &watchful()), Ending::Never { period } if period % 3 == 0));
    let descent = "a: call f()\nreturn\nproc f(): a: call f()\nreturn";
    assert_eq!(ending(descent, &watchful()), Ending::OutOfFuel);
    let calls = format!("a: {}return\nproc f(): a: return", "call f()\n".repeat(200));
    assert!(matches!(ending(&calls, &watchful()), Ending::Finished(_)));
}

#[test]
fn observers_see_procedures_only_if_they_ask() {
    let program =
        parse("a: call f(7)\ngoto b\nb: return\nproc f(n): a: goto b\nb: return").unwrap();
    let (executable, limits) = (Executable::new(&program), Limits::default());
    let (f, body) = program.procedures().next().unwrap();
    let (f, n) = (Body::Procedure(f), body.symbols().lookup("n").unwrap());
    let (console, mut main, mut all) = (&mut MemoryConsole::default(), Vec::new(), Vec::new());
    executable.run_covering(&[], console, &limits, |block| main.push(block));
    executable.run_covering_bodies(&[], console, &limits, |it| all.push(executable.locate(it)));
    let [b0, b1] = [0, 1].map(Block::from_u32);
    assert_eq!(main, [b0, b1]);
    assert_eq!(all, [(Body::Main, b0), (f, b0), (f, b1), (Body::Main, b1)]);
    executable.run_watching(&[], console, &limits, |it| assert_eq!(it.body(), Body::Main));
    let mut seen = Vec::new();
    executable.run_watching_bodies(&[], console, &limits, |machine| {
        seen.extend((machine.body() == f).then(|| (machine.location().block(), machine.value(n))));
    });
    assert_eq!(seen, [(b0, 7.into()), (b1, 7.into())]);
}
