//! A progress bar on standard error, for terminals only.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::eval::Progress;

/// Shorter work shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// `what` are the steps that `progress` counts.
pub(super) fn showing<T>(progress: &Progress, what: &str, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (working, done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template(&format!(
                "{{spinner}} {{bar:40}} {{pos}}/{{len}} {what}, {{elapsed}}"
            ));
            let (bar, mut wait) = (
                ProgressBar::new(0).with_style(style.unwrap_or(ProgressStyle::default_bar())),
                PATIENCE,
            );
            while done.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let [steps, all] = progress.state();
                bar.update(|state| {
                    state.set_len(all as u64);
                    state.set_pos(steps as u64);
                });
                wait = PATIENCE / 4;
            }
            bar.finish_and_clear();
        });
        let _until_done = working;
        work()
    })
}
