//! Procedures, globals, arrays and checks.

use std::fmt::Write;

use fastrand::Rng;
use whilec::frontend::{lower, raise};
use whilec::ir::{self, Program};
use whilec::passes::{Level, Pipeline};

use super::{compare, optimised, parsed, raised};

/// Reads IR in which `;` ends a line.
fn tac(text: &str) -> Program {
    ir::parse(&text.replace(';', "\n")).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

#[test]
fn plain_programs_come_back_as_they_were() {
    let sources = [
        "fun f(n) { g := g + 1; return n * g }
         int A[a]; i := 1; while i < a do (A[i] := A[i - 1] + f(i); i := i + 1)",
        "fun f() { g := g + 1; return g } write g + f(), f() + g, f() - f()",
        "fun fib(n) { if n < 2 then return n; return fib(n - 1) + fib(n - 2) } write fib(a)",
        "int A[9]; int B[9]; read A[a + 1]; B[A[a] % 9] += A[b] * 2; assert A[0] < B[1]; assume a > 0",
        "fun find(x) { var i; while i < n do (write i; if A[i] = x then return i; i := i + 1); return -1 }
         read n; int A[n]; write find(nondet() + 1)",
        "proc p(val n) is var t; int A[n]; t := A[0]; write t end; proc q() is read g end; call p(3); call q()",
        "int A[9]; while a < 9 do (write a; if A[a] > 0 then break; a := a + 1); write a",
        "int A[9]; do (read A[a]; a := a + 1) while a < 9 and A[a - 1] != 0",
        "int A[9]; while a < 9 do (a := a + 1; if a > 2 then (if A[a] > 0 then continue; write 1); write a)",
        "proc p(val n) is if n > 0 then (if n > 9 then return; write 1); write 2; write 3; write 4 end;
         call p(a)",
        "fun main() { write 1; return 0 } skip",
    ];
    for source in sources {
        assert_eq!(raised(&lower(&parsed(source))), parsed(source).to_string());
    }
}

#[test]
fn optimised_programs_read_as_a_person_would_write_them() {
    let sources = [
        "proc fib(val z, u, res v) is
           if z < 3 then v := u + 1 else (call fib(z - 1, u, v); call fib(z - 2, v, v))
         end;
         call fib(a, 0, b)",
        "proc divide(val x, y, res q, r) is q := x / y; r := x % y end;
         call divide(a, b, a, b); write a, b",
        "proc sort() is
           var i, j, x;
           for (i := 1; i < n; i++) {
             x := A[i];
             for (j := i; j > 0; j--) { if A[j - 1] <= x then break; A[j] := A[j - 1]; moves++ }
             A[j] := x
           }
         end;
         read n; int A[n]; for k := 0 to n - 1 do read A[k]; call sort()",
        "fun is_prime(n) {
           var d;
           for (d := 2; d * d <= n; d++) { if n % d = 0 then return 0 }
           return 1
         }
         for n := 2 to a do if is_prime(n) = 1 then write n",
    ];
    let texts = sources.map(|source| {
        let program = optimised(source, Level::O2);
        let text = raised(&program);
        assert!(compare(&program, &text, [7, 2, 3], 10_000));
        text
    });
    insta::assert_snapshot!(texts.join("\n"));
}

#[test]
fn what_only_the_ir_can_say() {
    let programs = [
        // The global starts at 0, and the variable has the start value.
        "s:; call p(); return a; proc p():; s:; $0 = @a; write $0; return",
        // A parameter hides a global that the procedure uses.
        "s:; @a = a; call p(1); a = @a; return a; proc p(a):; s:; @a = a; return",
        // The call comes before the load, which is the first operand.
        "s:; @a = a; $0 = call f(); $1 = @a; $2 = $1 - $0; write $2; return
         proc f():; s:; @a = 5; r = 1; return r",
        "s:; $0 = @A[a]; return B[], @A[]; proc p():; s:; C[0] = 1; return",
        "s:; return; proc main():; s:; write 1; return",
        "s:; a = call nondet(); return a; proc nondet():; s:; read do; write do; goto s",
        // A loop with two entries.
        "s:; assert a > 0; if a > 1 goto l else r; l:; write 1; goto r
         r:; a = a - 1; if a > 0 goto l else e; e:; return",
    ];
    let texts = programs.map(|text| {
        let program = tac(text);
        let text = raised(&program);
        assert!(compare(&program, &text, [3, 2, 1], 1000));
        text
    });
    insta::assert_snapshot!(texts.join("\n"));
}

