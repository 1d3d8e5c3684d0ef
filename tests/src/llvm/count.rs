//! Counts the operations of a run of LLVM IR, by instrumenting the IR and running it.

use super::{Llvm, pipe};

/// Arithmetic, comparisons, selections and calls cost one operation each.
const COUNTED: &[&str] = &[
    "add", "sub", "mul", "sdiv", "udiv", "srem", "urem", "shl", "lshr", "ashr", "and", "or", "xor",
    "icmp", "select", "switch", "call", "tail",
];

/// Phis, casts, branches and memory cost nothing, as our copies and jumps do not.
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
    "load",
    "store",
    "getelementptr",
    "extractvalue",
];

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

/// Puts a call of `@tick` before each operation, and adds the functions that a run needs.
fn instrument(module: &str) -> Result<String, String> {
    let mut result = String::new();
    for line in module.lines().filter(|line| !line.starts_with("declare i64 @input(")) {
        if is_operation(line)? {
            result += "  call void @tick()\n";
        }
        result += &line.replace("@output(", "@printf(");
        result += "\n";
    }
    Ok(result + include_str!("runtime.ll"))
}

fn is_operation(line: &str) -> Result<bool, String> {
    // Instructions are indented by two spaces, and the cases of a `switch` by four.
    let Some(inst) = line.strip_prefix("  ").filter(|rest| !rest.starts_with([' ', ']'])) else {
        return Ok(false);
    };
    let operation = inst.split_once(" = ").map_or(inst, |(_, operation)| operation);
    let opcode = operation.split(' ').next().unwrap_or_default();
    if FREE.contains(&opcode) || operation.contains("@llvm.assume(") {
        Ok(false)
    } else if COUNTED.contains(&opcode) {
        Ok(true)
    } else {
        Err(format!("the cost of `{inst}` is unknown"))
    }
}

#[cfg(test)]
mod tests {
    use super::is_operation;

    #[test]
    fn only_instructions_that_compute_are_operations() {
        for counted in ["  %3 = add nsw i64 %1, 1", "  %1 = tail call i64 @input()"] {
            assert_eq!(is_operation(counted), Ok(true), "{counted}");
        }
        for free in ["b1:", "  br label %b1", "    i64 4, label %b2", "  ]", "  %2 = freeze i64 %1"]
        {
            assert_eq!(is_operation(free), Ok(false), "{free}");
        }
        assert!(is_operation("  %2 = fadd double %0, %1").is_err());
    }
}
