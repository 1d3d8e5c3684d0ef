//! The `whilec` command as one function, which the playground's worker calls.

use wasm_bindgen::prelude::wasm_bindgen;

/// How a command ended, and what it printed.
#[wasm_bindgen(getter_with_clone)]
pub struct Outcome {
    pub status: u8,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `whilec` with these arguments and this standard input.
#[wasm_bindgen]
pub fn whilec(args: Vec<String>, stdin: &str) -> Outcome {
    let whilec::Captured { status, stdout, stderr } = whilec::Driver::new().capture(args, stdin);
    Outcome { status, stdout, stderr }
}
