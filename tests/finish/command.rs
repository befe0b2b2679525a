//! The command's flags, and the files that they give.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::common::shapes;

/// Runs the command on a colored box, and gives its folder, its exit status, and its output and messages.
fn run(line: &str) -> (TempDir, Option<i32>, String) {
    let folder = tempfile::tempdir().unwrap();
    let row = |[x, y, z]: [f64; 3]| format!("{x} {y} {z} 200 100 50\n");
    let rows: String = shapes::random(shapes::cuboid([1.0; 3]), 2500, 1).into_iter().map(row).collect();
    fs::write(folder.path().join("in.xyz"), format!("x y z r g b\n{rows}")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_isopeel"));
    let output = command.current_dir(&folder).args(["in.xyz", "-q"]).args(line.split(' ')).output().unwrap();
    (folder, output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn a_textured_obj_has_its_material_and_splits_no_vertex() {
    let (folder, status, report) =
        run("-o box.obj --sharpen --tolerance 1e-6 --texture 64 --vertex-normals --report -");
    let report: Value = serde_json::from_str(&report).unwrap();
    assert_eq!((status, &report["faces"], &report["crease_edges"]), (Some(0), &12.into(), &12.into()));
    let text = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let count = |start: &str| text("box.obj").lines().filter(|line| line.starts_with(start)).count();
    assert_eq!(["mtllib box.mtl", "v ", "vt ", "vn ", "f "].map(count), [1, 8, 24, 24, 12]);
    assert!(text("box.mtl").contains("map_Kd box.png"));
    let file = std::io::Cursor::new(fs::read(folder.path().join("box.png")).unwrap());
    let mut pixels = vec![0; 64 * 64 * 3];
    png::Decoder::new(file).read_info().unwrap().next_frame(&mut pixels).unwrap();
    assert!(pixels.chunks(3).all(|pixel| pixel == [200, 100, 50]));
}

#[test]
fn each_level_of_detail_gets_a_file() {
    let (folder, status, _) = run("-o box.stl --max-faces 400,100,50 --check");
    let faces = |name: &str| (fs::read(folder.path().join(name)).unwrap().len() - 84) / 50;
    assert_eq!((status, ["box.stl", "box.lod1.stl", "box.lod2.stl"].map(faces)), (Some(0), [400, 100, 50]));
}

#[test]
fn what_cannot_be_done_is_refused_by_name() {
    let cases = [
        ("-o m.ply --max-faces 10,000", "falling counts"),
        ("-o m.ply --max-faces 3", "keep its topology"),
        ("-o m.ply --tolerance 0", "above 0"),
        ("-o m.ply --smooth-caps", "--watertight"),
        ("-o m.ply --texture 64", ".glb or .obj"),
        ("-o m.glb --texture 64 --columns x,y,z,_,_,_", "no colors"),
        ("-o m.obj --texture 64 --preview m.png", "both name m.png"),
        ("-o - --max-faces 50,20", "several files"),
        ("-o m.ply --max-faces 50 --memory-limit 99MB --per-tile", "--max-faces cannot run in tiles"),
        ("-o m.glb --texture 4096 --memory-limit 99MB", "--texture needs about"),
    ];
    for (line, words) in cases {
        let (folder, status, said) = run(line);
        assert!(status != Some(0) && said.contains(words), "{line}: {said}");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
