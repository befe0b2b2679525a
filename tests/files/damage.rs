//! Files that are cut off, lie about their size, or are not what they seem.

use std::io;

use isopeel::io::{PointCloud, ReadOptions, Source};
use isopeel::{Context, ErrorKind};

use crate::common::shapes::Random;
use crate::*;

#[test]
fn a_cut_file_is_refused_with_the_counts_promised_and_found() {
    let cuts = [
        ("ply/little.ply", 30, "4 points and holds 2"),
        ("ply/big.ply", 5, "4 points and holds 3"),
        ("ply/text.ply", 20, "4 points and holds 3"),
        ("pcd/binary.pcd", 1, "4 points and holds 3"),
        ("pcd/text.pcd", 12, "4 points and holds 3"),
        ("pcd/compressed.pcd", 9, "4 points"),
        ("off/binary.off", 13, "4 points and holds 2"),
        ("las/format2.las", 1, "4 points and holds 3"),
        ("npy/rows.npy", 1, "4 points and holds 3"),
        ("npy/fortran.npy", 4, "48 bytes of values and holds 44"),
        ("colmap/points3D.bin", 9, "4 points and holds 3"),
        ("ptx/two.ptx", 16, "3 points and holds 2"),
        ("grid/heights.asc", 4, "6 cells and holds 5"),
        ("ply/packed_splat.ply", 1, "4 points and holds 3"),
        ("gzip/little.ply.gz", 3, "gzip"),
        ("stl/binary.stl", 10, "2 triangles and holds 1"),
        ("stl/text.stl", 12, "2 triangles"),
    ];
    for (name, lost, counts) in cuts {
        let file = sample(name);
        let mut cut = &file[..file.len() - lost];
        assert_refused(cut, &["cut off", counts]);
        let streamed = PointCloud::read(&Context::new(), Source::Stream(&mut cut), &ReadOptions::default());
        assert!(streamed.unwrap_err().to_string().contains(counts), "{name}");
    }
}

#[test]
fn a_false_count_is_refused_without_being_allocated() {
    const HUGE: &str = "18000000000000000000";
    for name in ["ply/little.ply", "ply/big.ply"] {
        assert_refused(replaced(&sample(name), "vertex 4", format!("vertex {HUGE}")), &[HUGE, "holds 4"]);
    }
    assert_refused(replaced(&sample("ply/big.ply"), "face 1", format!("face {HUGE}")), &[]);
    assert_refused(format!("OFF\n{HUGE} 0 0\n1 2 3\n"), &[HUGE, "holds 1"]);
    assert_refused(replaced(&sample("pcd/binary.pcd"), "1 1 1 1 2", format!("1 1 1 1 {HUGE}")), &["limit"]);
    assert_refused(overwritten(&sample("stl/binary.stl"), 80, [255; 4]), &["4294967295 triangles and holds 2"]);
}

#[test]
fn a_compressed_block_with_a_false_size_is_refused() {
    let header = |points: u32| format!("FIELDS x y z\nPOINTS {points}\nDATA binary_compressed\n").into_bytes();
    let file = |points: u32, packed: u32, len: u32, block: &[u8]| {
        [&header(points)[..], &packed.to_le_bytes(), &len.to_le_bytes(), block].concat()
    };
    assert_refused(file(300_000_000, 2, 3_600_000_000, &[0, 7]), &["claims 3600000000 bytes and holds 1"]);
    assert_refused(file(1, 2, u32::MAX, &[0, 7]), &["1 points take 12"]);
    assert_refused(file(1, u32::MAX, 12, &[0, 7]), &["cut off"]);
    assert_refused(file(1, 3, 12, &[0xe0, 3, 0]), &["before its start"]);
}

#[test]
fn more_rows_than_promised_do_not_pass_in_silence() {
    assert_refused(format!("OFF\n3 0 0\n{}", xyz(&POINTS)), &["line 6:", "3 points"]);
    assert_refused(format!("OFF\n5 1 0\n{}3 0 1 2\n", xyz(&POINTS)), &["line 7:", "face"]);
    assert_refused([sample("pcd/text.pcd"), b"1 2 3 0 0 0\n".into()].concat(), &["line 16:"]);
    assert!(read(replaced(&binary_ply(&POINTS), "vertex 4", "vertex 3")).warnings()[0].contains("more data"));
}

#[test]
fn a_garbled_ply_declaration_does_not_pass_for_a_remark() {
    let file = replaced(&binary_ply(&POINTS), "end_header", "property\u{a0}uchar class\nend_header");
    assert_refused(file, &["line 7:", "not valid PLY"]);
}

#[test]
fn an_endless_line_is_refused() {
    for start in ["", "ply\ncomment ", "1 2 3\n4 5 6\n", "v 1 2 3\n", "OFF\n9 0 0\n"] {
        let mut endless = io::Read::chain(start.as_bytes(), io::repeat(b'7'));
        let error =
            PointCloud::read(&Context::new(), Source::Stream(&mut endless), &ReadOptions::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded, "{start:?}: {error}");
    }
}

#[test]
fn other_files_are_refused_for_what_they_are() {
    assert_refused("", &["empty"]);
    assert_refused(b"\x1f\x8b\x08\0\0\0\0\0", &["gzip"]);
    assert_refused("version https://git-lfs.github.com/spec/v1\nsize 12\n", &["Git LFS"]);
    assert_refused("x,y\n1.5,2.5\n", &["three numbers", "line 2"]);
    assert_refused([1, 2, 3, 0, 200].repeat(40), &["not text"]);
    assert_refused("v 1 2 3\n4 5 6\n", &["line 2:"]);
}

#[test]
fn a_message_quotes_a_file_briefly_and_escaped() {
    let rows = "1.5 2.5 3.5\n".repeat(20);
    let file = [rows.as_bytes(), b"1 2 \x1b[2J\xff\xe2\x80\xae", &[b'a'; 500]].concat();
    assert_refused(file, &[r#""\u{1b}[2J\xff\u{202e}aaa"#, "a...\" is not a number"]);
}

#[test]
fn no_damage_to_a_sample_makes_a_reader_panic_or_print_a_control_character() {
    let mut random = Random(6);
    let mut below = |limit: usize| (random.uniform() * limit as f64) as usize;
    for (name, bytes) in samples() {
        for _ in 0..150 {
            let mut bytes = bytes.clone();
            for _ in 0..=below(3) {
                let at = below(bytes.len());
                match below(4) {
                    0 if at > 0 => bytes.truncate(at),
                    1 => bytes.insert(at, b"0123456789 \n-.,e"[below(16)]),
                    _ => bytes[at] = below(256) as u8,
                }
            }
            if let Err(error) = read_with(&bytes, &ReadOptions::default()) {
                assert!(matches!(error.kind(), ErrorKind::Format | ErrorKind::LimitExceeded), "{name}: {error}");
                assert!(!error.to_string().contains(char::is_control), "{name}: {error:?}");
            }
        }
    }
}
