//! While text under construction.

use std::fmt::{Arguments, Display, Write};

use fastrand::Rng;

/// Deeper nesting is not indented further, so that the text stays linear in size.
const MAX_INDENT: usize = 32;

/// The text so far, and the random numbers that choose the rest.
pub(super) struct Source {
    pub(super) rng: Rng,
    text: String,
    depth: usize,
    /// Whether the innermost open block has no statement yet.
    is_block_empty: bool,
}

impl Source {
    pub(super) fn new(seed: u64) -> Source {
        Source { rng: Rng::with_seed(seed), text: String::new(), depth: 0, is_block_empty: true }
    }

    pub(super) fn finish(self) -> String {
        self.text.trim_start().to_owned() + "\n"
    }

    /// A random one of `choices`.
    pub(super) fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.rng.usize(..choices.len())]
    }

    /// Starts a statement.
    pub(super) fn statement(&mut self, text: Arguments) {
        if !std::mem::take(&mut self.is_block_empty) {
            self.text.push(';');
        }
        self.new_line();
        self.append(text);
    }

    /// Continues the last statement.
    pub(super) fn append(&mut self, text: Arguments) {
        self.text.write_fmt(text).expect("a string takes any text");
    }

    /// Continues the last statement with a block in braces.
    pub(super) fn block(&mut self, body: impl FnOnce(&mut Source)) {
        self.open_block();
        body(self);
        self.close_block();
    }

    /// `if test then { yes } else { no }`
    pub(super) fn branch(
        &mut self,
        test: Arguments,
        yes: impl FnOnce(&mut Source),
        no: impl FnOnce(&mut Source),
    ) {
        self.statement(format_args!("if {test} then"));
        self.block(yes);
        self.append(format_args!(" else"));
        self.block(no);
    }

    /// A loop that runs `body` fewer than `bound` times, a number that depends on the input.
    pub(super) fn counted(&mut self, counter: &str, bound: u32, body: impl FnOnce(&mut Source)) {
        self.open_counted(counter, bound);
        body(self);
        self.close_counted(counter);
    }

    pub(super) fn open_counted(&mut self, counter: impl Display, bound: u32) {
        self.statement(format_args!("{counter} := 0"));
        self.statement(format_args!("while {counter} < (d % {bound}) do"));
        self.open_block();
    }

    pub(super) fn close_counted(&mut self, counter: impl Display) {
        self.statement(format_args!("{counter} := {counter} + 1"));
        self.close_block();
    }

    fn open_block(&mut self) {
        self.text.push_str(" {");
        self.depth += 1;
        self.is_block_empty = true;
    }

    fn close_block(&mut self) {
        if self.is_block_empty {
            self.statement(format_args!("skip"));
        }
        self.depth -= 1;
        self.new_line();
        self.text.push('}');
    }

    fn new_line(&mut self) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', self.depth.min(MAX_INDENT)));
    }
}
