//! Writes a program as the LLVM IR that a C front end would give.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use whilec::ir::{Array, Program};

use super::function::{self, global_name};

/// The cells of every global array. They are static, as in C, so no pointer hides them from LLVM.
const GLOBAL_CELLS: usize = 1 << 16;

/// The attributes tell LLVM that input and output touch nothing of the program's.
const DECLARATIONS: &str = "\
declare i64 @input() nounwind nocallback memory(inaccessiblemem: readwrite)
declare void @output(ptr, ...) nounwind nocallback memory(argmem: read, inaccessiblemem: readwrite)
declare ptr @calloc(i64, i64)
declare void @abort() noreturn nounwind nocallback cold memory(inaccessiblemem: readwrite)
declare void @llvm.memset.inline.p0.i64(ptr, i8, i64, i1)";

/// Displays a program as a module in which everything is internal but the main body, `@program`.
///
/// Integers have 64 bits. LLVM may assume that they never overflow, that no divisor is zero and that
/// every index is in range. `read` calls `@input`, and `write` calls `@output` with a format for
/// `printf`. Observed arrays are not printed.
#[derive(Clone, Copy, Debug)]
pub struct Module<'p>(pub &'p Program);

impl Display for Module<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let program = self.0;
        writeln!(f, "{DECLARATIONS}")?;

        let insts = program.bodies().flat_map(|(_, body)| body.all_insts());
        let arrays: BTreeSet<_> = insts.filter_map(|inst| inst.op().array()).collect();
        for global in program.symbols().declarations().globals() {
            let cells = if arrays.contains(&Array::Global(global)) {
                format!("[{GLOBAL_CELLS} x i64]")
            } else {
                "i64".to_owned()
            };
            let name = global_name(program, global);
            writeln!(f, "{name} = internal global {cells} zeroinitializer")?;
        }

        let mut formats = Vec::new();
        for (body, _) in program.bodies() {
            function::write(f, program, body, &mut formats)?;
        }
        for (index, format) in formats.iter().enumerate() {
            write!(f, "@format{index} = constant [{} x i8] c\"", format.len())?;
            format.bytes().try_for_each(|byte| write!(f, "\\{byte:02X}"))?;
            writeln!(f, "\"")?;
        }
        Ok(())
    }
}
