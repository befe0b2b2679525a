//! Tells ground from other shapes, so that a hint can lead to the method `terrain`.

use isopeel::Vectors;
use rustc_hash::FxHashMap;

/// The most points that are looked at.
const SAMPLE: usize = 1 << 13;

/// The points that a cell of the plan would hold if they were spread evenly.
const POINTS_A_CELL: f64 = 4.0;

/// Ground rises by less than this share of its width.
const RELIEF: f64 = 0.5;

/// A cell has several layers, or a wall, when its heights differ by this many times its width.
const LAYERED: f64 = 3.0;

/// Ground has fewer points in such cells than this share, for its trees and buildings.
const LAYERED_POINTS: f64 = 0.25;

/// Whether the points are wider than high, and have one height at nearly every place.
pub fn is_ground(points: Vectors) -> bool {
    let sample = (0..points.len()).step_by(points.len().div_ceil(SAMPLE).max(1)).map(|at| points.get(at));
    let sample: Vec<_> = sample.filter(|point| point.iter().all(|coordinate| coordinate.is_finite())).collect();
    let [x, y, z] = [0, 1, 2].map(|axis| usual_spread(sample.iter().map(|point| point[axis]).collect()));
    let width = (x * y * POINTS_A_CELL / sample.len() as f64).sqrt();
    // For each cell, its lowest and highest height and its number of points.
    let mut cells = FxHashMap::<_, (f64, f64, usize)>::default();
    for &[x, y, z] in &sample {
        let cell = cells.entry([x, y].map(|at| (at / width).floor() as i64)).or_insert((z, z, 0));
        *cell = (cell.0.min(z), cell.1.max(z), cell.2 + 1);
    }
    let layered: usize = cells.values().filter(|(low, high, _)| high - low > LAYERED * width).map(|cell| cell.2).sum();
    width > 0.0 && z < RELIEF * x.max(y) && (layered as f64) < LAYERED_POINTS * sample.len() as f64
}

/// Twice the distance between the quartiles, which a scan's few far points do not stretch.
fn usual_spread(mut values: Vec<f64>) -> f64 {
    let len = values.len();
    let mut quartile = |quarters: usize| *values.select_nth_unstable_by(quarters * len / 4, f64::total_cmp).1;
    if len == 0 { 0.0 } else { 2.0 * (quartile(3) - quartile(1)) }
}
