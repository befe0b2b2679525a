//! The command line. The comments on the fields are the text of `--help`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueEnum};
use isopeel::io::{Classes, Columns, DecimalMark, MeshFormat, PointFormat, ReadOptions, Up, WriteOptions};
use isopeel::{CurveOptions, Method, Options, Precision, Side, Slice};

use crate::finishing::Finishing;

const EXAMPLES: &str = "\
Examples:
  isopeel scan.ply -o mesh.ply                      mesh a scan
  isopeel scan.e57 -o mesh.glb --preview mesh.png   and draw it, with its holes marked
  isopeel part.xyz -o part.stl --watertight         a closed solid, for printing
  isopeel scan.ply -o prop.glb --max-faces 10000 --texture 1024   for a game
  isopeel part.xyz -o part.obj --sharpen --tolerance 0.01         for a CAD tool
  isopeel a.laz b.laz -o site.ply --thin 0.05       two files as one cloud, thinned
  isopeel pile.laz -m terrain --watertight          a terrain on a base, and its volume
  isopeel pts.csv -o mesh.obj --columns _,y,x,z     name the columns of a table
  gunzip -c scan.xyz.gz | isopeel - -o mesh.ply     read standard input
  isopeel scan.pcd --report -                       only the figures, as JSON
  isopeel room.e57 --curves plan.dxf --slice-at 0,0,1.2 --slice-thickness 0.05
                                                    a floor plan
  isopeel --demo                                    write mobius.ply from generated points

Lengths are in the unit of the points, and angles in degrees.
Exit status: 0 on success, 1 on bad input or a failed write, 2 on bad usage.";

const SHAPE: &str = "Shaping the mesh";
const PAPERS: &str = "Parameters of the published methods";
const SECTIONS: &str = "Sections";
const READING: &str = "Reading";
const WRITING: &str = "Other outputs";
const RUNNING: &str = "Running";

