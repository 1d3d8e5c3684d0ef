use super::*;

/// Runs `body` for each `i` from `first` to 9999, between `before` and `after`.
fn over_cells(before: &str, first: i64, body: &str, after: &str) -> String {
    format!(
        "main: A = array 10000\n{before}\ni = {first}\ngoto loop
         loop: {body}\ni = i + 1\nif i < 10000 goto loop else done
         done: {after}\nreturn x"
    )
}

#[test]
fn cells_and_globals_are_loaded_and_stored() {
    let body = "$0 = i - 1\n$1 = A[$0]\n$2 = $1 + i\nA[i] = $2\n$3 = @g\n$4 = $3 + 1\n@g = $4";
    let text = over_cells("", 1, body, "$5 = A[9999]\n$6 = @g\nx = $5 + $6");
    assert_eq!(results(&check_mostly_native(&text, 99, Compile::Eager).0), ["50004999"]);
}

#[test]
fn an_index_is_checked_at_both_ends() {
    for access in ["x = A[j]", "A[j] = i"] {
        for index in ["i + 1", "9998 - i"] {
            // The first access must not vouch for the second.
            let text = over_cells("", 0, &format!("j = i\nA[j] = 1\nj = {index}\n{access}"), "");
            let (outcome, _) = check_mostly_native(&text, 99, Compile::Eager);
            assert_eq!(failure(&outcome, &text), access);
        }
    }
}

#[test]
fn a_store_is_not_repeated_after_an_overflow() {
    let body = "$0 = A[0]\n$1 = $0 + 1\nA[0] = $1\n$2 = i * 922429446630140\nA[1] = $2";
    let text = over_cells("", 0, body, "x = A[0]");
    assert_eq!(results(&check_mostly_native(&text, 99, Compile::Eager).0), ["10000"]);
}

#[test]
fn one_huge_cell_stays_right_among_words() {
    let before = "A[5000] = 99999999999999999999999\nA[6000] = -9223372036854775808";
    let sum = over_cells(before, 0, "$0 = A[i]\n$1 = $0 % 1000\nx = x + $1", "");
    assert_eq!(results(&check_mostly_native(&sum, 99, Compile::Eager).0), ["191"]);

    // The word that marks a big integer must not bring the old one back.
    let overwrite = over_cells(before, 0, "A[i] = -9223372036854775808", "x = A[5000]");
    let (outcome, _) = check_mostly_native(&overwrite, 99, Compile::Eager);
    assert_eq!(results(&outcome), ["-9223372036854775808"]);
}

#[test]
fn a_huge_value_may_be_stored_after_the_code_is_made() {
    for (place, read) in [("A[0]", "A[0]"), ("@g", "@g")] {
        let body = format!(
            "$0 = {read}\n$1 = $0 % 7\nx = x + $1\n{place} = i\nif i == 5000 goto huge else next
             huge: $2 = i * 9223372036854775807\n$3 = $2 + 3\n{place} = $3\ngoto next
             next: "
        );
        let (outcome, _) = check_mostly_native(&over_cells("", 0, &body, ""), 99, Compile::Eager);
        assert_eq!(results(&outcome), ["29992"]);
    }
}

#[test]
fn an_array_may_be_made_anew_between_entries() {
    let text = "
        next: n = n + 100\n@A = array n\ni = 0\ngoto fill
        fill: call put(i)\ni = i + 1\nif i < n goto fill else test
        test: if n < 3000 goto next else done
        done: x = @A[2999]\nreturn x
        proc put(i):
        store: @A[i] = i\nreturn";
    assert_eq!(results(&check_mostly_native(text, 99, Compile::Eager).0), ["2999"]);
}

/// Each of `depth` calls has an array of `size` cells, and the deepest does `last`.
fn nested_arrays(depth: usize, size: usize, last: &str) -> String {
    format!(
        "main: x = call f({depth})\ni = i + 1\nif i < 3 goto main else end
         end: return x
         proc f(n):
         make: T = array {size}\nr = T[1]\nT[1] = n\nif n == 0 goto last else step
         last: {last}\ngoto done
         step: $0 = n - 1\n$1 = call f($0)\n$2 = T[1]\nr = r + $1\nr = r + $2\ngoto done
         done: return r"
    )
}

#[test]
fn each_call_has_its_own_new_array() {
    let (outcome, usage) = check_mostly_native(&nested_arrays(1000, 5, ""), 99, Compile::Eager);
    assert_eq!((results(&outcome), usage.unwound_calls), (vec!["500500".to_owned()], 0));
}

#[test]
fn local_arrays_outlive_an_exit() {
    // The first exits to write, and the second because the arena is full.
    for text in [nested_arrays(1000, 5, "write n"), nested_arrays(1000, 5000, "")] {
        let (outcome, usage) = check_mostly_native(&text, 40, Compile::Eager);
        assert_eq!(results(&outcome), ["500500"]);
        assert!(!is_supported() || usage.unwound_calls > 2000, "{usage:?}");
    }
}
