//! Counts the operations of a run of LLVM IR, by instrumenting the IR and running it.

use super::{Llvm, pipe};

/// Arithmetic, comparisons, selections, calls, loads and stores cost one operation each.
const COUNTED: &[&str] = &[
    "add", "sub", "mul", "sdiv", "udiv", "srem", "urem", "shl", "lshr", "ashr", "and", "or", "xor",
    "icmp", "select", "switch", "call", "tail", "load", "store",
];

/// Phis, casts, branches and addresses cost nothing, as our copies and jumps do not.
const FREE: &[&str] = &[
    "phi",
    "zext",
    "sext",
    "trunc",
    "freeze",
    "br",
    "ret",
    "unreachable",
    "alloca",
    "getelementptr",
    "extractvalue",
];

/// Calls that only tell the optimiser something.
const HINTS: [&str; 3] = ["@llvm.assume(", "@llvm.lifetime.", "@llvm.experimental.noalias."];

/// Calls that stand for a loop, with the loads and stores that they do for each cell.
const LOOPS: [(&str, u32); 3] =
    [("@llvm.memset.p0", 1), ("@llvm.memcpy.", 2), ("@llvm.memmove.", 2)];

/// What a line of LLVM IR adds to the count.
#[derive(Debug, PartialEq, Eq)]
enum Cost<'l> {
    Free,
    One,
    /// `each` operations for every cell in `bytes`, which is a register or a constant.
    Cells {
        bytes: &'l str,
        each: u32,
    },
}

/// What a run printed, and the work that it did.
#[derive(Debug)]
pub struct CountedRun {
    /// The lines printed.
    pub output: String,
    /// The number of operations run.
    pub operations: u64,
}

/// Runs `module` on `input`. It is a [`Module`](super::Module) as `opt -S` prints it.
pub fn count_operations(llvm: &Llvm, module: &str, input: &str) -> Result<CountedRun, String> {
    let file = tempfile::NamedTempFile::new().map_err(|error| error.to_string())?;
    std::fs::write(&file, instrument(module)?).map_err(|error| error.to_string())?;
    let printed = pipe(llvm.tool("lli").arg("-O0").arg(file.path()), input)?;
    let printed = String::from_utf8_lossy(&printed);
    let (output, count) = printed.split_at(printed.rfind('\n').map_or(0, |end| end + 1));
    let operations = count.parse().map_err(|_| format!("`{count}` is not a count"))?;
    Ok(CountedRun { output: output.to_owned(), operations })
}

/// Puts a call that counts it before each operation, and adds the functions that a run needs.
fn instrument(module: &str) -> Result<String, String> {
    let mut result = String::new();
    for line in module.lines().filter(|line| !line.starts_with("declare i64 @input(")) {
        match cost(line)? {
            Cost::Free => {}
            Cost::One => result += "  call void @tick(i64 1)\n",
            Cost::Cells { bytes, each } => {
                result += &format!("  call void @tick_cells(i64 {bytes}, i64 {each})\n");
            }
        }
        result += &line.replace("@output(", "@printf(");
        result += "\n";
    }
    Ok(result + include_str!("runtime.ll"))
}

fn cost(line: &str) -> Result<Cost<'_>, String> {
    // Instructions are indented by two spaces, and the cases of a `switch` by four.
    let Some(inst) = line.strip_prefix("  ").filter(|rest| !rest.starts_with([' ', ']'])) else {
        return Ok(Cost::Free);
    };
    let operation = inst.split_once(" = ").map_or(inst, |(_, operation)| operation);
    let opcode = operation.split(' ').next().unwrap_or_default();
    let unknown = || format!("the cost of `{inst}` is unknown");
    if FREE.contains(&opcode) || HINTS.iter().any(|hint| operation.contains(hint)) {
        Ok(Cost::Free)
    } else if let Some(&(_, each)) = LOOPS.iter().find(|(name, _)| operation.contains(name)) {
        // The length is the last argument but one.
        let (arguments, _) = operation.rsplit_once(", i1 ").ok_or_else(unknown)?;
        let (_, bytes) = arguments.rsplit_once(' ').ok_or_else(unknown)?;
        Ok(Cost::Cells { bytes, each })
    } else if COUNTED.contains(&opcode) {
        Ok(Cost::One)
    } else {
        Err(unknown())
    }
}

#[cfg(test)]
mod tests {
    use super::{Cost, cost};

    #[test]
    fn only_instructions_that_compute_or_reach_memory_are_operations() {
        let counted = [
            "  %3 = add nsw i64 %1, 1",
            "  %1 = tail call i64 @input()",
            "  %2 = load i64, ptr %1, align 8",
            "  store i64 %2, ptr @global.g, align 8",
        ];
        for line in counted {
            assert_eq!(cost(line), Ok(Cost::One), "{line}");
        }
        for free in ["b1:", "  br label %b1", "    i64 4, label %b2", "  ]", "  %2 = freeze i64 %1"]
        {
            assert_eq!(cost(free), Ok(Cost::Free), "{free}");
        }
        assert!(cost("  %2 = fadd double %0, %1").is_err());
    }

    #[test]
    fn a_new_array_is_one_operation_and_a_loop_counts_by_its_cells() {
        let new = "  call void @llvm.memset.inline.p0.i64(ptr @global.A, i8 0, i64 80, i1 false)";
        let fill = "  tail call void @llvm.memset.p0.i64(ptr %1, i8 -1, i64 %2, i1 false)";
        let copy = "  call void @llvm.memcpy.p0.p0.i64(ptr %1, ptr %2, i64 72, i1 false)";
        assert_eq!(cost(new), Ok(Cost::One));
        assert_eq!(cost(fill), Ok(Cost::Cells { bytes: "%2", each: 1 }));
        assert_eq!(cost(copy), Ok(Cost::Cells { bytes: "72", each: 2 }));
    }
}
