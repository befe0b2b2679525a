//! The formats that declare their own layout.

use std::io::Read;

use isopeel::io::{PointCloud, PointFormat, ReadOptions, Source};
use isopeel::{Context, ErrorKind, Precision};

use crate::common::shapes;
use crate::*;

/// A stream that gives a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> std::io::Result<usize> {
        let len = bytes.len().min(7);
        self.0.read(&mut bytes[..len])
    }
}

#[test]
fn every_sample_gives_its_points_from_a_path_a_buffer_and_a_stream() {
    for (name, bytes) in samples().into_iter().filter(|(name, _)| !name.starts_with("grid")) {
        let mut options = ReadOptions::default();
        // Nothing but its name tells such a file.
        options.format = name.starts_with("kitti").then_some(PointFormat::Kitti);
        let wanted =
            if name.starts_with("stl") { [0, 1, 2, 3, 0, 1].map(|at| POINTS[at]).to_vec() } else { POINTS.to_vec() };
        let (path, mut stream) = (sample_folder().join(&name), Trickle(&bytes));
        for source in [Source::Path(&path), Source::Bytes(&bytes), Source::Stream(&mut stream)] {
            let cloud = PointCloud::read(&Context::new(), source, &options).expect(&name);
            assert_eq!(positions(&cloud), wanted, "{name}");
        }
    }
}

#[test]
fn colors_are_read_in_every_packing() {
    let names = "ply/text.ply ply/little.ply text/plain.xyz text/leica.pts pcd/text.pcd pcd/binary.pcd \
        pcd/compressed.pcd obj/colors.obj off/colors.off las/format2.las las/format3.laz las/format8.laz e57/scan.e57 \
        ptx/two.ptx npy/fields.npy colmap/points3D.txt colmap/points3D.bin ply/splat.ply ply/packed_splat.ply";
    for name in names.split_whitespace() {
        assert_eq!(read(sample(name)).colors(), Some(&COLORS[..]), "{name}");
    }
    assert_eq!(read(sample("ply/big.ply")).colors(), None);
}

#[test]
fn normals_and_colors_are_read_unless_turned_off() {
    let mut bare = ReadOptions::default();
    (bare.normals, bare.colors) = (false, false);
    for name in ["ply/text.ply", "text/plain.xyz", "off/colors.off", "obj/normals.obj"] {
        assert_eq!(read(sample(name)).normals(), Some(&[[0.0, 0.0, 1.0]; 4][..]), "{name}");
        let cloud = read_with(sample(name), &bare).unwrap();
        assert_eq!((cloud.normals(), cloud.colors()), (None, None), "{name}");
    }
}

#[test]
fn precision_is_the_files_own_and_text_counts_as_double() {
    let precision = |name| read(sample(name)).positions().precision();
    assert_eq!(["ply/big.ply", "stl/binary.stl", "off/binary.off"].map(precision), [Precision::Single; 3]);
    assert_eq!(["ply/little.ply", "ply/text.ply", "pcd/binary.pcd"].map(precision), [Precision::Double; 3]);
}

#[test]
fn several_files_are_one_cloud_in_the_wider_precision() {
    let (single, colored, fine) = (sample("ply/big.ply"), sample("ply/little.ply"), binary_ply(&[[0.1; 3]]));
    let sources = [Source::Bytes(&single), Source::Bytes(&colored), Source::Bytes(&fine)];
    let cloud = PointCloud::read_all(&Context::new(), sources, &ReadOptions::default()).unwrap();
    assert_eq!(positions(&cloud), [&POINTS[..], &POINTS, &[[0.1; 3]]].concat());
    assert_eq!(cloud.colors().unwrap(), [&[[128; 3]; 4][..], &COLORS, &[[128; 3]]].concat());
}

#[test]
fn ply_takes_every_scalar_type_in_both_byte_orders() {
    let types: [(&str, &[u8], f64); 8] = [
        ("char", &(-5i8).to_le_bytes(), -5.0),
        ("uint8", &[250], 250.0),
        ("short", &(-300i16).to_le_bytes(), -300.0),
        ("ushort", &60_000u16.to_le_bytes(), 60_000.0),
        ("int32", &(-70_000i32).to_le_bytes(), -70_000.0),
        ("uint", &4_000_000_001u32.to_le_bytes(), 4_000_000_001.0),
        ("float32", &0.375f32.to_le_bytes(), 0.375),
        ("double", &0.1f64.to_le_bytes(), 0.1),
    ];
    for (name, little, value) in types {
        for (order, bytes) in [("little", little.to_vec()), ("big", little.iter().rev().copied().collect())] {
            let properties = format!("property uchar z\nproperty {name} y\nproperty uchar other\nproperty {name} x\n");
            let header = format!("ply\nformat binary_{order}_endian 1.0\nelement vertex 1\n{properties}end_header\n");
            let file = [header.as_bytes(), &[7], &bytes, &[9], &bytes].concat();
            assert_eq!(positions(&read(file)), [[value, value, 7.0]], "{name}, {order}");
        }
    }
}

