//! A value that is computed on first need.

use std::sync::{Mutex, OnceLock, TryLockError};
use std::time::Duration;

use super::Task;
use crate::error::Result;

/// A value that several calls share, computed by the first that needs it. If that call fails or is
/// cancelled, the next one tries again.
#[derive(Debug)]
pub(crate) struct Lazy<T> {
    value: OnceLock<T>,
    computing: Mutex<()>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), computing: Mutex::new(()) }
    }
}

impl<T> Lazy<T> {
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    /// Must not be called from inside a parallel job, whose thread may be the one that is computing.
    pub fn get_or_compute(&self, task: Task, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
        // Polling keeps a call that waits for another cancellable.
        let _turn = loop {
            match self.computing.try_lock() {
                Ok(turn) => break turn,
                Err(TryLockError::Poisoned(turn)) => break turn.into_inner(),
                Err(TryLockError::WouldBlock) => task.check()?,
            }
            std::thread::sleep(Duration::from_millis(1));
        };
        if let Some(value) = self.get() {
            return Ok(value);
        }
        let value = compute()?;
        Ok(self.value.get_or_init(|| value))
    }
}
