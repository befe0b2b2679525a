//! The vector paths against the exact one.

use std::sync::Arc;

use super::Umbrellas;
use super::lines::has_no_plane;
use crate::cloud::{Cloud, LEAF, Nearest};
use crate::consolidate::consolidate;
use crate::error::Result;
use crate::geometry::{Point, scramble};
use crate::options::Options;
use crate::runtime::{Task, in_test, levels};

/// Hills sampled on a grid, whose points are shaken by up to `sideways` and `up` spacings. Its `rows` are so far apart.
fn hills(task: Task, sideways: f64, up: f64, rows: f64) -> Result<Cloud> {
    let shake = |key: u64| scramble(key) as f64 / u64::MAX as f64 - 0.5;
    let point = |index: u64| {
        let [x, y] =
            [(index % 70, 0), (index / 70, 1)].map(|(at, axis)| at as f64 + sideways * shake(3 * index + axis));
        [x, y * rows, (x - 30.0) * (y - 40.0) / 128.0 + up * shake(3 * index + 2)]
    };
    Cloud::new(task, (0..4900).map(point).collect::<Vec<_>>().as_slice().into(), &Options::default())
}

/// For each point its faces, and the bits of its reach.
fn summary(umbrellas: &Umbrellas) -> Vec<(Vec<[u32; 2]>, u32)> {
    let point = |(vertex, reach): (u32, &f32)| {
        let mut faces: Vec<_> = umbrellas.rings.ring(vertex).links().map(|[a, b]| [a.min(b), a.max(b)]).collect();
        faces.sort_unstable();
        (faces, reach.to_bits())
    };
    (0..).zip(umbrellas.reach.iter()).map(point).collect()
}

#[test]
fn every_vector_level_gives_the_exact_umbrellas() {
    in_test(1, |mut task| {
        // Exact ties, ties up to the rounding of `f32`, a random sample, noise, and scan lines.
        for (sideways, up, rows) in
            [(0.0, 0.0, 1.0), (1e-6, 1e-6, 1.0), (4.0, 0.0, 1.0), (4.0, 2.0, 1.0), (0.1, 0.1, 7.0)]
        {
            let cloud = hills(task, sideways, up, rows)?;
            let exact = Umbrellas::with(task, &cloud, &|_| false, false)?;
            for level in levels() {
                task.simd = level;
                let fast = Umbrellas::with(task, &cloud, &|_| false, true)?;
                assert!(summary(&fast) == summary(&exact), "{level:?} at {sideways}, {up}");
                assert!(fast.grains[..] == exact.grains[..] && fast.even[..] == exact.even[..]);
            }
        }
        Ok(())
    });
}

#[test]
fn every_vector_level_moves_noisy_points_to_the_same_places() {
    in_test(1, |mut task| {
        let cloud = Arc::new(hills(task, 4.0, 1.5, 1.0)?);
        let mut results = Vec::new();
        for level in levels() {
            task.simd = level;
            let clean = consolidate(task, cloud.clone(), &Options::default())?;
            assert!(clean.treatments.iter().filter(|treatment| treatment.moved > 0.0).count() > 1000);
            results.push(clean.cloud.points.to_vec());
        }
        assert!(results.iter().all(|points| *points == results[0]));
        Ok(())
    });
}

#[test]
fn skipping_the_leaves_on_a_line_changes_no_umbrella() {
    in_test(1, |task| {
        // Lines that part: from near enough to be joined, to far too distant.
        for shake in [0.0, 0.02, 0.5] {
            let point = |index: u64| {
                let (along, side) = ((index / 2) as f64, (index % 2) as f64);
                [
                    along,
                    0.3 * along + side * (5.0 + 0.2 * along),
                    0.1 * along + shake * (scramble(index) as f64 / u64::MAX as f64),
                ]
            };
            let cloud =
                Cloud::new(task, (0..4000).map(point).collect::<Vec<_>>().as_slice().into(), &Options::default())?;
            let [exact, fast] = [false, true].map(|use_lanes| Umbrellas::with(task, &cloud, &|_| false, use_lanes));
            let (exact, fast) = (summary(&exact?), summary(&fast?));
            assert!(exact == fast && exact.iter().any(|(_, reach)| *reach != 0));
            let is_skipped = |leaf: &&[Point]| has_no_plane(&cloud, leaf, 6.0, &mut Nearest::default());
            assert_eq!(cloud.points.chunks(LEAF).filter(is_skipped).count() > 50, shake < 0.1, "{shake}");
        }
        Ok(())
    });
}
