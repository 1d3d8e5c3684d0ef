//! Holds the checker against brute force and against the interpreter.

mod arithmetic;
mod certificates;
mod trie;
