//! The lines of a section, as OBJ, SVG or DXF.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::str::FromStr;

use super::PendingFile;
use crate::curves::Curves;
use crate::error::{Error, Result};
use crate::geometry::{Aabb, Point};
use crate::io::message::{cannot_write, in_file, invalid, named, quoted};
use crate::runtime::{Context, Stage, Task};

const EXTENSIONS: &str = "obj, svg and dxf";

/// The width of a stroke and of the margin in SVG, as shares of the drawing's longer side.
const STROKE: f64 = 1.0 / 512.0;
const MARGIN: f64 = 1.0 / 32.0;

/// A format that curves are written in. Each keeps every digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CurveFormat {
    /// Wavefront OBJ, in space. A closed line ends on its first vertex.
    Obj,
    /// A drawing in the plane's axes and the points' unit, from its top left corner.
    Svg,
    /// DXF of release 12: flat polylines, each in its place in space.
    Dxf,
}

impl CurveFormat {
    /// The format that the extension of `path` stands for.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) when it stands for none.
    pub fn of_path(path: &Path) -> Result<Self> {
        let format = path.extension().and_then(|extension| extension.to_str()?.parse().ok());
        format.ok_or_else(|| invalid(format!("{}: the extension is none of {EXTENSIONS}", named(path))))
    }
}

/// Takes the format's extension, in either case.
impl FromStr for CurveFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "obj" => Ok(Self::Obj),
            "svg" => Ok(Self::Svg),
            "dxf" => Ok(Self::Dxf),
            _ => Err(invalid(format!("{} is none of {EXTENSIONS}", quoted(name.as_bytes())))),
        }
    }
}

impl Curves {
    /// Writes the lines to `target`, which needs no buffering.
    ///
    /// # Errors
    /// [`Io`](crate::ErrorKind::Io) when `target` fails.
    pub fn write(&self, context: &Context, target: &mut (dyn Write + Send), format: CurveFormat) -> Result<()> {
        Task::run(context, Stage::Write, |task| {
            let mut text = BufWriter::new(Cancellable { task, target });
            let written = match format {
                CurveFormat::Obj => obj(self, &mut text),
                CurveFormat::Svg => svg(self, &mut text),
                CurveFormat::Dxf => dxf(self, &mut text),
            };
            task.check()?;
            written.and_then(|()| text.flush()).map_err(cannot_write)
        })
    }

    /// [`write`](Self::write) to a file, which appears whole or not at all. Without a `format`, the extension gives it.
    ///
    /// # Errors
    /// Those of [`write`](Self::write), [`CurveFormat::of_path`] and [`PendingFile::create`].
    pub fn save(&self, context: &Context, path: &Path, format: Option<CurveFormat>) -> Result<()> {
        let format = format.map_or_else(|| CurveFormat::of_path(path), Ok)?;
        let mut file = PendingFile::create(path)?;
        self.write(context, &mut file, format).map_err(|error| in_file(path, error))?;
        file.commit()
    }
}

/// A target that fails once the call is cancelled.
struct Cancellable<'a> {
    task: Task<'a>,
    target: &'a mut (dyn Write + Send),
}

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.task.check().map_err(io::Error::other)?;
        self.target.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.target.flush()
    }
}

fn obj(curves: &Curves, text: &mut impl Write) -> io::Result<()> {
    curves.vertices().iter().try_for_each(|[x, y, z]| writeln!(text, "v {x:?} {y:?} {z:?}"))?;
    let mut first = 1;
    for line in curves.lines() {
        let mut numbers = (first..first + line.vertices.len()).chain(line.closed.then_some(first));
        write!(text, "l")?;
        numbers.try_for_each(|number| write!(text, " {number}"))?;
        writeln!(text)?;
        first += line.vertices.len();
    }
    Ok(())
}

/// Viewers compute in 32 bits, so the drawing is moved to the origin. Its y runs down.
fn svg(curves: &Curves, text: &mut impl Write) -> io::Result<()> {
    let place = |&vertex: &[f64; 3]| {
        let [x, y] = curves.frame().flatten(vertex);
        Point::new(x, -y, 0.0)
    };
    let bounds = Aabb::around(curves.vertices().iter().map(place));
    let (stroke, page) = (STROKE * bounds.extent().amax(), bounds.grown(MARGIN * bounds.extent().amax()));
    let [width, height, _] = page.extent().into();
    writeln!(text, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:?} {height:?}">"#)?;
    writeln!(text, r#"<g fill="none" stroke="black" stroke-width="{stroke:?}" stroke-linejoin="round">"#)?;
    for line in curves.lines() {
        write!(text, r#"<{} points=""#, if line.closed { "polygon" } else { "polyline" })?;
        for (index, offset) in line.vertices.iter().map(|vertex| place(vertex) - page.low).enumerate() {
            write!(text, "{}{:?},{:?}", if index == 0 { "" } else { " " }, offset.x, offset.y)?;
        }
        writeln!(text, r#""/>"#)?;
    }
    writeln!(text, "</g>\n</svg>")
}

/// A flat polyline has its plane's elevation and normal, and its vertices are in that plane's axes.
fn dxf(curves: &Curves, text: &mut impl Write) -> io::Result<()> {
    let frame = curves.frame();
    let (elevation, [nx, ny, nz]) = (frame.elevation, frame.axes[2]);
    writeln!(text, "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n0\nENDSEC\n0\nSECTION\n2\nENTITIES")?;
    for line in curves.lines() {
        writeln!(text, "0\nPOLYLINE\n8\n0\n66\n1\n10\n0.0\n20\n0.0\n30\n{elevation:?}\n70\n{}", u8::from(line.closed))?;
        writeln!(text, "210\n{nx:?}\n220\n{ny:?}\n230\n{nz:?}")?;
        for [x, y] in line.vertices.iter().map(|&vertex| frame.flatten(vertex)) {
            writeln!(text, "0\nVERTEX\n8\n0\n10\n{x:?}\n20\n{y:?}\n30\n{elevation:?}")?;
        }
        writeln!(text, "0\nSEQEND\n8\n0")?;
    }
    writeln!(text, "0\nENDSEC\n0\nEOF")
}
