//! Tells ground from other shapes, so that a hint can lead to the method `terrain`.

use std::collections::HashMap;

use isopeel::Vectors;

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
    let mut cells: HashMap<_, Vec<f64>> = HashMap::new();
    for point in &sample {
        cells.entry([0, 1].map(|axis| (point[axis] / width).floor() as i64)).or_default().push(point[2]);
    }
    let layered = cells.values().filter(|heights| spread(heights.iter().copied()) > LAYERED * width).flatten().count();
    width > 0.0 && z < RELIEF * x.max(y) && (layered as f64) < LAYERED_POINTS * sample.len() as f64
}

/// Twice the distance between the quartiles, which a scan's few far points do not stretch.
fn usual_spread(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    values.get(values.len() / 4).map_or(0.0, |low| 2.0 * (values[3 * values.len() / 4] - low))
}

fn spread(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}
