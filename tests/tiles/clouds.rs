//! A cloud of each kind, from a seed.

use std::f64::consts::TAU;

use crate::common::Point;
use crate::common::shapes::{Random, cuboid, grid, mobius, moved, noisy, random, saddle, spacing, sphere, torus};

/// About how many points a cloud has: enough for tiles that are wider than their halos.
pub const POINTS: usize = 24_000;

pub fn closed(seed: u64) -> Vec<Point> {
    random(torus, POINTS, seed)
}

/// A saddle with windows of many sizes, of which the small ones are filled.
pub fn open(seed: u64) -> Vec<Point> {
    let (mut points, mut random) = (random(saddle, POINTS, seed), Random(!seed));
    for _ in 0..30 {
        let [x, y, size] = random.in_unit_cube();
        points.retain(|point| (point[0] - 2.0 * x + 1.0).hypot(point[1] - 2.0 * y + 1.0) > 0.12 * size * size);
    }
    points
}

pub fn one_sided(seed: u64) -> Vec<Point> {
    random(mobius, POINTS, seed)
}

/// Rolling ground as a tripod sees it: a hundred times as sparse at the rim as in the middle.
pub fn uneven(seed: u64) -> Vec<Point> {
    let mut random = Random(seed);
    let point = |_| {
        let (range, bearing) = (100f64.powf(random.uniform()), TAU * random.uniform());
        let (x, y) = (range * bearing.cos(), range * bearing.sin());
        [x, y, 3.0 * (x / 20.0).sin() * (y / 30.0).cos()]
    };
    (0..POINTS).map(point).collect()
}

/// A flat box, whose creases and thin walls leave much to repair.
pub fn sharp(seed: u64) -> Vec<Point> {
    random(cuboid([2.0, 1.0, 0.08]), POINTS, seed)
}

pub fn noise(seed: u64) -> Vec<Point> {
    noisy(&random(sphere, POINTS, seed), 0.5 * spacing(sphere, POINTS), seed)
}

/// A sphere in a haze of strays, with a few far away.
pub fn strays(seed: u64) -> Vec<Point> {
    let (mut points, mut random) = (random(sphere, POINTS, seed), Random(!seed));
    points.extend((0..POINTS / 50).map(|_| random.in_unit_cube().map(|share| 3.0 * share - 1.5)));
    points.extend((0..5).map(|_| random.in_unit_cube().map(|share| 1e6 * (share - 0.5))));
    points
}

/// Sheets that pass through each other, which repair joins with twists that the last pass has to cut.
pub fn tangled(seed: u64) -> Vec<Point> {
    let mut points = random(torus, POINTS / 2, seed);
    points.extend(moved(&random(sphere, POINTS / 4, seed ^ 1), 0.9, [0.3, 0.1, 0.05]));
    points.extend(random(saddle, POINTS / 4, seed ^ 2));
    points
}

/// A ball with a cavity, a ball in that, and one more outside.
pub fn nested(seed: u64) -> Vec<Point> {
    let balls = [(1.0, 0.0), (0.7, 0.1), (0.3, 0.2), (0.3, 1.5)];
    let ball = |(radius, shift): (f64, f64)| {
        moved(
            &random(sphere, (POINTS as f64 * 0.6 * radius * radius) as usize, seed),
            radius,
            [shift, shift / 2.0, 0.0],
        )
    };
    balls.into_iter().flat_map(ball).collect()
}

/// A lathed sphere, whose seam and poles repeat, with exact repeats and points that are not finite.
pub fn untidy(seed: u64) -> Vec<Point> {
    let mut points = grid(sphere, 200, 100);
    points.extend_from_within(..3000);
    points.extend([[f64::NAN, 0.0, 0.0], [0.0, f64::INFINITY, 0.0], [0.0, 0.0, 1e300]]);
    Random(seed).shuffle(&mut points);
    points
}
