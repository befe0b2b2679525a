//! LAS, LAZ and E57.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::io::Cursor;

use e57::{E57Writer, Quaternion, Record, RecordValue, Transform, Translation};

use crate::*;

/// Offsets in a LAS header.
const VERSION: usize = 24;
const POINT_DATA: usize = 96;
const LEGACY_COUNT: usize = 107;
const COUNT: usize = 247;

fn point_data(file: &[u8]) -> usize {
    u32::from_le_bytes(*file[POINT_DATA..].first_chunk().unwrap()) as usize
}

fn chunk_table(file: &[u8]) -> usize {
    u64::from_le_bytes(*file[point_data(file)..].first_chunk().unwrap()) as usize
}

#[test]
fn a_withheld_las_point_is_not_finite() {
    let mut file = sample("las/format2.las");
    let flags = point_data(&file) + 15;
    file[flags] |= 0x80;
    let points = positions(&read(&file));
    assert!(points[0][0].is_nan());
    assert_eq!(points[1..], POINTS[1..]);
    assert_eq!(positions(&read(overwritten(&file, VERSION, [1, 0]))), POINTS, "LAS 1.0 has no such flag");
}

#[test]
fn las_that_promises_more_points_is_refused_with_both_counts() {
    assert_refused(
        overwritten(&sample("las/format2.las"), LEGACY_COUNT, u32::MAX.to_le_bytes()),
        &["4294967295", "holds 4"],
    );
    assert_refused(overwritten(&sample("las/format3.laz"), LEGACY_COUNT, u32::MAX.to_le_bytes()), &["4294967295"]);
    assert_refused(
        overwritten(&sample("las/format8.laz"), COUNT, 9u64.to_le_bytes()),
        &["promises 9 points and holds 4"],
    );
}

#[test]
fn laz_is_read_without_its_chunk_table() {
    for file in ["las/format3.laz", "las/format8.laz"].map(sample) {
        assert_eq!(positions(&read(&file[..chunk_table(&file)])), POINTS);
        assert_refused(&file[..chunk_table(&file) - 12], &["cut off", "promises 4 points"]);
    }
}

#[test]
fn false_sizes_in_laz_are_refused() {
    let file = sample("las/format8.laz");
    assert_refused(overwritten(&file, chunk_table(&file) + 4, u32::MAX.to_le_bytes()), &["4294967295 chunks"]);
    let record = usize::from(u16::from_le_bytes([file[105], file[106]]));
    let first_layer = point_data(&file) + 8 + record + 4;
    assert_refused(overwritten(&file, first_layer, u32::MAX.to_le_bytes()), &["a chunk claims"]);
}

/// A prototype, a pose and rows.
type Scan = (Vec<Record>, Option<Transform>, Vec<Vec<RecordValue>>);

fn e57_of(scans: Vec<Scan>) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut writer = E57Writer::new(&mut file, "file").unwrap();
    for (prototype, pose, rows) in scans {
        let mut scan = writer.add_pointcloud("scan", prototype).unwrap();
        scan.set_transform(pose);
        rows.into_iter().for_each(|row| scan.add_point(row).unwrap());
        scan.finalize().unwrap();
    }
    writer.finalize().unwrap();
    drop(writer);
    file.into_inner()
}

fn row(values: [f64; 3], state: i64) -> Vec<RecordValue> {
    values.map(RecordValue::Double).into_iter().chain([RecordValue::Integer(state)]).collect()
}

#[test]
fn e57_gives_every_scan_in_its_pose_less_the_invalid_points() {
    let cartesian =
        [Record::CARTESIAN_X_F64, Record::CARTESIAN_Y_F64, Record::CARTESIAN_Z_F64, Record::CARTESIAN_INVALID_STATE];
    let spherical = [
        Record::SPHERICAL_RANGE_F64,
        Record::SPHERICAL_AZIMUTH_F64,
        Record::SPHERICAL_ELEVATION_F64,
        Record::SPHERICAL_INVALID_STATE,
    ];
    let quarter_turn = Transform {
        rotation: Quaternion { w: FRAC_1_SQRT_2, x: 0.0, y: 0.0, z: FRAC_1_SQRT_2 },
        translation: Translation { x: 500_000.0, y: 0.0, z: 10.0 },
    };
    let file = e57_of(vec![
        (cartesian.to_vec(), None, vec![row([1.0, 2.0, 3.0], 0), row([9.0; 3], 1), row([9.0; 3], 2)]),
        (cartesian.to_vec(), Some(quarter_turn), vec![row([1.0, 2.0, 3.0], 0)]),
        (
            spherical.to_vec(),
            None,
            vec![row([9.0, 0.0, 0.0], 2), row([2.0, FRAC_PI_2, 0.0], 0), row([3.0, 0.0, FRAC_PI_2], 0)],
        ),
    ]);
    let rounded: Vec<_> =
        positions(&read(file)).iter().map(|point| point.map(|value| (value * 1e9).round() / 1e9)).collect();
    assert_eq!(rounded, [[1.0, 2.0, 3.0], [499_998.0, 1.0, 13.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]]);
}

#[test]
fn damaged_e57_is_refused() {
    let file = sample("e57/scan.e57");
    assert_refused(&file[..file.len() - 1024], &["cut off", &file.len().to_string()]);
    assert_refused(overwritten(&file, 100, [!file[100]]), &["checksum"]);
}

#[test]
fn deeply_nested_e57_is_refused_before_it_is_parsed() {
    let mut file = Cursor::new(Vec::new());
    let mut writer = E57Writer::new(&mut file, "file").unwrap();
    writer.finalize_customized_xml(|_| Ok("<a b='/>'>".repeat(100_000))).unwrap();
    drop(writer);
    assert_refused(file.into_inner(), &["nested"]);
}