/// Turns a 3D point cloud into a valid triangle mesh, with no normals and no radius.
#[derive(Debug, Parser)]
#[command(name = "isopeel", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// Point files, read as one cloud: PLY, XYZ, CSV, TXT, ASC, PTS, PCD, LAS, LAZ, E57, PTX, OBJ, OFF, STL, NPY,
    /// Esri's grids, KITTI's BIN or COLMAP's points3D, plain or in gzip; - is standard input
    #[arg(value_name = "INPUT", required_unless_present = "demo")]
    pub inputs: Vec<PathBuf>,
    /// The mesh to write: .ply, .obj, .stl, .off or .glb; - is standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// How to reconstruct
    #[arg(short, long, default_value = "auto", value_parser = method())]
    pub method: Method,
    /// Mesh a generated Möbius band, and write it to mobius.ply
    #[arg(long, conflicts_with = "inputs")]
    pub demo: bool,

    /// Close the mesh into a solid; PLY marks the added faces with the property "cap"
    #[arg(long, help_heading = SHAPE)]
    pub watertight: bool,
    /// The longest edge that a face may have
    #[arg(long, value_name = "LENGTH", value_parser = positive, help_heading = SHAPE)]
    pub max_edge: Option<f64>,
    /// Fill the holes up to this wide, and no wider ones; 0 fills none
    #[arg(long, value_name = "LENGTH", value_parser = not_negative, help_heading = SHAPE)]
    pub max_hole: Option<f64>,
    /// Drop the parts that have fewer faces
    #[arg(long, value_name = "FACES", help_heading = SHAPE)]
    pub min_part: Option<u32>,
    /// First drop points until no two are closer than this
    #[arg(long, value_name = "LENGTH", value_parser = positive, help_heading = SHAPE)]
    pub thin: Option<f64>,
    /// Never move a point, even where the cloud is noisy
    #[arg(long, help_heading = SHAPE)]
    pub keep_points: bool,
    /// The farthest that a point may move
    #[arg(long, value_name = "LENGTH", value_parser = positive, help_heading = SHAPE)]
    pub max_move: Option<f64>,
    /// Use the input's normals to settle orientation and thin walls
    #[arg(long, help_heading = SHAPE)]
    pub use_normals: bool,
    /// Where the scanner stood, for points that do not say; the mesh faces it
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, help_heading = SHAPE)]
    pub viewpoint: Option<[f64; 3]>,
    /// Wind faces clockwise seen from outside
    #[arg(long, help_heading = SHAPE)]
    pub reverse_winding: bool,

    #[command(flatten)]
    pub finishing: Finishing,

    /// Take the paper's steps and parameters, mend nothing, and fail if that leaves no manifold
    #[arg(long, help_heading = PAPERS)]
    pub as_published: bool,
    /// peel: the radius of the balls
    #[arg(long, value_name = "LENGTH", value_parser = positive, help_heading = PAPERS)]
    pub alpha: Option<f64>,
    /// Methods with cocones, and crust: the angle of the cocone or the normal filter
    #[arg(long, value_name = "DEGREES", value_parser = angle_below(90.0), help_heading = PAPERS)]
    pub theta: Option<f64>,
    /// Methods with cocones: an interior Voronoi cell's least height for its width; 0 detects no boundary
    #[arg(long, value_name = "RATIO", value_parser = not_negative, help_heading = PAPERS)]
    pub rho: Option<f64>,
    /// crust: trim at every sharp edge, as published; one hole then eats its whole part
    #[arg(long, help_heading = PAPERS)]
    pub trim_all: bool,
    /// Methods with big balls: a big ball's least radius, in neighbor distances (K)
    #[arg(long, value_name = "RATIO", value_parser = positive, help_heading = PAPERS)]
    pub big_ball_ratio: Option<f64>,
    /// Methods with big balls: the neighbor whose distance K multiplies (kappa)
    #[arg(long, value_name = "N", help_heading = PAPERS)]
    pub big_ball_neighbor: Option<u32>,
    /// Methods with big balls: two balls intersect deeply when they meet at less than this
    #[arg(long, value_name = "DEGREES", value_parser = angle_below(180.0), help_heading = PAPERS)]
    pub deep_angle: Option<f64>,
    /// restricted-delaunay and skin: whose big balls make the surface
    #[arg(long, default_value = "inner", value_parser = side(), help_heading = PAPERS)]
    pub side: Side,
    /// skin: 1 gives the boundary of the balls' union, and less a smoother surface [default: 0.95 inner, 1 outer]
    #[arg(long, value_name = "S", value_parser = positive, help_heading = PAPERS)]
    pub shrink: Option<f64>,

    /// Write the outlines of points in a plane, or of a slice: .obj, .svg or .dxf
    #[arg(long, value_name = "FILE", help_heading = SECTIONS)]
    pub curves: Option<PathBuf>,
    /// Cut a slice of this thickness from the cloud
    #[arg(long, value_name = "LENGTH", value_parser = positive, requires_all = ["curves", "slice_at"], help_heading = SECTIONS)]
    pub slice_thickness: Option<f64>,
    /// A point in the middle of the slice
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    #[arg(requires = "slice_thickness", help_heading = SECTIONS)]
    pub slice_at: Option<[f64; 3]>,
    /// The side from which the slice is seen
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,1", value_parser = direction, allow_hyphen_values = true)]
    #[arg(requires = "slice_thickness", help_heading = SECTIONS)]
    pub slice_normal: [f64; 3],

    /// The inputs' format, where content and name mislead: ply, text, pcd, las, e57, ptx, grid, kitti, npy, colmap,
    /// obj, off or stl
    #[arg(long, value_name = "FORMAT", help_heading = READING)]
    pub input_format: Option<PointFormat>,
    /// A table's columns in order, from x y z r g b nx ny nz sensor_x sensor_y sensor_z, with _ for one to ignore
    #[arg(long, value_name = "NAMES", help_heading = READING)]
    pub columns: Option<Columns>,
    /// A table's decimal mark: point or comma
    #[arg(long, value_name = "MARK", help_heading = READING)]
    pub decimal: Option<DecimalMark>,
    /// Ignore this many lines at the top of a table
    #[arg(long, value_name = "N", help_heading = READING)]
    pub skip_lines: Option<u64>,
    /// The LAS classes to mesh, such as 2 for the ground, 2,6 or all; the default is all but the noise, 7 and 18
    #[arg(long, value_name = "LIST", help_heading = READING)]
    pub classes: Option<Classes>,
    /// Ignore what the inputs say of where their points were measured from
    #[arg(long, help_heading = READING)]
    pub no_sensors: bool,

    /// The mesh's format, whatever its name: ply, obj, stl, off or glb
    #[arg(long, value_name = "FORMAT", requires = "output", help_heading = WRITING)]
    pub output_format: Option<MeshFormat>,
    /// The coordinates of PLY, OBJ and OFF [default: the input's]
    #[arg(long, value_parser = precision(), help_heading = WRITING)]
    pub precision: Option<Precision>,
    /// The input's up axis, y or z; with z, a survey stands upright in GLB
    #[arg(long, value_name = "AXIS", help_heading = WRITING)]
    pub up: Option<Up>,
    /// Give the mesh a normal at each vertex
    #[arg(long, help_heading = WRITING)]
    pub vertex_normals: bool,
    /// Leave the input's colors out of the mesh and the picture
    #[arg(long, help_heading = WRITING)]
    pub no_colors: bool,
    /// Write the figures as JSON; - is standard output
    #[arg(long, value_name = "FILE", help_heading = WRITING)]
    pub report: Option<PathBuf>,
    /// Draw the shaded mesh, with boundaries in red, back faces in blue and caps in green
    #[arg(long, value_name = "FILE.png", help_heading = WRITING)]
    pub preview: Option<PathBuf>,
    /// The direction from the mesh to the picture's camera [default: the one that shows the most]
    #[arg(long, value_name = "X,Y,Z", value_parser = direction, allow_hyphen_values = true)]
    #[arg(requires = "preview", help_heading = WRITING)]
    pub preview_from: Option<[f64; 3]>,
    /// The picture's width and height in pixels [default: 1200x900]
    #[arg(long, value_name = "WxH", value_parser = picture_size, requires = "preview", help_heading = WRITING)]
    pub preview_size: Option<[usize; 2]>,
    /// Write each point with its normal, poles, feature size and boundary flag
    #[arg(long, value_name = "FILE.ply", help_heading = WRITING)]
    pub analysis: Option<PathBuf>,
    /// Write the inner poles with their radii, which approximate the medial axis
    #[arg(long, value_name = "FILE.ply", help_heading = WRITING)]
    pub medial_axis: Option<PathBuf>,
    /// Methods with big balls: write those inside the solid
    #[arg(long, value_name = "FILE.ply", help_heading = WRITING)]
    pub inner_balls: Option<PathBuf>,
    /// Methods with big balls: write those outside the solid
    #[arg(long, value_name = "FILE.ply", help_heading = WRITING)]
    pub outer_balls: Option<PathBuf>,
    /// Write the filter's triangles before peeling, such as the raw crust, in any mesh format
    #[arg(long, value_name = "FILE", help_heading = WRITING)]
    pub candidates: Option<PathBuf>,
    /// Write the clean cloud that a raw scan becomes, with normals
    #[arg(long, value_name = "FILE.ply", help_heading = WRITING)]
    pub consolidated: Option<PathBuf>,

    /// The number of threads [default: one for each core]
    #[arg(short = 'j', long, value_name = "N", help_heading = RUNNING)]
    pub threads: Option<usize>,
    /// The most memory to use, such as 200MB or 1.5GiB; a cloud that does not fit is meshed in tiles on a disk
    #[arg(long, value_name = "SIZE", value_parser = bytes, help_heading = RUNNING)]
    pub memory_limit: Option<usize>,
    /// Where the tiles wait [default: beside the output]
    #[arg(long, value_name = "FOLDER", requires = "memory_limit", help_heading = RUNNING)]
    pub temp_dir: Option<PathBuf>,
    /// Write a mesh for each tile: -o site.ply gives site.0000.ply, site.0001.ply and so on
    #[arg(long, requires_all = ["memory_limit", "output"], conflicts_with = "demo", help_heading = RUNNING)]
    pub per_tile: bool,
    /// Test exactly that the mesh is valid, and fail if it is not
    #[arg(long, help_heading = RUNNING)]
    pub check: bool,
    /// Stop after this stage, with the report so far and no mesh
    #[arg(long, value_name = "STAGE", help_heading = RUNNING)]
    pub stop_after: Option<Stop>,
    /// Print only warnings and errors
    #[arg(short, long, help_heading = RUNNING)]
    pub quiet: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Stop {
    Read,
    Delaunay,
    Filter,
    Peel,
}

