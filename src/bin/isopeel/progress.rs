//! The progress bar, which shows only on a terminal.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use isopeel::{Context, Stage};

/// How often the bar is drawn. A run that is shorter than this shows none.
const PERIOD: Duration = Duration::from_millis(100);
const STEPS: f32 = 1000.0;

/// A thread that polls the context. Dropping this clears the bar.
pub struct Bar(Option<(Sender<&'static str>, JoinHandle<()>)>);

impl Bar {
    pub fn start(context: &'static Context, quiet: bool) -> Self {
        if quiet || !io::stderr().is_terminal() {
            return Self(None);
        }
        let (sender, stages) = mpsc::channel();
        let poll = move || {
            let style = ProgressStyle::with_template("{msg:8} {wide_bar} {percent:>3}% {elapsed:>4}");
            let bar = ProgressBar::new(STEPS as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            let mut stage = "";
            loop {
                match stages.recv_timeout(PERIOD) {
                    Ok(next) => stage = next,
                    Err(RecvTimeoutError::Timeout) => {
                        let progress = context.progress();
                        let fraction = if progress.stage == Stage::Idle { 0.0 } else { progress.fraction };
                        if bar.message() != stage {
                            bar.set_message(stage);
                        }
                        bar.update(|state| state.set_pos((fraction * STEPS) as u64));
                    }
                    Err(RecvTimeoutError::Disconnected) => return bar.finish_and_clear(),
                }
            }
        };
        Self(thread::Builder::new().spawn(poll).ok().map(|thread| (sender, thread)))
    }

    /// Names the stage that is starting.
    pub fn enter(&self, stage: &'static str) {
        if let Some((sender, _)) = &self.0 {
            // The work goes on without a bar.
            let _ = sender.send(stage);
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
