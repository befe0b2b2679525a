//! Surfaces as maps from the unit square, and ways to sample them.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use super::{Point, cross, length, sub};

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    /// Uniform in [0, 1).
    pub fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn gaussian(&mut self) -> f64 {
        (-2.0 * (1.0 - self.uniform()).ln()).sqrt() * (TAU * self.uniform()).cos()
    }

    pub fn in_unit_cube(&mut self) -> Point {
        [self.uniform(), self.uniform(), self.uniform()]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, (self.uniform() * (last + 1) as f64) as usize);
        }
    }
}

/// Radius 1.
pub fn sphere(u: f64, v: f64) -> Point {
    [(TAU * u).cos() * (PI * v).sin(), (TAU * u).sin() * (PI * v).sin(), (PI * v).cos()]
}

/// Radii 1 and 0.4, about the z axis.
pub fn torus(u: f64, v: f64) -> Point {
    let ring = 1.0 + 0.4 * (TAU * v).cos();
    [ring * (TAU * u).cos(), ring * (TAU * u).sin(), 0.4 * (TAU * v).sin()]
}

/// Radius 1, from z = 0 to z = 2.
pub fn tube(u: f64, v: f64) -> Point {
    [(TAU * u).cos(), (TAU * u).sin(), 2.0 * v]
}

pub fn mobius(u: f64, v: f64) -> Point {
    let across = 0.8 * (v - 0.5);
    let ring = 1.0 + across * (PI * u).cos();
    [ring * (TAU * u).cos(), ring * (TAU * u).sin(), across * (PI * u).sin()]
}

/// Over the square from -1 to 1.
pub fn saddle(u: f64, v: f64) -> Point {
    let (x, y) = (2.0 * u - 1.0, 2.0 * v - 1.0);
    [x, y, (x * x - y * y) / 2.0]
}

pub fn square(u: f64, v: f64) -> Point {
    [u, v, 0.0]
}

/// The six sides of a box with one corner at the origin.
pub fn cuboid(size: Point) -> impl Fn(f64, f64) -> Point + Copy {
    move |u, v| {
        let side = ((6.0 * u) as usize).min(5);
        let mut point = [(side % 2) as f64, 6.0 * u - side as f64, v];
        point.rotate_right(side / 2);
        [0, 1, 2].map(|axis| point[axis] * size[axis])
    }
}

/// `nu` by `nv` points, both ends included, so seams and poles repeat up to rounding.
pub fn grid(shape: impl Fn(f64, f64) -> Point, nu: u32, nv: u32) -> Vec<Point> {
    (0..nu * nv)
        .map(|at| shape(f64::from(at / nv) / f64::from(nu - 1), f64::from(at % nv) / f64::from(nv - 1)))
        .collect()
}

fn stretch(shape: &impl Fn(f64, f64) -> Point, u: f64, v: f64) -> f64 {
    const STEP: f64 = 1e-9;
    let at = shape(u, v);
    length(cross(sub(shape(u + STEP, v), at), sub(shape(u, v + STEP), at))) / (STEP * STEP)
}

fn stretches(shape: &impl Fn(f64, f64) -> Point) -> impl Iterator<Item = f64> {
    (0..3600).map(move |at| stretch(shape, (f64::from(at / 60) + 0.5) / 60.0, (f64::from(at % 60) + 0.5) / 60.0))
}

/// The side of a square of the area that each of `count` points stands for.
pub fn spacing(shape: impl Fn(f64, f64) -> Point, count: usize) -> f64 {
    (stretches(&shape).sum::<f64>() / 3600.0 / count as f64).sqrt()
}

/// Independent points, uniform by area.
pub fn random(shape: impl Fn(f64, f64) -> Point, count: usize, seed: u64) -> Vec<Point> {
    let (mut random, most) = (Random(seed), stretches(&shape).fold(0.0, f64::max));
    let mut draw = || {
        let [u, v, chance] = random.in_unit_cube();
        (chance * most < stretch(&shape, u, v)).then(|| shape(u, v))
    };
    std::iter::repeat_with(&mut draw).flatten().take(count).collect()
}

/// About `count` points that keep their distance.
pub fn even(shape: impl Fn(f64, f64) -> Point + Copy, count: usize, seed: u64) -> Vec<Point> {
    let gap = 0.72 * spacing(shape, count);
    let mut cells: HashMap<[i64; 3], Vec<Point>> = HashMap::new();
    let mut points = random(shape, 8 * count, seed);
    points.retain(|&point| {
        let [x, y, z] = point.map(|coordinate| (coordinate / gap).floor() as i64);
        let around = (0..27).filter_map(|at| cells.get(&[x + at % 3 - 1, y + at / 3 % 3 - 1, z + at / 9 - 1]));
        let free = around.flatten().all(|&other| length(sub(point, other)) >= gap);
        if free {
            cells.entry([x, y, z]).or_default().push(point);
        }
        free
    });
    points
}

/// Adds Gaussian noise of standard deviation `sigma` along each axis.
pub fn noisy(points: &[Point], sigma: f64, seed: u64) -> Vec<Point> {
    let mut random = Random(!seed);
    points.iter().map(|point| point.map(|coordinate| coordinate + sigma * random.gaussian())).collect()
}

/// Scales about the origin, and then shifts.
pub fn moved(points: &[Point], scale: f64, shift: Point) -> Vec<Point> {
    points.iter().map(|point| [0, 1, 2].map(|axis| point[axis] * scale + shift[axis])).collect()
}

/// Rounds to multiples of 2⁻²⁰, so that moderate shifts are exact.
pub fn on_binary_grid(points: &[Point]) -> Vec<Point> {
    points.iter().map(|point| point.map(|coordinate| (coordinate * 1_048_576.0).round() / 1_048_576.0)).collect()
}
