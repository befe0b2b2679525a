//! The methods that carve a solid, stage by stage.
//!
//! | Method | Filter | Peel |
//! |---|---|---|
//! | `tight-cocone` | the cocone surface | tetrahedra, from the outside |
//! | `robust-cocone` | the cocone surface of the points on outer balls | the same |

use super::candidates::Candidates;
use super::sheets::Sheets;
use super::{Ball, Geometry};
use crate::cloud::{Cloud, Entry};
use crate::delaunay::kernel::CellId;
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::extract::from_faces;
use crate::extract::manifold::Mending;
use crate::filter::big_balls::{self, Kind, Parameters};
use crate::mesh::Mesh;
use crate::options::{Method, Options};
use crate::peel::solid::{self, Marks, Skin};
use crate::runtime::{Buffer, Task};

/// The parameters of Dey and Goswami 2004, section 6.1.
const PUBLISHED: Parameters = Parameters { ratio: 0.5, neighbor: 3, deep_angle: 15f64.to_radians() };

const REMEDY: &str = "use the method auto or peel, which allow boundaries";

pub(super) fn filter(task: Task, geometry: &Geometry, options: &Options) -> Result<Box<dyn Candidates>> {
    solid::require_volume(&geometry.cloud, REMEDY)?;
    let (sieve, task) = if options.method == Method::RobustCocone {
        (Some(Sieve::new(task.part(0.0, 0.6), geometry, options)?), task.part(0.6, 1.0))
    } else {
        (None, task)
    };
    let carved = sieve.as_ref().map_or(geometry, |sieve| &sieve.kept);
    if carved.delaunay(task.part(0.0, 0.5))?.is_flat() {
        return Err(solid::no_volume(geometry.cloud.len(), REMEDY));
    }
    let mut cocone = Sheets::filter(task.part(0.5, 0.85), carved, Method::Cocone, options)?;
    cocone.peel(task.part(0.85, 0.9))?;
    let surface = cocone.select(task.part(0.9, 1.0), Mending::Delaunay)?.faces;
    let tight = solid::is_tight(task, carved.cloud.len(), &surface)?;
    Ok(Box::new(Solids { geometry: geometry.clone(), sieve, surface, tight, peeled: false, skin: None }))
}

/// The complex of either method.
#[derive(Debug)]
struct Solids {
    geometry: Geometry,
    sieve: Option<Sieve>,
    /// The cocone surface. Like the skin, it is on the points that the sieve kept, if there is one.
    surface: Buffer<[u32; 3]>,
    /// Whether it is closed already, so that peeling would only lay it bare.
    tight: bool,
    peeled: bool,
    /// What peeling made of a surface that was not tight.
    skin: Option<Skin>,
}

impl Solids {
    /// The points whose tetrahedra are peeled.
    fn carved(&self) -> &Geometry {
        self.sieve.as_ref().map_or(&self.geometry, |sieve| &sieve.kept)
    }

    fn carve(&self, task: Task) -> Result<Skin> {
        let voronoi = self.carved().voronoi(task.part(0.0, 0.0))?;
        let marks = Marks::new(task.part(0.0, 0.6), voronoi.points, voronoi.delaunay, &self.surface)?;
        solid::tight_skin(task.part(0.6, 1.0), &marks, voronoi)
    }

    fn in_whole_cloud<const N: usize>(&self, task: Task, simplices: &[[u32; N]]) -> Result<Buffer<[u32; N]>> {
        let whole = |vertex: u32| self.sieve.as_ref().map_or(vertex, |sieve| sieve.kept.cloud.sources[vertex as usize]);
        task.tabulate(simplices.len(), |index| simplices[index].map(whole))
    }

    /// The same simplices in an order that does not depend on the numbers of cells.
    fn read_out<const N: usize>(&self, task: Task, simplices: &[[u32; N]]) -> Result<Buffer<[u32; N]>> {
        let mut simplices = self.in_whole_cloud(task, simplices)?;
        simplices.iter_mut().for_each(|simplex| simplex.sort_unstable());
        task.sort_by(&mut simplices, &Ord::cmp)?;
        Ok(simplices)
    }
}

impl Candidates for Solids {
    fn cloud(&self) -> &Cloud {
        &self.geometry.cloud
    }

    fn peel(&mut self, task: Task) -> Result<()> {
        if !self.peeled && !self.tight {
            self.skin = Some(self.carve(task)?);
        }
        self.peeled = true;
        Ok(())
    }

