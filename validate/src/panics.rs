//! Turns a panic into a message, so that the code that caused it can be named.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static LAST_MESSAGE: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs `action`. If it panics, the error is the message, with its place after [`install_hook`].
pub fn catch<T>(action: impl FnOnce() -> T) -> Result<T, String> {
    let was_catching = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(action));
    CATCHING.set(was_catching);
    let noted = LAST_MESSAGE.take();
    result.map_err(|payload| {
        let message = message_of(&*payload);
        // There may be no hook, and it has not seen a panic that was passed on from another thread.
        if noted.starts_with(message) { noted } else { message.to_owned() }
    })
}

fn message_of(payload: &(dyn Any + Send)) -> &str {
    let formatted = || payload.downcast_ref::<String>().map(String::as_str);
    payload.downcast_ref::<&str>().copied().or_else(formatted).unwrap_or("no message")
}

/// Makes [`catch`] print nothing and learn the place of a panic. Other panics go to the earlier hook.
///
/// The hook belongs to the whole process, so only a binary may call this.
pub fn install_hook() {
    let earlier_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !CATCHING.get() {
            return earlier_hook(info);
        }
        let message = message_of(info.payload());
        LAST_MESSAGE.set(match info.location() {
            Some(place) => format!("{message} (at {place})"),
            None => message.to_owned(),
        });
    }));
}
