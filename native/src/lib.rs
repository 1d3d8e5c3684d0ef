//! Runs the IR of whilec as machine code, with exact integers.
