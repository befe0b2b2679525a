//! For maintainers: with the feature `trace`, each call ends by printing the time of each step, the most memory
//! that arrays held in it, and how often it took a slow path or refused a candidate. Without the feature these functions
//! are empty.
//!
//! The counts are the process's, so trace one call at a time.

/// Counts an event of the running step.
#[inline(always)]
pub(crate) fn count(event: &'static str) {
    #[cfg(feature = "trace")]
    log::count(event);
    let _ = event;
}

/// Gives `holds`, and counts `refusal` if it is false.
#[inline(always)]
pub(crate) fn unless(holds: bool, refusal: &'static str) -> bool {
    if !holds {
        count(refusal);
    }
    holds
}

/// Notes the bytes that all arrays now hold.
#[inline(always)]
pub(super) fn hold(bytes: usize) {
    #[cfg(feature = "trace")]
    log::hold(bytes);
    let _ = bytes;
}

/// Ends the running step, and starts another.
#[inline(always)]
pub(super) fn begin(step: &'static str) {
    #[cfg(feature = "trace")]
    log::begin(step);
    let _ = step;
}

#[inline(always)]
pub(super) fn print() {
    #[cfg(feature = "trace")]
    log::print();
}

#[cfg(feature = "trace")]
mod log {
    use std::collections::BTreeMap;
    use std::sync::{Mutex, MutexGuard, PoisonError};
    use std::time::Instant;

    struct Row {
        step: &'static str,
        start: Instant,
        bytes: usize,
        events: BTreeMap<&'static str, u64>,
    }

    fn rows() -> MutexGuard<'static, Vec<Row>> {
        static ROWS: Mutex<Vec<Row>> = Mutex::new(Vec::new());
        ROWS.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn begin(step: &'static str) {
        rows().push(Row { step, start: Instant::now(), bytes: 0, events: BTreeMap::new() });
    }

    pub fn count(event: &'static str) {
        if let Some(row) = rows().last_mut() {
            *row.events.entry(event).or_default() += 1;
        }
    }

    pub fn hold(bytes: usize) {
        if let Some(row) = rows().last_mut() {
            row.bytes = row.bytes.max(bytes);
        }
    }

    pub fn print() {
        let (rows, now) = (std::mem::take(&mut *rows()), Instant::now());
        for (row, end) in rows.iter().zip(rows.iter().skip(1).map(|next| next.start).chain([now])) {
            let (milliseconds, megabytes) = ((end - row.start).as_secs_f64() * 1e3, row.bytes as f64 / 1e6);
            eprintln!("{milliseconds:9.1} ms {megabytes:8.1} MB  {}", row.step);
            row.events.iter().for_each(|(event, count)| eprintln!("{count:33}  {event}"));
        }
    }
}