#[test]
fn what_while_cannot_say_is_refused() {
    let refusal = |text| raise(&tac(text)).unwrap_err().message;
    assert!(
        refusal("s:; call p(); return; proc p():; s:; @A = array 1; return")
            .contains("makes a global array")
    );
    assert!(refusal("s:; write A; return @A[]").contains("`A` is an array too"));
    assert!(refusal("s:; return do[]").contains("`do` is no name"));
}

const WORDS: &str = "a main nondet unknown input INPUT read write print int var observe none all begin \
    end done program mod NOT IF TRUE True do skip proc procedure fun def void val res is call return for \
    from to downto repeat until break continue invariant elif assert assume havoc bool let const div fi \
    od endproc next t1 result try loop exit x·y";

#[test]
fn any_word_can_name_anything() {
    let templates = [
        "s:; $0 = call W(a); call W($0); $1 = call W(b); if $1 > 0 goto y else n; y:; write $1; goto n
         n:; return; proc W(x):; s:; write x; return x",
        "s:; call p(a, 1); $0 = call f(b); write $0; return
         proc p(W, x):; s:; W = W + x; write W; return
         proc f(x):; s:; W = W - x; if W < 0 goto y else n; y:; read W; goto n; n:; return W",
        "s:; $0 = call f(b); write $0; return; proc f(W):; s:; $0 = 0 - W; write $0; return W",
        "s:; @W = array 2; call p(); $0 = @W[1]; write $0; return
         proc p():; s:; W = array 1; read $1; W[0] = $1; $0 = W[0]; @W[1] = $0; return",
        "s:; @W = 4; $0 = call main(); write $0; return
         proc main():; s:; $0 = @W; assert $0 > 0; $1 = @W; $2 = $1 - 1; @W = $2; r = @W; return r",
        "s:; read W; call main(W); assume W >= 0; write W; return; proc main(x):; s:; return",
    ];
    for template in templates {
        for word in WORDS.split(' ') {
            let program = tac(&template.replace('W', word));
            assert!(compare(&program, &raised(&program), [3, 2, 1], 1000));
        }
    }
}

