//! The While language: parser, operational semantics, and translation to and from the IR.
