//! Holds today's whilec to what each release promised.

#[path = "0.1.0/client.rs"]
mod client_0_1_0;
mod commands;

#[test]
fn commands_of_0_1_0() {
    commands::replay("0.1.0");
}
