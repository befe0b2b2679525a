#![no_main]

//! The bytes in which layouts, jobs, tiles and summaries travel. They are valid in few ways, so the input is not one
//! of them but a list of changes to those of a real run, whose checksums are then made right.

use std::sync::LazyLock;

use isopeel::tiles::{Job, Join, Layout, Step, Tile};
use isopeel::{Context, Options, Result};

const TILES: usize = 2;

/// A wavy patch.
static POINTS: LazyLock<Vec<[f64; 3]>> = LazyLock::new(|| {
    let point =
        |at: u32| [f64::from(at % 8) + f64::from(at * 7 % 5) / 16.0, f64::from(at / 8), f64::from(at % 3) / 8.0];
    (0..48).map(point).collect()
});

/// Changes one of the messages that pass through it.
struct Courier<'a> {
    /// The messages that come before that one.
    wait: Option<u8>,
    /// Two bytes of offset, and the byte to put there.
    changes: &'a [[u8; 3]],
}

impl Courier<'_> {
    fn carry(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
        if self.wait == Some(0) {
            let (body, checksum) = bytes.split_last_chunk_mut().expect("a message ends in a checksum");
            for &[low, high, byte] in self.changes {
                body[usize::from(u16::from_le_bytes([low, high])) % body.len()] = byte;
            }
            *checksum = crc32fast::hash(body).to_le_bytes();
        }
        self.wait = self.wait.and_then(|wait| wait.checked_sub(1));
        bytes
    }
}

fn run(context: &Context, mut courier: Courier) -> Result<()> {
    let (points, ids) = (POINTS.as_slice(), Vec::from_iter(0..POINTS.len() as u64));
    let layout = courier.carry(Layout::new(context, points, TILES)?.to_bytes(context)?);
    let mut join = Join::new(context, Layout::from_bytes(context, &layout)?, &Options::default())?;
    let mut saved = vec![Vec::new(); join.layout().tiles()];
    loop {
        let is_last = join.report().is_some();
        for (index, step) in join.pending().collect::<Vec<_>>() {
            let job = Job::from_bytes(context, &courier.carry(join.job(context, index)?.to_bytes(context)?))?;
            let mut load = || Tile::from_bytes(context, &courier.carry(saved[index].clone()));
            let tile = match step {
                Step::Mesh => Tile::mesh(context, &job, points, &ids)?,
                Step::Revise => load()?.revise(context, &job)?,
                Step::Finish => {
                    load()?.finish(context, &job)?;
                    continue;
                }
            };
            join.accept(context, &courier.carry(tile.summary().to_vec()))?;
            saved[index] = tile.to_bytes(context)?;
        }
        if is_last {
            return Ok(());
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((which, changes)) = bytes.split_first() else { return };
    let context = Context::new();
    context.set_threads(1);
    context.set_memory_limit(Some(64 << 20));
    let changes = changes.as_chunks().0;
    let outcome = run(&context, Courier { wait: Some(which % 16), changes });
    assert!(outcome.is_ok() || !changes.is_empty(), "{outcome:?}");
});
