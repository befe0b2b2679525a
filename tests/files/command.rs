//! The command's contract: exit statuses, the report, and what is left on disk.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use crate::common::shapes;
use crate::*;

const SPHERE_POINTS: usize = 600;

/// A folder with `in.ply`, a sphere.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.put("in.ply", binary_ply(&sphere()));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn get(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string().unwrap();
        let mut names: Vec<_> = self.0.path().read_dir().unwrap().map(name).collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_isopeel"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    /// Runs the command, and asserts its exit status.
    #[track_caller]
    fn run(&self, line: &str, status: i32) -> Output {
        let output = self.command(line).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}: {}", said(&output));
        output
    }

    #[track_caller]
    fn report(&self, line: &str) -> Value {
        serde_json::from_slice(&self.run(&format!("{line} --report -"), 0).stdout).unwrap()
    }
}

fn sphere() -> Vec<Point> {
    shapes::even(shapes::sphere, SPHERE_POINTS, 1)
}

fn said(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

#[test]
fn a_hint_names_the_option_for_the_flaw_that_the_mesh_has() {
    let folder = Folder::new();
    let hint = |points: &[Point]| {
        folder.put("in.ply", binary_ply(points));
        said(&folder.run("in.ply -o out.ply", 0)).split_once("hint: ").map(|(_, hint)| hint.to_owned())
    };
    let specks =
        (0..12).flat_map(|at| shapes::moved(&shapes::grid(shapes::square, 5, 5), 0.2, [0.0, 0.0, f64::from(at + 3)]));
    assert!(
        hint(&shapes::even(shapes::sphere, 3000, 1).into_iter().chain(specks).collect::<Vec<_>>())
            .unwrap()
            .contains("--min-part")
    );
    let mut pierced = shapes::even(shapes::sphere, 3000, 1);
    pierced.retain(|point| point[2].abs() < 0.96);
    assert!(hint(&pierced).unwrap().contains("--max-hole"));
    assert!(!hint(&shapes::even(shapes::tube, 3000, 1)).unwrap().contains("--max-hole"));
    assert_eq!(hint(&sphere()), None);
    // A wall, and far behind it a few points that large faces join.
    let upright = |points: Vec<Point>| points.into_iter().map(|[x, y, z]| [x, z, y]);
    let far = shapes::moved(&shapes::grid(shapes::square, 8, 8), 3.0, [0.0, 0.0, 9.0]);
    let walls: Vec<_> = upright(shapes::grid(shapes::square, 60, 60)).chain(upright(far)).collect();
    assert!(hint(&walls).unwrap().contains("--max-edge"));
    let clumps = shapes::grid(shapes::square, 5, 5).into_iter();
    let clumps: Vec<_> = clumps.flat_map(|at| shapes::moved(&shapes::grid(shapes::square, 4, 4), 0.002, at)).collect();
    assert!(hint(&clumps).unwrap().contains("--thin"));
}

/// A binary PLY file's header, and the rest.
fn split_ply(file: &[u8]) -> (&str, &[u8]) {
    let end = file.windows(11).position(|window| window == b"end_header\n").unwrap() + 11;
    (str::from_utf8(&file[..end]).unwrap(), &file[end..])
}

#[test]
fn the_report_describes_a_sphere() {
    let folder = Folder::new();
    folder.put("more.xyz", xyz(&[sphere()[0], [f64::NAN; 3]]));
    let report = folder.report("in.ply more.xyz");
    let keys = [
        "points_read",
        "points_skipped",
        "points_merged",
        "vertices",
        "faces",
        "components",
        "boundary_loops",
        "euler",
    ];
    let points = sphere().len();
    assert_eq!(
        keys.map(|key| report[key].as_u64().unwrap() as usize),
        [points + 2, 1, 1, points, 2 * points - 4, 1, 0, 2]
    );
    assert_eq!([&report["orientable"], &report["watertight"]], [true, true]);
    assert!(
        ["read", "build", "filter", "peel", "extract", "total"].iter().all(|stage| report["seconds"][stage].is_f64())
    );
    assert_eq!(folder.names(), ["in.ply", "more.xyz"]);
}

#[test]
fn the_summary_is_short_and_has_no_progress_bar_in_a_pipe() {
    let folder = Folder::new();
    let output = folder.run("in.ply -o out.obj", 0);
    let lines: Vec<String> = said(&output).lines().map(str::to_owned).collect();
    assert!(lines.len() == 3 && lines[1].ends_with("faces in 1 part: no holes, watertight."), "{lines:?}");
    assert!(output.stdout.is_empty() && !output.stderr.contains(&b'\r'));
    assert_eq!(said(&folder.run("in.ply -o out.obj -q", 0)), "");
}

#[test]
fn stop_after_reports_so_far_and_writes_no_mesh() {
    let folder = Folder::new();
    for (stage, known) in
        [("read", "points_read"), ("delaunay", "tetrahedra"), ("filter", "points_merged"), ("peel", "points_merged")]
    {
        let report = folder.report(&format!("in.ply -o out.ply --stop-after {stage}"));
        assert!(report[known].is_u64() && report["faces"].is_null() && report["seconds"][stage].is_f64(), "{report}");
    }
    assert_eq!(folder.names(), ["in.ply"]);
}

#[test]
fn the_mesh_depends_on_neither_the_inputs_name_and_format_nor_a_pipe() {
    let folder = Folder::new();
    folder.put("points.csv", xyz(&sphere()).replace(' ', ";"));
    folder.run("in.ply -o a.ply", 0);
    folder.run("points.csv -o b.PLY --threads 1", 0);
    let piped = folder.command("- -o -").stdin(fs::File::open(folder.path("in.ply")).unwrap()).output().unwrap();
    assert!(folder.get("a.ply") == folder.get("b.PLY") && folder.get("a.ply") == piped.stdout);
}

#[test]
fn bad_input_exits_1_and_leaves_every_file_as_it_was() {
    let folder = Folder::new();
    folder.put("out.ply", "earlier");
    folder.put("line.xyz", "0 0 0\n1 1 1\n2 2 2\n3 3 3\n");
    let causes = [
        ("line.xyz", "line"),
        ("missing.ply", "missing.ply"),
        ("in.ply --memory-limit 1kB", "1000 bytes"),
        ("in.ply --use-normals", "no normals"),
        ("in.ply --preview no/such.png", "such.png"),
    ];
    for (line, cause) in causes {
        assert!(said(&folder.run(&format!("{line} -o out.ply --report out.json"), 1)).contains(cause), "{line}");
    }
    assert_eq!((folder.get("out.ply"), folder.names().len()), (b"earlier".to_vec(), 3));
}

#[test]
fn bad_usage_exits_2() {
    let folder = Folder::new();
    let lines = [
        "",
        "in.ply",
        "in.ply -o out.txt",
        "in.ply -o out.ply --method poisson",
        "in.ply -o out.ply --theta 90",
        "in.ply -o out.ply --thin -1",
        "in.ply -o out.ply --big-ball-neighbor 0",
        "in.ply -o out.ply --report ./out.ply",
        "in.ply -o - --report -",
        "in.ply --preview out.jpg",
        "in.ply --inner-balls balls.ply",
        "- - -o out.ply",
    ];
    for line in lines {
        folder.run(line, 2);
    }
    assert_eq!(folder.names(), ["in.ply"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new();
    for line in ["in.ply -o in.ply", "in.ply -o ./in.ply", "in.ply --report in.ply", "in.ply --analysis in.ply"] {
        assert!(said(&folder.run(line, 2)).contains("never overwritten"));
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("in.ply", folder.path("link.ply")).unwrap();
        folder.run("in.ply -o link.ply", 2);
        let redirected = folder.command("- -o in.ply").stdin(fs::File::open(folder.path("in.ply")).unwrap()).output();
        assert_eq!(redirected.unwrap().status.code(), Some(2));
    }
    assert!(folder.get("in.ply") == binary_ply(&sphere()));
}

#[test]
fn the_demo_writes_a_mobius_band() {
    let folder = Folder::new();
    let report = folder.report("--demo");
    assert_eq!([&report["components"], &report["boundary_loops"], &report["euler"]], [1, 1, 0]);
    assert_eq!(report["orientable"], false);
    assert_eq!(report["vertices"], read(folder.get("mobius.ply")).len());
}

#[test]
fn vertex_normals_point_out_of_a_sphere() {
    let folder = Folder::new();
    folder.run("in.ply -o out.ply --vertex-normals", 0);
    let cloud = read(folder.get("out.ply"));
    let mut pairs = positions(&cloud).into_iter().zip(cloud.normals().unwrap());
    assert!(pairs.all(|(point, normal)| common::dot(point, normal.map(f64::from)) > 0.99));
}

#[test]
fn caps_are_marked_in_ply() {
    let folder = Folder::new();
    let mut open = sphere();
    open.retain(|point| point[2] < 0.7);
    folder.put("open.ply", binary_ply(&open));
    let report = folder.report("open.ply -o out.ply --watertight");
    let file = folder.get("out.ply");
    let (header, body) = split_ply(&file);
    assert!(header.ends_with("vertex_indices\nproperty uchar cap\nend_header\n"), "{header}");
    let vertices = positions(&read(&file));
    let caps: Vec<&[u8]> = body[24 * vertices.len()..].chunks(14).filter(|face| face[13] == 1).collect();
    assert_eq!(report["cap_faces"], caps.len());
    assert!(caps.iter().all(|face| vertices[usize::from(face[1]) + 256 * usize::from(face[2])][2] > 0.4));
}

#[test]
fn the_consolidated_cloud_is_written_with_its_normals() {
    let (folder, sigma) = (Folder::new(), 0.03);
    folder.put("raw.ply", binary_ply(&shapes::noisy(&shapes::random(shapes::sphere, 10_000, 1), sigma, 2)));
    folder.run("raw.ply --consolidated clean.ply", 0);
    assert!(split_ply(&folder.get("clean.ply")).0.contains("element face 0\n"));
    let clean = read(folder.get("clean.ply"));
    assert!((500..5000).contains(&clean.len()), "{} points", clean.len());
    for (point, normal) in positions(&clean).into_iter().zip(clean.normals().unwrap()) {
        assert!((common::length(point) - 1.0).abs() < sigma && common::dot(point, normal.map(f64::from)) > 0.9);
    }
}

#[test]
fn what_the_methods_learn_is_written_as_ply() {
    let folder = Folder::new();
    folder.run("in.ply --analysis a.ply --medial-axis m.ply --candidates c.ply --method crust --stop-after filter", 0);
    let analysis = read(folder.get("a.ply"));
    assert_eq!(positions(&analysis), sphere());
    let mut pairs = sphere().into_iter().zip(analysis.normals().unwrap());
    assert!(pairs.all(|(point, normal)| common::dot(point, normal.map(f64::from)) > 0.9));
    assert_eq!(read(folder.get("c.ply")).len(), sphere().len());

    folder.run("in.ply --method robust-cocone --inner-balls i.ply --outer-balls o.ply", 0);
    for centers in ["m.ply", "i.ply"].map(|name| positions(&read(folder.get(name)))) {
        assert!(!centers.is_empty() && centers.into_iter().all(|center| common::length(center) < 0.01));
    }
    assert!(split_ply(&folder.get("o.ply")).0.contains("property double radius"));
}

#[test]
fn the_preview_marks_boundaries_and_back_faces() {
    let folder = Folder::new();
    folder.put("tube.ply", binary_ply(&shapes::even(shapes::tube, 600, 1)));
    let shows = |input: &str| {
        folder.run(&format!("{input} --preview p.png --preview-size 200x100 --preview-from 0,-1,2"), 0);
        let mut reader = png::Decoder::new(std::io::Cursor::new(folder.get("p.png"))).read_info().unwrap();
        let mut pixels = vec![0; 200 * 100 * 3];
        assert_eq!(reader.next_frame(&mut pixels).unwrap().width, 200);
        let any =
            |is: fn(i32, i32, i32) -> bool| pixels.chunks(3).any(|rgb| is(rgb[0].into(), rgb[1].into(), rgb[2].into()));
        [any(|r, g, b| r > g && g > b + 15), any(|r, g, _| r > g + 100), any(|r, _, b| b > r + 20)]
    };
    // Front faces, boundaries, back faces.
    assert_eq!(shows("in.ply"), [true, false, false]);
    assert_eq!(shows("tube.ply"), [true, true, true]);
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_no_partial_file() {
    use std::io::Read;
    use std::os::unix::process::{CommandExt, ExitStatusExt};

    let folder = Folder::new();
    folder.put("in.ply", binary_ply(&shapes::random(shapes::sphere, 5000, 1)));
    let killed = cfg!(target_os = "linux").then_some(libc::SIGKILL);
    for signal in [libc::SIGINT, libc::SIGTERM].into_iter().chain(killed) {
        // The mesh is larger than a pipe, so the command waits with its first file unfinished.
        let mut command = folder.command("in.ply --candidates c.ply -o - --output-format obj");
        // A shell starts a background job with Ctrl-C ignored, and the command would respect that.
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            command.pre_exec(move || {
                libc::signal(signal, libc::SIG_DFL);
                Ok(())
            })
        };
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        // SAFETY: the child is ours, and has not been waited for.
        unsafe { libc::kill(child.id() as i32, signal) };
        assert_eq!(child.wait_with_output().unwrap().status.signal(), Some(signal));
        assert_eq!(folder.names(), ["in.ply"]);
    }
}

#[test]
fn the_check_runs_when_asked_and_needs_no_output() {
    let folder = Folder::new();
    assert!(said(&folder.run("in.ply --check", 0)).contains("the mesh is valid"));
    assert!(!said(&folder.run("in.ply --check --stop-after peel", 0)).contains("valid"));
    assert!(folder.report("in.ply --check")["seconds"]["check"].is_number());
    assert!(folder.report("in.ply")["seconds"]["check"].is_null());
}

#[test]
fn a_survey_that_meshes_badly_is_sent_to_terrain_and_a_sphere_is_not() {
    let folder = Folder::new();
    let mut spots = shapes::random(|u, v| [u, v, 0.1 * (4.0 * u).sin() * v], 3000, 1);
    spots.retain(|[x, y, _]| (x - 0.5).hypot(y - 0.5) > 0.25);
    folder.put("spots.ply", binary_ply(&spots));
    let said = |line: &str| String::from_utf8(folder.command(line).output().unwrap().stderr).unwrap();
    assert!(said("spots.ply -o out.ply").contains("terrain"));
    assert!(!said("in.ply -o out.ply").contains("terrain"));
    assert!(said("spots.ply -o out.ply -m terrain --watertight").contains("its volume"));
}

#[test]
fn a_section_is_written_in_each_format() {
    let folder = Folder::new();
    let square = (0..4).flat_map(|step| [[step, 0], [4, step], [4 - step, 4], [0, 4 - step]]);
    let rows = square.chain([[40, 0], [41, 0], [42, 0]]).map(|[y, z]| format!("7 {y} {z}\n9 {z} {y}\n"));
    folder.put("wall.xyz", rows.collect::<String>());
    let section = |name: &str| {
        folder.run(&format!("wall.xyz --curves {name} --slice-at 7,0,0 --slice-normal 1,0,0 --slice-thickness 1"), 0);
        String::from_utf8(folder.get(name)).unwrap()
    };
    let (obj, svg, dxf) = (section("a.obj"), section("a.svg"), section("a.dxf"));
    assert!(
        obj.starts_with("v 7.0 40.0 0.0\n") && obj.contains("l 1 2 3\nl 4 5 ") && obj.ends_with(" 19 4\n"),
        "{obj}"
    );
    assert!(svg.contains(r#"<polyline points="41.3125,5.3125 42.3125,5.3125 "#) && svg.contains("<polygon"), "{svg}");
    assert!(
        dxf.contains("30\n7.0\n70\n1\n210\n1.0\n220\n0.0\n230\n0.0\n") && dxf.matches("VERTEX").count() == 19,
        "{dxf}"
    );
    folder.run("wall.xyz --curves a.obj --slice-at 7,0,0 --slice-normal 1,0,0 --slice-thickness 1 --report a.json", 0);
    let report: serde_json::Value = serde_json::from_slice(&folder.get("a.json")).unwrap();
    assert!(report["open_lines"] == 1 && report["closed_lines"] == 1 && report.get("faces").is_none(), "{report}");
    assert!(said(&folder.run("in.ply --curves a.svg --as-published", 1)).contains("cut a slice"));
    assert!(said(&folder.run("in.ply --curves a.stl", 2)).contains("obj, svg and dxf"));
    folder.run("in.ply --curves a.svg --slice-normal 1,0,0", 2);
}
