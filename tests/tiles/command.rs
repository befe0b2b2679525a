//! `--memory-limit`, from outside.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use crate::clouds::hoop;
use crate::common::Point;
use crate::common::shapes::{moved, noisy, random, spacing, sphere};

const PROGRAM: &str = env!("CARGO_BIN_EXE_isopeel");

/// Too little for the 40,000 points of a [`Site`].
const LIMIT: &str = "--memory-limit 14MB";

/// A folder with a cloud in it.
struct Site(TempDir);

impl Site {
    /// A torus in `cloud.xyz`, with colors that turn out only halfway to have 16 bits, and rays that hit nothing.
    fn new() -> Self {
        let mut text = String::from("x y z r g b\n");
        for (at, [x, y, z]) in random(hoop(0.06, 0.0), 40_000, 1).into_iter().enumerate() {
            writeln!(text, "{x} {y} {z} {} {} {}", at % 256, at / 256, if at < 35_000 { 200 } else { at }).unwrap();
            text += ["0 0 0 0 0 0\n", "nan nan nan 0 0 0\n", "", ""][at % 4];
        }
        Self::with("cloud.xyz", text.as_bytes())
    }

    fn with(name: &str, bytes: &[u8]) -> Self {
        let site = Self(tempfile::tempdir().unwrap());
        fs::write(site.0.path().join(name), bytes).unwrap();
        site
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    /// The report of a run that succeeds.
    fn run(&self, line: &str) -> Value {
        let output = self.command(line).args(["--report", "-"]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let names = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        names.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The wound faces of an OBJ file, with each corner as its line.
    fn faces(&self, name: &str) -> BTreeSet<[String; 3]> {
        let text = String::from_utf8(self.read(name)).unwrap();
        let vertices: Vec<&str> = text.lines().filter(|line| line.starts_with("v ")).collect();
        let face = |line: &str| {
            let corners: Vec<&str> =
                line.split(' ').map(|corner| vertices[corner.parse::<usize>().unwrap() - 1]).collect();
            least_first([corners[0], corners[1], corners[2]]).map(String::from)
        };
        text.lines().filter_map(|line| line.strip_prefix("f ")).map(face).collect()
    }
}

fn least_first<T: Ord + Copy>([a, b, c]: [T; 3]) -> [T; 3] {
    [a, b, c].min([b, c, a]).min([c, a, b])
}

#[track_caller]
fn assert_fails(output: &Output, code: i32, words: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(code) && said.contains(words), "{:?}: {said}", output.status);
}

fn binary_ply(points: &[Point]) -> Vec<u8> {
    let properties = ["x", "y", "z"].map(|axis| format!("property float {axis}\n")).concat();
    let header =
        format!("ply\nformat binary_little_endian 1.0\nelement vertex {}\n{properties}end_header\n", points.len());
    header.bytes().chain(points.as_flattened().iter().flat_map(|&value| (value as f32).to_le_bytes())).collect()
}

#[test]
fn a_cloud_that_does_not_fit_gets_the_same_faces_colors_and_report() {
    let site = Site::new();
    let whole = site.run("cloud.xyz -o whole.obj");
    let tiled = site.run(&format!("cloud.xyz -o tiled.obj {LIMIT}"));
    assert!(tiled["tiles"].as_u64() > Some(1));
    assert!(site.faces("whole.obj") == site.faces("tiled.obj"));
    let left_out = |report: &Value| report["outliers"].as_u64().unwrap() + report["points_unused"].as_u64().unwrap();
    assert_eq!(left_out(&tiled), left_out(&whole));
    for key in ["area", "volume"] {
        let [tiled, whole] = [&tiled, &whole].map(|report| report[key].as_f64().unwrap_or(1.0));
        assert!((tiled / whole - 1.0).abs() < 1e-12, "{key}");
    }
    let is_exact = |key: &str| !["seconds", "outliers", "points_unused", "area", "volume"].contains(&key);
    for (key, value) in whole.as_object().unwrap().iter().filter(|(key, _)| is_exact(key)) {
        assert_eq!(&tiled[key], value, "{key}");
    }
    assert_eq!(site.names(), ["cloud.xyz", "tiled.obj", "whole.obj"]);
}

#[test]
fn denoised_points_are_rounded_to_the_inputs_precision_in_tiles_too() {
    let site = Site::with(
        "cloud.ply",
        &binary_ply(&noisy(&random(hoop(0.06, 0.0), 40_000, 1), 0.4 * spacing(hoop(0.06, 0.0), 40_000), 1)),
    );
    assert!(site.run("cloud.ply -o whole.stl")["points_moved"].as_u64() > Some(10_000));
    assert!(site.run(&format!("cloud.ply -o tiled.stl {LIMIT}"))["tiles"].as_u64() > Some(1));
    let [whole, tiled] = ["whole.stl", "tiled.stl"].map(|name| site.read(name));
    let faces = |file: &[u8]| -> BTreeSet<[[u8; 12]; 3]> {
        file[84..].chunks(50).map(|face| least_first(face[12..48].as_chunks().0.try_into().unwrap())).collect()
    };
    assert!(whole.len() == tiled.len() && faces(&whole) == faces(&tiled));
}

#[test]
fn a_noisy_cloud_fits_in_the_tiles_of_a_clean_one() {
    const COUNT: usize = 400_000;
    let clean = random(sphere, COUNT, 1);
    let [clean, rough] = [&clean, &noisy(&clean, 0.5 * spacing(sphere, COUNT), 1)]
        .map(|points| Site::with("cloud.ply", &binary_ply(points)).run("cloud.ply -j 2 --memory-limit 60MB"));
    assert!(rough["points_moved"].as_u64() > Some(10_000) && clean["tiles"].as_u64() > Some(1));
    assert_eq!(rough["tiles"], clean["tiles"]);
}

#[test]
fn the_file_does_not_depend_on_the_threads_or_on_a_pipe() {
    let site = Site::new();
    site.run(&format!("cloud.xyz -o a.ply --vertex-normals {LIMIT} -j 3"));
    let input = fs::File::open(site.0.path().join("cloud.xyz")).unwrap();
    let piped =
        site.command(&format!("- -o - --vertex-normals {LIMIT} -j 1 --temp-dir .")).stdin(input).output().unwrap();
    assert!(piped.stdout == site.read("a.ply"));
}

#[test]
fn a_cloud_that_fits_stays_in_memory() {
    let site = Site::new();
    site.run("cloud.xyz -o whole.ply");
    assert!(site.run("cloud.xyz -o limited.ply --memory-limit 100MB --temp-dir missing").get("tiles").is_none());
    assert!(site.read("whole.ply") == site.read("limited.ply"));
}

#[test]
fn the_meshes_of_the_tiles_add_up_to_the_whole() {
    let site = Site::new();
    site.run("cloud.xyz -o whole.obj");
    let tiles = site.run(&format!("cloud.xyz -o site.obj --per-tile {LIMIT}"))["tiles"].as_u64().unwrap();
    let mut faces: Vec<_> = (0..tiles).flat_map(|tile| site.faces(&format!("site.{tile:04}.obj"))).collect();
    faces.sort();
    assert!(tiles > 1 && faces.iter().eq(&site.faces("whole.obj")));

    let again = site.command(&format!("site.0001.obj -o site.obj --per-tile {LIMIT} cloud.xyz")).output().unwrap();
    assert_fails(&again, 1, "site.0001.obj is an input");
}

#[test]
fn halos_that_do_not_fit_are_narrowed_and_the_mesh_still_closes() {
    // Shells that are a few spacings apart put much of the cloud in every halo.
    let shell = |at: u32| moved(&random(sphere, 12_000, at.into()), 1.0 + 0.25 * f64::from(at), [0.0; 3]);
    let site = Site::with("cloud.ply", &binary_ply(&(0..6).flat_map(shell).collect::<Vec<_>>()));
    let report = site.run(&format!("cloud.ply {LIMIT} --temp-dir ."));
    assert!(report["warnings"][0].as_str().is_some_and(|warning| warning.contains("narrowed")), "{report}");
    assert!(report["components"] == 6 && report["euler"] == 12 && report["watertight"] == true, "{report}");
}

#[test]
fn what_cannot_be_tiled_is_named() {
    let site = Site::new();
    for (flags, name) in [
        ("-m cocone", "cocone"),
        ("--watertight", "watertight"),
        ("--thin 1", "thin"),
        ("--preview a.png", "--preview"),
        ("--check", "--check"),
    ] {
        assert_fails(&site.command(&format!("cloud.xyz -o a.ply {LIMIT} {flags}")).output().unwrap(), 1, name);
    }
    assert_fails(&site.command("cloud.xyz -o a.ply --memory-limit 1MB").output().unwrap(), 1, "memory limit");
    assert_fails(
        &site.command(&format!("cloud.xyz -o a.ply {LIMIT} --temp-dir missing")).output().unwrap(),
        1,
        "missing",
    );
    assert_eq!(site.names(), ["cloud.xyz"]);
}

#[test]
fn a_kill_leaves_the_earlier_mesh_and_nothing_else() {
    let site = Site::with("mesh.ply", b"earlier");
    let mut child = site.command(&format!("- -o mesh.ply {LIMIT}")).stdin(Stdio::piped()).spawn().unwrap();
    // A pipe holds little, so once this is written most of it has been spooled. The end never comes.
    let cloud = binary_ply(&random(hoop(0.06, 0.0), 300_000, 1));
    child.stdin.as_mut().unwrap().write_all(&cloud[..cloud.len() - 12]).unwrap();
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!((site.names(), site.read("mesh.ply")), (vec!["mesh.ply".into()], b"earlier".into()));
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_the_earlier_mesh_and_nothing_else() {
    let site = Site::new();
    fs::write(site.0.path().join("mesh.ply"), "earlier").unwrap();
    // In blocks of 512 bytes: too few for the points, and enough for them but not for the tiles.
    for blocks in [1000, 4000] {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" cloud.xyz -o mesh.ply {LIMIT}");
        let output = Command::new("sh").args(["-c", &script, PROGRAM]).current_dir(site.0.path()).output().unwrap();
        assert_fails(&output, 1, "cannot write a temporary file");
        assert_eq!(site.names(), ["cloud.xyz", "mesh.ply"]);
        assert_eq!(site.read("mesh.ply"), b"earlier");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_process_stays_within_the_limit() {
    const LIMIT: u64 = 40_000_000;
    let site = Site::with("cloud.ply", &binary_ply(&random(hoop(0.06, 0.0), 500_000, 1)));
    let line = format!("cloud.ply -o - -j 2 -q --memory-limit {LIMIT} --temp-dir .");
    let mut child = site.command(&line).stdout(Stdio::piped()).spawn().unwrap();
    // The process cannot end before its last megabyte is read, and by then it is past its peak.
    let mut mesh = child.stdout.take().unwrap();
    std::io::copy(&mut std::io::Read::take(&mut mesh, 18_000_000), &mut std::io::sink()).unwrap();
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    std::io::copy(&mut mesh, &mut std::io::sink()).unwrap();
    assert!(child.wait().unwrap().success());
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
    assert!(1024 * peak.unwrap() < LIMIT, "{peak:?} kB");
}