impl Args {
    pub fn with_demo_defaults(mut self) -> Self {
        if self.demo && self.output.is_none() {
            self.output = Some("mobius.ply".into());
        }
        self
    }

    pub fn options(&self) -> Options {
        let mut options = Options::with_method(self.method);
        options.thin = self.thin;
        options.keep_points = self.keep_points;
        options.max_move = self.max_move;
        options.alpha = self.alpha;
        options.theta = self.theta;
        options.rho = self.rho;
        options.trim_all = self.trim_all;
        options.big_ball_ratio = self.big_ball_ratio;
        options.big_ball_neighbor = self.big_ball_neighbor;
        options.deep_angle = self.deep_angle;
        options.as_published = self.as_published && !self.wants_only_curves();
        options.side = self.side;
        options.shrink = self.shrink;
        options.watertight = self.watertight;
        options.max_edge = self.max_edge;
        options.max_hole = self.max_hole;
        options.min_part = self.min_part;
        options.viewpoint = self.viewpoint;
        options.reverse_winding = self.reverse_winding;
        options
    }

    pub fn curve_options(&self) -> CurveOptions {
        let (mut options, normal) = (CurveOptions::default(), self.slice_normal);
        options.slice =
            self.slice_at.zip(self.slice_thickness).map(|(through, thickness)| Slice { through, normal, thickness });
        options.thin = self.thin;
        options.max_edge = self.max_edge;
        options.min_part = self.min_part;
        options.as_published = self.as_published;
        options
    }