#[test]
fn binary_ply_may_start_with_a_line_feed_after_any_line_end() {
    let point = [f64::from_le_bytes([b'\n', 0, 0, 0, 0, 0, 0xf0, 0x3f]), 2.0, 3.0];
    let file = binary_ply(&[point]);
    let (header, body) = file.split_at(file.len() - 24);
    for end in ["\n", "\r\n", "\r"] {
        let header = str::from_utf8(header).unwrap().replace('\n', end);
        assert_eq!(positions(&read([header.as_bytes(), body].concat())), [point], "{end:?}");
    }
}

#[test]
fn pcd_takes_a_color_printed_as_a_float_and_skips_padding() {
    let header = "FIELDS x y z _ rgb\nSIZE 4 4 4 1 4\nTYPE F F F U F\nCOUNT 1 1 1 4 1\nPOINTS 1\nDATA ";
    let packed = f32::from_bits(0x0a_14_1e);
    assert_eq!(read(format!("{header}ascii\n1 2 nan {packed:e}\n")).colors(), Some(&[[10, 20, 30]][..]));
    let row = [1.0, 2.0, 3.0, 9.0, packed].map(f32::to_le_bytes);
    let cloud = read([format!("{header}binary\n").as_bytes(), row.as_flattened()].concat());
    assert_eq!((positions(&cloud), cloud.colors()), (vec![[1.0, 2.0, 3.0]], Some(&[[10, 20, 30]][..])));
}

#[test]
fn off_counts_may_touch_the_keyword_or_stand_without_it() {
    assert_eq!(positions(&read(format!("OFF4 0 0\n{}", xyz(&POINTS)))), POINTS);
    let mut options = ReadOptions::default();
    options.format = Some(PointFormat::Off);
    assert_eq!(positions(&read_with(format!("4 1 0\n{}3 0 1 2\n", xyz(&POINTS)), &options).unwrap()), POINTS);
}

#[test]
fn content_outweighs_a_wrong_name() {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in
        [("a.xyz", sample("ply/text.ply")), ("b.ply", xyz(&POINTS).into()), ("c", sample("pcd/text.pcd"))]
    {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        let cloud = PointCloud::read(&Context::new(), Source::Path(&path), &ReadOptions::default()).expect(name);
        assert_eq!(positions(&cloud), POINTS, "{name}");
    }
}

#[test]
fn large_files_keep_their_order_and_every_bit_on_any_thread_count() {
    let points = shapes::random(shapes::torus, 90_000, 1);
    let properties =
        "property float x\nproperty float y\nproperty float z\nelement face 9000\nproperty list uchar int v";
    let faces = "3 0 1 2\n".repeat(9000);
    let text_ply =
        format!("ply\nformat ascii 1.0\nelement vertex 90000\n{properties}\nend_header\n{}{faces}", xyz(&points));
    for file in [binary_ply(&points), xyz(&points).replace('\n', "\r\n").into(), text_ply.into()] {
        for threads in [1, 3] {
            let context = Context::new();
            context.set_threads(threads);
            let cloud = PointCloud::read(&context, Source::Stream(&mut &file[..]), &ReadOptions::default()).unwrap();
            assert!(positions(&cloud) == points);
        }
    }
}

#[test]
fn reading_obeys_the_memory_limit_and_cancelling() {
    let (file, context) = (binary_ply(&[[1.0; 3]; 1000]), Context::new());
    let outcome =
        || PointCloud::read(&context, Source::Bytes(&file), &ReadOptions::default()).map(drop).map_err(|e| e.kind());
    context.set_memory_limit(Some(23_999));
    assert_eq!(outcome(), Err(ErrorKind::OutOfMemory));
    context.set_memory_limit(Some(24_000));
    assert_eq!(outcome(), Ok(()));
    context.cancel();
    assert_eq!(outcome(), Err(ErrorKind::Cancelled));
}
