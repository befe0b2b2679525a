//! A cloud of each kind, from a seed. They are long and thin, so that a tile and its halo are a small part of
//! even a small cloud.

use std::f64::consts::{PI, TAU};

use crate::common::Point;
use crate::common::shapes::{Random, cuboid, grid, moved, noisy, random, spacing, sphere};

/// About how many points a cloud has.
const POINTS: usize = 30_000;

/// A torus of radius 1 about the z axis, whose tube has the radius `tube` and rises and falls by `wave`.
pub fn hoop(tube: f64, wave: f64) -> impl Fn(f64, f64) -> Point + Copy {
    move |u, v| {
        let ring = 1.0 + tube * (TAU * v).cos();
        [ring * (TAU * u).cos(), ring * (TAU * u).sin(), tube * (TAU * v).sin() + wave * (5.0 * TAU * u).sin()]
    }
}

pub fn closed(seed: u64) -> Vec<Point> {
    random(hoop(0.06, 0.0), POINTS, seed)
}

/// A wavy strip of 10 by 1 with windows of many sizes, of which the small ones are filled.
pub fn open(seed: u64) -> Vec<Point> {
    let mut points = random(|u, v| [10.0 * u, v, 0.2 * (20.0 * u + v).sin()], POINTS, seed);
    let mut random = Random(!seed);
    for _ in 0..40 {
        let [x, y, size] = random.in_unit_cube();
        points.retain(|point| (point[0] - 10.0 * x).hypot(point[1] - y) > 0.2 * size * size);
    }
    points
}

pub fn one_sided(seed: u64) -> Vec<Point> {
    let band = |u: f64, v: f64| {
        let across = 0.35 * (v - 0.5);
        let ring = 1.0 + across * (PI * u).cos();
        [ring * (TAU * u).cos(), ring * (TAU * u).sin(), across * (PI * u).sin()]
    };
    random(band, POINTS, seed)
}

/// A wedge of rolling ground as a tripod sees it: the spacing grows a hundredfold from end to end.
pub fn uneven(seed: u64) -> Vec<Point> {
    let mut random = Random(seed);
    let point = |_| {
        let (range, bearing) = (100f64.powf(random.uniform()), 0.5 * random.uniform());
        let (x, y) = (range * bearing.cos(), range * bearing.sin());
        [x, y, 3.0 * (x / 20.0).sin() * (y / 30.0).cos()]
    };
    (0..POINTS).map(point).collect()
}

/// A plank, whose creases and thin walls leave much to repair.
pub fn sharp(seed: u64) -> Vec<Point> {
    random(cuboid([10.0, 0.4, 0.06]), POINTS, seed)
}

pub fn noise(seed: u64) -> Vec<Point> {
    let shape = hoop(0.08, 0.0);
    noisy(&random(shape, POINTS, seed), 0.4 * spacing(shape, POINTS), seed)
}

/// A torus in a haze of strays, with a few far away.
pub fn strays(seed: u64) -> Vec<Point> {
    let (mut points, mut random) = (closed(seed), Random(!seed));
    points.extend((0..POINTS / 50).map(|_| random.in_unit_cube().map(|share| 2.4 * share - 1.2)));
    points.extend((0..5).map(|_| random.in_unit_cube().map(|share| 1e6 * (share - 0.5))));
    points
}

/// Tubes that pass through each other, which repair joins with twists that the last pass has to cut.
pub fn tangled(seed: u64) -> Vec<Point> {
    [random(hoop(0.04, 0.0), POINTS / 2, seed), random(hoop(0.03, 0.06), POINTS / 2, !seed)].concat()
}

/// A hollow torus with a ball in its cavity, and a ball in the hole that it goes round.
pub fn nested(seed: u64) -> Vec<Point> {
    let ball = |center: Point| moved(&random(sphere, 200, seed), 0.02, center);
    let walls = [(0.07, POINTS * 2 / 3), (0.04, POINTS / 2)].map(|(tube, count)| random(hoop(tube, 0.0), count, seed));
    [walls.concat(), ball([-1.0, 0.0, 0.0]), ball([0.0; 3])].concat()
}

/// Grids whose seams and poles repeat up to rounding, with exact repeats and points that are not finite.
pub fn untidy(seed: u64) -> Vec<Point> {
    let mut points = [grid(hoop(0.05, 0.0), 700, 36), moved(&grid(sphere, 60, 30), 0.1, [0.0; 3])].concat();
    points.extend_from_within(..3000);
    points.extend([[f64::NAN, 0.0, 0.0], [0.0, f64::INFINITY, 0.0], [0.0, 0.0, 1e300]]);
    Random(seed).shuffle(&mut points);
    points
}
