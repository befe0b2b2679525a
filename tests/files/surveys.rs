//! LAS, LAZ and E57.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::io::{self, Cursor, Write};

use e57::{E57Writer, Quaternion, Record, RecordValue, Transform, Translation};
use laz::encoders::ArithmeticEncoder;
use laz::las::v2;
use laz::models::ArithmeticModel;
use laz::record::{FieldCompressor, RecordCompressor, SequentialPointRecordCompressor};

use crate::common::shapes::{self, Random};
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

/// Codes each time after the first as a million changes of sequence.
struct RestlessTime;

impl<W: Write> FieldCompressor<W> for RestlessTime {
    fn size_of_field(&self) -> usize {
        8
    }

    fn compress_first(&mut self, target: &mut W, field: &[u8]) -> io::Result<()> {
        target.write_all(field)
    }

    fn compress_with(&mut self, encoder: &mut ArithmeticEncoder<W>, _field: &[u8]) -> io::Result<()> {
        let mut symbols = ArithmeticModel::new(6, true, &[]);
        (0..1_000_000).try_for_each(|_| encoder.encode_symbol(&mut symbols, 3))
    }
}

/// A LAZ file of format 3 with no chunk table, whose records start with these coordinates and have these times.
fn laz_of(points: &[([i32; 3], i64)], time: impl FieldCompressor<Vec<u8>> + Send + Sync) -> Vec<u8> {
    let sample = sample("las/format3.laz");
    let header = overwritten(&sample[..point_data(&sample)], LEGACY_COUNT, (points.len() as u32).to_le_bytes());
    let mut compressor = SequentialPointRecordCompressor::new([&header[..], &[0; 8]].concat());
    compressor.add_field_compressor(v2::LasPoint0Compressor::default());
    compressor.add_field_compressor(time);
    compressor.add_field_compressor(v2::LasRGBCompressor::default());
    for (position, time) in points {
        let record = [position.map(i32::to_le_bytes).as_flattened(), &[0; 8], &time.to_le_bytes(), &[0; 6]].concat();
        compressor.compress_next(&record).unwrap();
    }
    compressor.done().unwrap();
    [compressor.into_inner(), vec![0; 8]].concat()
}

#[test]
fn laz_points_do_not_depend_on_their_times() {
    let mut random = Random(1);
    let mut below = |limit: usize| (random.uniform() * limit as f64) as usize;
    // Five scanners far apart in time, each with every kind of step that the coding tells apart.
    let (mut clocks, mut scanner) = ([1, 2, 3, 4, 5].map(|epoch: i64| epoch << 40), 0);
    let mut next_point = |index: i32| {
        scanner = if below(20) == 0 { below(5) } else { scanner };
        clocks[scanner] += 1000 * [0, 1, 1, 1, 3, 40, 499, 900, -2, -9, -50][below(11)] + [0, 0, 7][below(3)];
        ([index, index % 17, index % 5], clocks[scanner])
    };
    let timed: Vec<_> = (0..20_000).map(&mut next_point).collect();
    let timeless: Vec<_> = timed.iter().map(|&(position, _)| (position, 0)).collect();
    let [timed, timeless] =
        [timed, timeless].map(|points| positions(&read(laz_of(&points, v2::GpsTimeCompressor::default()))));
    assert!(timed.len() == 20_000 && timed == timeless && timed.is_sorted_by(|a, b| a[0] < b[0]));
}

#[test]
fn laz_times_cannot_overflow_the_stack() {
    assert_refused(laz_of(&[([0; 3], 0); 2], RestlessTime), &["damaged", "sequence"]);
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
fn an_e57_pose_is_a_sensor_only_if_the_points_are_its_view() {
    let cartesian =
        [Record::CARTESIAN_X_F64, Record::CARTESIAN_Y_F64, Record::CARTESIAN_Z_F64, Record::CARTESIAN_INVALID_STATE];
    let scan = |middle: f64, x: Option<f64>| -> Scan {
        let rotation = Quaternion { w: 1.0, x: 0.0, y: 0.0, z: 0.0 };
        let pose = x.map(|x| Transform { rotation, translation: Translation { x, y: 0.0, z: 0.0 } });
        let ball = shapes::random(shapes::sphere, 500, 1);
        (cartesian.to_vec(), pose, ball.iter().map(|&[x, y, z]| row([x + middle, y, z], 0)).collect())
    };
    // A dome around its station, an object that was saved with an offset, and one that was saved with no pose.
    let cloud = read(e57_of(vec![scan(0.3, Some(7.1)), scan(3.0, Some(7.1)), scan(0.3, None)]));
    assert_eq!(sensors(&cloud), [[Some([7.1, 0.0, 0.0]); 500], [None; 500], [None; 500]].concat());
}

#[test]
fn a_byte_order_mark_before_binary_data_is_refused() {
    for name in ["e57/scan.e57", "las/format3.laz", "las/format2.las"] {
        assert_refused(["\u{feff}".as_bytes(), &sample(name)].concat(), &["byte-order mark"]);
    }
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
