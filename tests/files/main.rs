//! Reading and writing files, through the library and through the command.

#![cfg(feature = "io")]

#[cfg(feature = "cli")]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod damage;
mod formats;
mod las;
mod others;
mod sensors;
mod surveys;
mod tables;
mod writing;

use std::path::{Path, PathBuf};

use common::Point;
use isopeel::io::{PointCloud, ReadOptions, Source};
use isopeel::{Context, Result};

/// What every file in `tests/samples` holds. The STL files have two faces over these points.
const POINTS: [Point; 4] = [[0.0, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, 1.5, 0.0], [0.25, 0.25, -2.0]];
const COLORS: [[u8; 3]; 4] = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [10, 20, 30]];

fn sample_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples")
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(sample_folder().join(name)).expect("the sample exists")
}

/// Each sample's name and bytes.
fn samples() -> Vec<(String, Vec<u8>)> {
    let entries = |folder: &Path| folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = entries(&sample_folder()).flat_map(|folder| entries(&folder).collect::<Vec<_>>());
    let name = |path: &Path| path.strip_prefix(sample_folder()).unwrap().to_str().unwrap().replace('\\', "/");
    let mut samples: Vec<_> = files.map(|path| (name(&path), std::fs::read(&path).unwrap())).collect();
    samples.sort();
    assert!(samples.len() > 20, "the samples are missing");
    samples
}

fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<PointCloud> {
    let context = Context::new();
    context.set_threads(1);
    // No test's file needs more, so a reader that believes a false size fails with another error.
    context.set_memory_limit(Some(32 << 20));
    PointCloud::read(&context, Source::Bytes(bytes.as_ref()), options)
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> PointCloud {
    read_with(bytes, &ReadOptions::default()).unwrap()
}

fn positions(cloud: &PointCloud) -> Vec<Point> {
    (0..cloud.len()).map(|index| cloud.positions().get(index)).collect()
}

/// Each point's sensor, where it is known.
fn sensors(cloud: &PointCloud) -> Vec<Option<Point>> {
    let sensor = |index| cloud.sensors().map(|all| all.get(index)).filter(|sensor| sensor[0].is_finite());
    (0..cloud.len()).map(sensor).collect()
}

/// Asserts that `bytes` are refused, with each of `phrases` in the message.
#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, phrases: &[&str]) {
    let message = read_with(bytes, &ReadOptions::default()).expect_err("the file is refused").to_string();
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message:?} lacks one of {phrases:?}");
}

/// `bytes` with the first `old` replaced.
#[track_caller]
fn replaced(bytes: &[u8], old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) -> Vec<u8> {
    let old = old.as_ref();
    let at = bytes.windows(old.len()).position(|window| window == old).expect("the bytes to replace are there");
    [&bytes[..at], new.as_ref(), &bytes[at + old.len()..]].concat()
}

fn overwritten(bytes: &[u8], at: usize, new: impl AsRef<[u8]>) -> Vec<u8> {
    [&bytes[..at], new.as_ref(), &bytes[at + new.as_ref().len()..]].concat()
}

fn binary_ply(points: &[Point]) -> Vec<u8> {
    let properties = "property double x\nproperty double y\nproperty double z\n";
    let header =
        format!("ply\nformat binary_little_endian 1.0\nelement vertex {}\n{properties}end_header\n", points.len());
    header.bytes().chain(points.as_flattened().iter().flat_map(|value| value.to_le_bytes())).collect()
}

fn xyz(points: &[Point]) -> String {
    points.iter().map(|[x, y, z]| format!("{x} {y} {z}\n")).collect()
}
