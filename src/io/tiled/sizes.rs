//! How many points fit in a given memory.

use crate::error::{Error, ErrorKind, Result};

/// The bytes to allow a point of a cloud that is meshed whole, its input included. That is more than a scan full of
/// clutter takes, since such a run has no second try.
const WHOLE_BYTES: f64 = 290.0;

/// The same in a tile, whose input is freed early. A raw scan fits in this, and the worst clutter gets smaller tiles.
const TILE_BYTES: f64 = 190.0;

/// What a point's sensor adds to that: it is in the input, and in the cleaned cloud.
const SENSOR_BYTES: f64 = 48.0;

/// A square tile of n points has about this many times √n in its halo.
const HALO_POINTS: f64 = 200.0;

/// The last pass keeps about this many times √n bytes for such a tile.
const SUMMARY_BYTES: f64 = 700.0;

/// Smaller tiles than this would be mostly halo.
const LEAST_TILE: f64 = 4000.0;

/// The points that can be meshed at once.
pub(super) fn capacity(memory: usize, has_sensors: bool) -> usize {
    (memory as f64 / with_sensor(WHOLE_BYTES, has_sensors)) as usize
}

/// The points to lay the tiles out by: a few hundred for each tile, even at the most that `memory` allows.
pub(super) fn sample(memory: usize) -> usize {
    (memory / 1000).clamp(1 << 8, 1 << 20)
}

/// The fewest tiles in which `points` can be meshed.
pub(super) fn tiles(points: u64, memory: usize, has_sensors: bool) -> Result<usize> {
    let bytes = |tiles: usize| {
        let tile = points as f64 / tiles as f64;
        let meshed = tile + HALO_POINTS * tile.sqrt();
        with_sensor(TILE_BYTES, has_sensors) * meshed + tiles as f64 * SUMMARY_BYTES * tile.sqrt()
    };
    if points <= capacity(memory, has_sensors) as u64 {
        return Ok(1);
    }
    let counts = 2..=((points as f64 / LEAST_TILE) as usize).max(2);
    counts.clone().find(|&tiles| bytes(tiles) <= memory as f64).ok_or_else(|| {
        let least = counts.map(bytes).fold(points as f64 * with_sensor(WHOLE_BYTES, has_sensors), f64::min);
        let message = format!(
            "the memory limit is too low for {points} points, even in tiles: it must be {:.1} times as high",
            (10.0 * least / memory as f64).ceil() / 10.0
        );
        Error::new(ErrorKind::OutOfMemory, message)
    })
}

fn with_sensor(bytes: f64, has_sensors: bool) -> f64 {
    if has_sensors { bytes + SENSOR_BYTES } else { bytes }
}
