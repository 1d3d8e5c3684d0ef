use whilec_ir::run::Ending;

use super::*;

/// Sets `x` to `start + 1 + ... + n`, adding on the way back from `n` calls deep.
fn sum_to(n: u64, start: i64) -> String {
    format!(
        "main: x = call sum({n})\nreturn x
         proc sum(n):
         test: if n == 0 goto base else step
         base: r = {start}\nreturn r
         step: $0 = n - 1\n$1 = call sum($0)\nr = $1 + n\nreturn r"
    )
}

const FIBONACCI: &str = "
    main: x = call fib(30)\nreturn x
    proc fib(n):
    test: r = n\nif n < 2 goto done else step
    step: $0 = n - 1\n$1 = call fib($0)\n$2 = n - 2\n$3 = call fib($2)\nr = $1 + $3\ngoto done
    done: return r";

#[test]
fn a_procedure_without_a_loop_gets_hot() {
    let (outcome, usage) = check_mostly_native(FIBONACCI, 95, Compile::Hot);
    assert_eq!(results(&outcome), ["832040"]);
    // The meter is refilled many times, and no call is unwound for that.
    assert_eq!(usage.unwound_calls, 0);
}

#[test]
fn fuel_runs_out_at_the_same_step_of_a_recursion() {
    for fuel in (0..200).chain([1 << 20, (1 << 22) + 77, 7_000_001]) {
        assert_eq!(check(FIBONACCI, &[], fuel, Compile::Eager).0.ending, Ending::OutOfFuel);
    }
}

#[test]
fn a_million_calls_fit_a_small_thread() {
    let deep = || check_mostly_native(&sum_to(1_000_000, 0), 99, Compile::Eager).0;
    let thread = std::thread::Builder::new().stack_size(1 << 20).spawn(deep).unwrap();
    assert_eq!(results(&thread.join().unwrap()), ["500000500000"]);
}

#[test]
fn an_overflow_half_way_back_unwinds_the_other_half() {
    // The sum of 1 to 50,000 is the last that fits.
    let text = sum_to(100_000, i64::MAX - 1_250_025_000);
    let (outcome, usage) = check_mostly_native(&text, 70, Compile::Eager);
    assert_eq!(results(&outcome), ["9223372040604800807"]);
    assert!(!is_supported() || usage.unwound_calls >= 50_000, "{usage:?}");
}

#[test]
fn calls_that_fill_the_stack_move_to_the_heap() {
    // Each frame has 60 variables, so these calls take more than the stack has.
    let fill: String = (0..60).map(|it| format!("v{it} = n + {it}\n")).collect();
    let add: String = (0..60).map(|it| format!("r = r + v{it}\n")).collect();
    let text = format!(
        "main: x = call f(600000)\nreturn x
         proc f(n):
         test: if n == 0 goto done else step
         step: {fill}$0 = n - 1\nr = call f($0)\n{add}goto done
         done: return r"
    );
    let (outcome, usage) = check_mostly_native(&text, 50, Compile::Eager);
    assert_eq!(results(&outcome), ["10801080000000"]);
    assert!(!is_supported() || usage.unwound_calls > 100_000, "{usage:?}");
}

#[test]
fn the_limits_on_depth_and_cells_are_exact() {
    let text = sum_to(1000, 0);
    for limit in (0..40).chain(995..1005).chain(1995..2005) {
        let mut limits = Limits::default();
        limits.max_depth = limit;
        let (outcome, usage) = check_within(&text, &[], &limits, Compile::Eager);
        assert_eq!(matches!(outcome.ending, Ending::TooDeep(_)), limit <= 1000);
        assert!(!is_supported() || limit < 900 || usage.steps > 2000, "{usage:?}");

        // A waiting call keeps `n` and `r`.
        (limits.max_depth, limits.max_cells) = (usize::MAX, limit);
        let (outcome, _) = check_within(&text, &[], &limits, Compile::Eager);
        assert_eq!(matches!(outcome.ending, Ending::OutOfMemory(_)), limit < 2000);
    }
}

#[test]
fn a_big_variable_of_a_waiting_call_counts_by_its_size() {
    let text = "
        main: call f(1)\nreturn
        proc f(n):
        test: if n == 1 goto first else later
        first: big = 99999999999999999999999\ngoto spin
        spin: i = i + 1\ncall f(2)\nif i < 50 goto spin else done
        later: if n == 9 goto done else deeper
        deeper: $0 = n + 1\ncall f($0)\ngoto done
        done: return";
    let ends_well = |max_cells| {
        let mut limits = Limits::default();
        limits.max_cells = max_cells;
        matches!(check_within(text, &[], &limits, Compile::Eager).0.ending, Ending::Finished(_))
    };
    // Eight calls wait with three variables each, and the big one takes 13 cells more.
    assert_eq!((0..60).filter(|&max_cells| !ends_well(max_cells)).count(), 37);
}

#[test]
fn a_failure_deep_down_has_its_place() {
    for bad in ["r = 1 / n", "assert n > 0", "r = @A[n]", "T = array (-1)"] {
        let text = sum_to(5000, 7).replace("r = 7", bad);
        let (outcome, _) = check_mostly_native(&text, 99, Compile::Eager);
        assert_eq!(failure(&outcome, &text), bad);
    }
}

#[test]
fn procedures_call_each_other_with_many_arguments() {
    let text = "
        main: x = call even(100001, 1, 2, 3, 4, 5, 6, 7, 8)\nreturn x
        proc even(n, a, b, c, d, e, f, g, h):
        test: r = a\nif n == 0 goto done else step
        step: n = n - 1\nr = call odd(n, b, c, d, e, f, g, h, a)\ngoto done
        done: return r
        proc odd(n, a, b, c, d, e, f, g, h):
        test: r = 0 - a\nif n == 0 goto done else step
        step: n = n - 1\nr = call even(n, b, c, d, e, f, g, h, a)\ngoto done
        done: return r";
    assert_eq!(results(&check_mostly_native(text, 99, Compile::Eager).0), ["-2"]);
}

#[test]
fn a_jump_to_the_first_block_is_no_call() {
    let text = "
        main: x = call f(3000)\ni = i + 1\nif i < 5 goto main else end
        end: return x
        proc f(n):
        top: r = r + n\nn = n - 1\nif n == 1500 goto show else test
        show: write r\ngoto top
        test: if n > 0 goto top else done
        done: return r";
    assert_eq!(results(&check_mostly_native(text, 99, Compile::Eager).0), ["4501500"]);
}