/// A body that may call the procedures from `first_callee` on. They have a result if their number is odd.
fn random_body(rng: &mut Rng, first_callee: usize, returning: &str) -> String {
    let count = rng.usize(1..7);
    let mut text = String::new();
    let pick = |rng: &mut Rng, items: &[&'static str]| items[rng.usize(..items.len())];
    let operand = |rng: &mut Rng| pick(rng, &["a", "b", "c", "0", "1", "2"]);
    let fetch = |rng: &mut Rng, dest: &str| match rng.u8(..10) {
        0..4 => format!("{dest} = {}", pick(rng, &["@a", "@b", "@g"])),
        4..7 if first_callee <= 3 => {
            format!("{dest} = call p{}({})", rng.usize(first_callee..4) | 1, operand(rng))
        }
        7 => format!("{dest} = {}[{}]", pick(rng, &["A", "@B"]), operand(rng)),
        8 if rng.bool() => format!("read {dest}"),
        _ => format!("{dest} = {} {} 2", operand(rng), pick(rng, &["+", "%"])),
    };
    for block in 0..count {
        writeln!(text, "b{block}:").unwrap();
        for _ in 0..rng.usize(..3) {
            let mut temps = ["$0", "$1", "$2"];
            let length = rng.usize(..=3);
            temps[..length].iter().for_each(|temp| writeln!(text, "{}", fetch(rng, temp)).unwrap());
            temps[length..].fill_with(|| operand(rng));
            rng.shuffle(&mut temps);
            let ([x, y, z], var) = (temps, pick(rng, &["a", "b", "c"]));
            let line = match rng.u8(..12) {
                0..3 => format!("write {x}, {y}, {z}, {}", pick(rng, &[x, "0"])),
                3 | 4 => format!("$3 = {x} - {y}; {var} = $3 + {z}"),
                5 | 6 => format!("$3 = {x} - {y}; {} = $3", pick(rng, &["@a", "@b", "@g"])),
                7 => format!("{}[{x}] = {y}", pick(rng, &["A", "@B"])),
                8 => format!("$3 = @B[{x}]; $4 = $3 + {y}; @B[{x}] = $4"),
                9 if first_callee <= 3 => format!("call p{}({x})", rng.usize(first_callee..4)),
                10 => format!("{} {x} != 5", pick(rng, &["assert", "assume"])),
                _ => format!("{var} = {var} + 1"),
            };
            writeln!(text, "{line}").unwrap();
        }
        let [yes, no] = [(); 2].map(|()| match rng.u8(..5) {
            0 => rng.usize(..=block),
            _ => rng.usize(block + 1..=count),
        });
        let line = match rng.u8(..8) {
            0 | 1 => format!("goto b{yes}"),
            2..5 => {
                format!("{}; if $0 < {} goto b{yes} else b{no}", fetch(rng, "$0"), operand(rng))
            }
            _ => format!("if {} > {} goto b{yes} else b{no}", operand(rng), operand(rng)),
        };
        writeln!(text, "{line}").unwrap();
    }
    format!("goto b0\n{text}b{count}:\n{returning}\n")
}

fn random_program(rng: &mut Rng) -> Program {
    let mut sometimes = |text| if rng.u8(..5) > 0 { text } else { "" };
    let start =
        ["@a = a;", "@b = b;", "A = array 9;", "@B = array 9;"].map(&mut sometimes).concat();
    let end = format!("{} return a, c, A[], @B[]", sometimes("a = @a;"));
    let mut text = format!("s:; {start} {}", random_body(rng, 0, &end));
    for number in 0..4 {
        let body = random_body(rng, number + 1, ["return", "return c"][number % 2]);
        write!(text, "proc p{number}(b):; s:; A = array 5; {body}").unwrap();
    }
    tac(&text)
}

#[test]
fn every_program_keeps_its_behaviour() {
    let mut conclusive = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let mut program = random_program(&mut rng);
        if seed % 4 == 0 {
            Pipeline::standard(Level::O2).run(&mut program);
        }
        let text = raised(&program);
        for _ in 0..2 {
            conclusive +=
                usize::from(compare(&program, &text, [(); 3].map(|()| rng.i64(0..4)), 600));
        }
    }
    assert!(conclusive > 600, "only {conclusive} runs were conclusive");
}

#[test]
fn long_chains_of_calls_and_of_returns() {
    let procedures = (0..2000)
        .map(|n| format!("fun f{n}(x) {{ g{n} := g{n} + x; return f{}(x) + 1 }}\n", n + 1));
    let chain =
        format!("{} fun f2000(x) {{ return x }} c := f0(a)", procedures.collect::<String>());
    let tests = (0..3000).map(|n| format!("if x = {n} then return {n}; write {n};\n"));
    let ladder = format!("fun f(x) {{ {} return 0 }} c := f(a)", tests.collect::<String>());
    for source in [chain, ladder] {
        let program = lower(&parsed(&source));
        let text = raised(&program);
        assert_eq!(text, parsed(&source).to_string());
        assert!(compare(&program, &text, [2501, 2, 3], 1_000_000));
    }
}
