//! The panic hook belongs to the whole process, so this test has a process to itself.

use std::panic;
use std::sync::atomic::{AtomicUsize, Ordering};

use whilec_validate::panics::{catch, install_hook};

#[test]
fn the_hook_of_the_host_stays_until_it_asks_for_ours() {
    static SEEN_BY_HOST: AtomicUsize = AtomicUsize::new(0);
    let default_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        SEEN_BY_HOST.fetch_add(1, Ordering::Relaxed);
        default_hook(info);
    }));
    assert_eq!(catch::<()>(|| panic!("here")), Err("here".to_owned()));
    assert_eq!(SEEN_BY_HOST.load(Ordering::Relaxed), 1);

    install_hook();
    let message = catch::<()>(|| panic!("here")).unwrap_err();
    assert!(message.starts_with("here (at ") && message.contains("panic_hook.rs"), "{message}");
    assert_eq!(catch::<()>(|| panic::resume_unwind(Box::new("there"))), Err("there".to_owned()));
    assert_eq!(SEEN_BY_HOST.load(Ordering::Relaxed), 1);
}