    /// Only peeling closes the surface, so an unpeeled complex is peeled on the side.
    fn extract(&self, task: Task, options: &Options) -> Result<Mesh> {
        if self.tight {
            return from_faces(task, self.cloud(), &self.in_whole_cloud(task, &self.surface)?, options);
        }
        let on_the_side;
        let (skin, task) = match &self.skin {
            Some(skin) => (skin, task),
            None => {
                on_the_side = self.carve(task.part(0.0, 0.7))?;
                (&on_the_side, task.part(0.7, 1.0))
            }
        };
        let mut mesh = from_faces(task, self.cloud(), &self.in_whole_cloud(task, &skin.faces)?, options)?;
        mesh.report.faces_added += skin.added;
        mesh.report.faces_dropped += self.surface.len() + skin.added - skin.faces.len();
        Ok(mesh)
    }

    fn triangles(&self, task: Task) -> Result<Buffer<[u32; 3]>> {
        self.read_out(task, self.skin.as_ref().map_or(&self.surface, |skin| &skin.faces))
    }

    /// All finite tetrahedra before peeling, and those of the solid after it.
    fn tetrahedra(&self, task: Task) -> Result<Buffer<[u32; 4]>> {
        let voronoi = self.carved().voronoi(task.part(0.0, 0.0))?;
        let enclosed = || solid::enclosed(task.part(0.0, 0.5), voronoi.points.len(), voronoi.delaunay, &self.surface);
        let enclosed = (self.peeled && self.tight).then(enclosed).transpose()?;
        let inside = enclosed.as_ref().or(self.skin.as_ref().map(|skin| &skin.inside));
        let is_left = |cell: CellId| inside.is_none_or(|inside| inside[cell.index()]);
        self.read_out(task, &voronoi.gather_cells(task.part(0.5, 1.0), is_left)?)
    }

    fn balls(&self) -> (&[Ball], &[Ball]) {
        self.sieve.as_ref().map_or((&[], &[]), |sieve| (&sieve.inner, &sieve.outer))
    }
}

/// The first phase of Robust Cocone.
#[derive(Debug)]
struct Sieve {
    /// The points on outer balls. Their sources are indices into the whole cloud.
    kept: Geometry,
    inner: Buffer<Ball>,
    outer: Buffer<Ball>,
}

impl Sieve {
    fn new(task: Task, geometry: &Geometry, options: &Options) -> Result<Self> {
        let parameters = Parameters {
            ratio: options.big_ball_ratio.unwrap_or(PUBLISHED.ratio),
            neighbor: options.big_ball_neighbor.map_or(PUBLISHED.neighbor, |neighbor| neighbor as usize),
            deep_angle: options.deep_angle.unwrap_or(PUBLISHED.deep_angle),
        };
        let (cloud, voronoi) = (&geometry.cloud, geometry.voronoi(task.part(0.0, 0.5))?);
        let kinds = big_balls::classify(task.part(0.5, 0.75), cloud, voronoi, parameters)?;
        let mut is_kept = task.filled(cloud.len(), false)?;
        for index in (0..kinds.len()).filter(|&index| kinds[index] == Kind::Outer) {
            let vertices = voronoi.delaunay.vertices(CellId::new(index));
            vertices
                .iter()
                .for_each(|&vertex| is_kept.get_mut(vertex as usize).into_iter().for_each(|kept| *kept = true));
        }
        let kept = (0..cloud.len() as u32).filter(|&source| is_kept[source as usize]);
        let entries = task.collect(kept.map(|source| Entry { point: cloud.point(source), source }))?;
        let kept = Cloud::from_entries(task.part(0.75, 0.8), entries, cloud.unit, cloud.precision, cloud.census)?;
        let of_kind = |task, kind| balls(task, voronoi, cloud.unit, |cell| kinds[cell.index()] == kind);
        Ok(Self {
            kept: Geometry::of_cloud(kept),
            inner: of_kind(task.part(0.8, 0.9), Kind::Inner)?,
            outer: of_kind(task.part(0.9, 1.0), Kind::Outer)?,
        })
    }
}

/// The balls of the finite cells that are `wanted`, in the caller's unit. They are sorted, and each comes once.
fn balls(task: Task, voronoi: Voronoi, unit: f64, wanted: impl Fn(CellId) -> bool + Sync) -> Result<Buffer<Ball>> {
    let mut balls = task.gather(voronoi.delaunay.finite_cells(), |index, balls| {
        let cell = CellId::new(index);
        if !wanted(cell) {
            return Ok(());
        }
        let [vertex, ..] = voronoi.delaunay.sorted_vertices(cell);
        let center = (voronoi.point(vertex) + voronoi.center_from(cell, vertex)) * unit;
        balls.push(Ball { center: center.into(), radius: voronoi.radius2(cell).sqrt() * unit })
    })?;
    let key = |ball: &Ball| (ball.center.map(f64::to_bits), ball.radius.to_bits());
    task.sort_by(&mut balls, &|a, b| key(a).cmp(&key(b)))?;
    balls.dedup_by(|a, b| a == b);
    Ok(balls)
}