    /// Whether nothing is asked for that needs a surface.
    pub fn wants_only_curves(&self) -> bool {
        let of_points = [&self.analysis, &self.medial_axis, &self.inner_balls, &self.outer_balls];
        let mut others =
            [&self.output, &self.preview, &self.candidates, &self.consolidated].into_iter().chain(of_points);
        self.curves.is_some() && others.all(Option::is_none) && !self.check && self.stop_after.is_none()
    }

    pub fn write_options(&self) -> WriteOptions {
        let mut options = WriteOptions::default();
        options.precision = self.precision;
        options.up = self.up.unwrap_or_default();
        options
    }

    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.input_format;
        options.columns = self.columns;
        options.decimal = self.decimal;
        options.skip_lines = self.skip_lines.unwrap_or(0);
        options.colors = !self.no_colors;
        options.normals = self.use_normals;
        options.sensors = !self.no_sensors;
        options.classes = self.classes.unwrap_or_default();
        options
    }
}

fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name())).try_map(|name| name.parse::<Method>())
}

fn side() -> impl TypedValueParser<Value = Side> {
    PossibleValuesParser::new(["inner", "outer"]).map(|name| if name == "inner" { Side::Inner } else { Side::Outer })
}

fn precision() -> impl TypedValueParser<Value = Precision> {
    PossibleValuesParser::new(["single", "double"])
        .map(|name| if name == "single" { Precision::Single } else { Precision::Double })
}

fn number(text: &str, holds: impl Fn(f64) -> bool, wanted: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|&value: &f64| value.is_finite() && holds(value));
    value.ok_or_else(|| format!("it must be {wanted}"))
}

