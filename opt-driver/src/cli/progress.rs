//! The progress bar of a long command.

use indicatif::{ProgressBar, ProgressStyle};

/// A bar for `count` pieces of work. It shows only on a terminal.
pub(crate) fn bar(count: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len}, {eta} left");
    ProgressBar::new(count).with_style(style.expect("the template is valid"))
}
