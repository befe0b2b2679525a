//! Where each point was measured from.

use crate::*;

/// Each point's sensor, where it is known.
fn sensors(cloud: &PointCloud) -> Vec<Option<Point>> {
    let sensor = |index| cloud.sensors().map(|all| all.get(index)).filter(|sensor| sensor[0].is_finite());
    (0..cloud.len()).map(sensor).collect()
}

fn ply_header(format: &str) -> String {
    let properties = ["x", "y", "z", "sensor_z", "sensor_x", "sensor_y"].map(|name| format!("property float {name}\n"));
    format!("ply\nformat {format} 1.0\nelement vertex 1\n{}end_header\n", properties.concat())
}

#[test]
fn files_with_and_without_sensors_are_one_cloud() {
    let row = [1.0, 2.0, 3.0, 6.0, 4.0, 5.0].map(f32::to_le_bytes);
    let binary = [ply_header("binary_little_endian").as_bytes(), row.as_flattened()].concat();
    let (text, bare) = (ply_header("ascii") + "1 2 3 0.3 0.1 0.2\n", binary_ply(&POINTS[..1]));
    let sources = [&bare, &binary, text.as_bytes(), &bare].map(Source::Bytes);
    let cloud = PointCloud::read_all(&Context::new(), sources, &ReadOptions::default()).unwrap();
    assert_eq!(sensors(&cloud), [None, Some([4.0, 5.0, 6.0]), Some([0.1, 0.2, 0.3]), None]);
    assert!(read(bare).sensors().is_none());
}