fn positive(text: &str) -> Result<f64, String> {
    number(text, |value| value > 0.0, "a number above 0")
}

fn not_negative(text: &str) -> Result<f64, String> {
    number(text, |value| value >= 0.0, "a number, 0 or more")
}

/// Takes degrees, and gives radians.
fn angle_below(limit: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let wanted = format!("an angle above 0 and below {limit} degrees");
        number(text, |degrees| degrees > 0.0 && degrees < limit, &wanted).map(f64::to_radians)
    }
}

fn vector(text: &str) -> Result<[f64; 3], String> {
    let values: Option<Vec<f64>> = text.split(',').map(|value| number(value, |_| true, "").ok()).collect();
    values.and_then(|values| values.try_into().ok()).ok_or_else(|| "it must be three numbers, as in 0,0,1.5".into())
}

fn direction(text: &str) -> Result<[f64; 3], String> {
    Some(vector(text)?).filter(|&vector| vector != [0.0; 3]).ok_or_else(|| "a direction cannot be zero".into())
}

fn picture_size(text: &str) -> Result<[usize; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|pixels| (16..=4096).contains(pixels));
    let size = text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or_else(|| "it must be a width and a height from 16 to 4096, as in 1200x900".into())
}

/// Takes a size with a decimal unit (`kB`, `MB`, or just `k`, `M`) or a binary one (`KiB`, `MiB`).
fn bytes(text: &str) -> Result<usize, String> {
    const WANTED: &str = "a size such as 200MB or 1.5GiB";
    let amount = text.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let unit = text[amount.len()..].to_ascii_lowercase();
    let (prefix, base) = match unit.strip_suffix("ib") {
        Some(prefix) if !prefix.is_empty() => (prefix, 1024f64),
        _ => (unit.strip_suffix('b').unwrap_or(&unit), 1000f64),
    };
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix);
    let scale = base.powi(power.ok_or_else(|| format!("it must be {WANTED}"))? as i32);
    number(amount, |amount| amount * scale >= 1.0, WANTED).map(|amount| (amount * scale).round() as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_decimal_unless_marked_binary() {
        assert_eq!(bytes("200MB"), Ok(200_000_000));
        assert_eq!(bytes("1.5 g"), Ok(1_500_000_000));
        assert_eq!(bytes("2KiB"), Ok(2048));
        assert_eq!(bytes("77"), Ok(77));
        for wrong in ["", "MB", "0", "-1MB", "3 parsecs", "1iB"] {
            assert!(bytes(wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn each_flag_reaches_its_option() {
        let line = "isopeel in -m crust --thin 1 --keep-points --alpha 2 --theta 45 --rho 3 --trim-all \
            --big-ball-ratio 4 --big-ball-neighbor 5 --deep-angle 90 --watertight --max-edge 6 --max-hole 7 \
            --min-part 8 --viewpoint -1,2,3 --reverse-winding --as-published --side outer --shrink 0.25 --max-move 9";
        let options = Args::parse_from(line.split_whitespace()).options();
        assert_eq!(options.method, Method::Crust);
        let lengths = [options.thin, options.alpha, options.rho, options.big_ball_ratio];
        assert_eq!(lengths, [1.0, 2.0, 3.0, 4.0].map(Some));
        assert_eq!([options.max_edge, options.max_hole, options.max_move], [6.0, 7.0, 9.0].map(Some));
        assert_eq!([options.big_ball_neighbor, options.min_part], [5, 8].map(Some));
        assert_eq!(options.theta, Some(std::f64::consts::FRAC_PI_4));
        assert_eq!(options.deep_angle, Some(std::f64::consts::FRAC_PI_2));
        assert_eq!((options.as_published, options.side, options.shrink), (true, Side::Outer, Some(0.25)));
        assert_eq!(options.viewpoint, Some([-1.0, 2.0, 3.0]));
        assert!(options.keep_points && options.trim_all && options.watertight && options.reverse_winding);
    }
}
