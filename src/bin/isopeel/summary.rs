//! What the command tells a person, on standard error.

use std::io::{self, Write};

use isopeel::io::MeshFormat;
use isopeel::{Method, Report, WarningKind};

use crate::args::Args;
use crate::report::{Reached, Record};
use crate::tiled;

/// Prints a line. A closed standard error is no reason to fail.
pub fn say(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A few lines on a run that succeeded.
pub fn describe(args: &Args, record: &Record, written: &[String]) -> String {
    let report = &record.report;
    let mut lines = vec![points(report)];
    if let Some([open, closed]) = record.lines {
        lines.push(format!("Traced {}, {} of them closed.", counted(open + closed, "line", "lines"), grouped(closed)));
    }
    if record.reached == Reached::Mesh {
        lines.push(mesh(report, record.cap_faces));
        lines.extend(finished(args, record));
        lines.extend((args.watertight || args.method == Method::Terrain).then(|| size(report)));
        lines.extend(args.check.then(|| "Checked that the mesh is valid.".into()));
    } else if let Some(tetrahedra) = report.tetrahedra {
        lines.push(format!("Built {}.", counted(tetrahedra, "tetrahedron", "tetrahedra")));
    }
    if let Some((tiles, _)) = record.tiling {
        lines.push(format!("Worked in {}.", counted(tiles, "tile", "tiles")));
    }
    let done = if written.is_empty() { "Done".into() } else { format!("Wrote {}", written.join(", ")) };
    lines.push(format!("{done} in {:.2} s.", record.total_seconds));
    // Most hints name an option that cannot run in tiles. They are guesses, too, so a known cause takes their place.
    let is_explained = report.warnings.iter().any(|warning| {
        !matches!(warning.kind(), WarningKind::IgnoredOption | WarningKind::NormalSigns | WarningKind::PointsLeftOut)
    });
    if record.reached == Reached::Mesh && record.tiling.is_none() && !is_explained {
        lines.extend(hint(args, record).map(|hint| format!("hint: {hint}")));
    }
    lines.join("\n")
}

fn points(report: &Report) -> String {
    let fates = [
        (report.points_skipped, "skipped"),
        (report.points_merged, "repeated"),
        (report.points_thinned, "thinned away"),
        (report.outliers, "stray"),
        (report.points_fused, "fused with others"),
        (report.points_moved, "moved to remove noise"),
        (report.points_unused, "in no face"),
    ];
    let fates: Vec<_> = fates
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, fate)| format!("{} {fate}", grouped(*count)))
        .collect();
    let read = counted(report.points_read, "point", "points");
    if fates.is_empty() { format!("Read {read}.") } else { format!("Read {read}: {}.", fates.join(", ")) }
}

fn mesh(report: &Report, cap_faces: usize) -> String {
    let (faces, parts) = (counted(report.faces, "face", "faces"), counted(report.components, "part", "parts"));
    let closure = match report.boundary_loops {
        0 if cap_faces > 0 => format!("watertight, with {} added as caps", counted(cap_faces, "face", "faces")),
        0 => "no holes, watertight".into(),
        loops => format!("{}, not watertight", counted(loops, "hole or rim", "holes or rims")),
    };
    format!("Made {faces} in {parts}: {closure}{}.", if report.orientable { "" } else { ", one-sided" })
}

fn size(report: &Report) -> String {
    let volume = report.volume.map(|volume| format!(", and its volume {}", rounded(volume)));
    format!("Its area is {}{}.", rounded(report.area), volume.unwrap_or_default())
}

/// `value` to six significant digits.
fn rounded(value: f64) -> String {
    let value = format!("{value:.5e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-4..1e12).contains(&value) { format!("{value}") } else { format!("{value:e}") }
}

fn finished(args: &Args, record: &Record) -> Vec<String> {
    let creases = || format!("Rebuilt creases along {}.", counted(record.crease_edges, "edge", "edges"));
    let fewer = |(faces, deviation): (usize, f64)| {
        let before = grouped(record.faces_before.unwrap_or_default());
        format!("Simplified {before} faces to {}, which deviate by {}.", grouped(faces), rounded(deviation))
    };
    let is_simplified = args.finishing.max_faces.is_some() || args.finishing.tolerance.is_some();
    let first = is_simplified.then_some((record.report.faces, record.report.deviation));
    let levels = first.into_iter().chain(record.levels.iter().copied());
    args.finishing.sharpen.then(creases).into_iter().chain(levels.map(fewer)).collect()
}

/// The one option that is most likely to help, if any is.
fn hint(args: &Args, record: &Record) -> Option<String> {
    /// More parts or holes than this are rarely all real.
    const MANY: usize = 10;
    /// A mesh that leaves out more than this share of the points has missed some of the surface.
    const LEFT_OUT: f64 = 0.02;
    /// A mesh with this share of its faces in scraps has fallen apart, and one with as much area in long faces has a skirt.
    const MUCH: f64 = 0.2;
    let (report, symptoms) = (&record.report, &record.symptoms);
    let is_patchy = report.boundary_loops > 1
        || report.handles > 0
        || (report.outliers + report.points_unused) as f64 > LEFT_OUT * report.points_read as f64;
    let is_ragged = report.components > MANY || report.boundary_loops > MANY;
    let writes = |format: MeshFormat| {
        args.output.as_ref().is_some_and(|path| args.output_format.or(MeshFormat::of_path(path).ok()) == Some(format))
    };
    let writes_stl = writes(MeshFormat::Stl);
    let hint = if args.method == Method::Terrain && writes(MeshFormat::Glb) && args.up.is_none() {
        "--up z makes the terrain stand upright in glTF viewers"
    } else if args.method == Method::Terrain {
        return (!args.watertight && writes_stl)
            .then(|| "for printing, --watertight stands the terrain on a base".into());
    } else if symptoms.in_scraps > MUCH && symptoms.scraps > MANY && args.method == Method::Auto && args.thin.is_none()
    {
        "the points come in clumps or dense lines, as from repeated frames; --thin SPACING evens them out"
    } else if record.is_ground && is_patchy {
        "if these are heights of the ground, --method terrain joins them all into one sheet"
    } else if args.method != Method::Auto && is_ragged {
        "this method wants a clean, dense sample; the default, --method auto, copes with real scans"
    } else if args.keep_points && is_ragged {
        "if the cloud is noisy, it meshes better without --keep-points"
    } else if writes_stl && !report.watertight && report.orientable {
        "for printing, --watertight closes the mesh into a solid"
    } else if symptoms.in_long_faces > MUCH && args.max_edge.is_none() && !args.watertight {
        return Some(format!("if the long faces span jumps in depth, --max-edge {:.1e} removes them", symptoms.long));
    } else if symptoms.scraps > MANY && args.min_part.is_none() {
        "--min-part FACES drops the small parts"
    } else if symptoms.small_holes > 0 && args.max_hole.is_none() {
        "--max-hole LENGTH fills holes up to that width, and --watertight closes them all"
    } else if !report.watertight && args.preview.is_none() {
        "--preview mesh.png shows where the mesh is open"
    } else {
        return None;
    };
    Some(hint.into())
}

/// What follows an error about memory, whose figures are those of the large arrays alone.
pub fn memory_hint(args: &Args) -> String {
    match args.memory_limit {
        Some(limit) => {
            format!("a --memory-limit of {limit} bytes leaves {} for the large arrays", tiled::array_memory(limit))
        }
        None => "--memory-limit SIZE meshes a large cloud in tiles".into(),
    }
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}

/// `count` with commas between its thousands.
fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}
