//! Tight Cocone (Dey and Goswami 2003), with which Robust Cocone ends.

use super::cocone;
use super::manifold::Mending;
use super::steps::{COCONE, MANIFOLD};
use crate::cloud::Cloud;
use crate::delaunay::kernel::CellId;
use crate::error::Result;
use crate::geometry::Face;
use crate::methods::{Ball, Candidates, Extraction, Sample};
use crate::options::Options;
use crate::runtime::{Buffer, Task};
use crate::solid::{self, Envelope, Marks};

pub(super) const REMEDY: &str = "use the method auto or peel, which allow boundaries";

/// Takes the cocone surface. Its umbrellas then mark the tetrahedra, which are [peeled](Carving::carve) from outside.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Carving> {
    solid::require_volume(&sample.cloud, REMEDY)?;
    filter_among(task, sample, None, options)
}

/// [`filter`] on the points that are `kept`, whose sources are indices into `sample`, or else on all.
pub(super) fn filter_among(task: Task, sample: &Sample, kept: Option<Sample>, options: &Options) -> Result<Carving> {
    let (plan, carved) = (task.plan(&[COCONE, MANIFOLD]), kept.as_ref().unwrap_or(sample));
    let mut cocone = cocone::filter(plan.step(COCONE), carved, options)?;
    if carved.delaunay(task)?.is_flat() {
        return Err(solid::no_volume(sample.cloud.len(), REMEDY));
    }
    cocone.peel(task)?;
    let surface = task.collect(cocone.manifold(plan.step(MANIFOLD), Mending::Delaunay)?.faces())?;
    let (tight, balls) = (solid::is_tight(task, carved.cloud.len(), &surface)?, [task.buffer(), task.buffer()]);
    Ok(Carving { sample: sample.clone(), kept, balls, surface, tight, peeled: false, envelope: None })
}

/// The complex of a method that carves a solid.
#[derive(Debug)]
pub(crate) struct Carving {
    sample: Sample,
    kept: Option<Sample>,
    /// The inner and the outer big balls.
    pub(super) balls: [Buffer<Ball>; 2],
    /// The cocone surface. Like the envelope, it is on the carved points.
    surface: Buffer<Face>,
    /// Whether it is closed already, so that peeling would only lay it bare.
    tight: bool,
    peeled: bool,
    /// What peeling made of a surface that was not tight.
    envelope: Option<Envelope>,
}

impl Carving {
    /// The points whose tetrahedra are peeled.
    fn carved(&self) -> &Sample {
        self.kept.as_ref().unwrap_or(&self.sample)
    }

    fn carve(&self, task: Task) -> Result<Envelope> {
        let voronoi = self.carved().voronoi(task)?;
        let marks = Marks::new(task, voronoi.points, voronoi.delaunay, &self.surface)?;
        solid::tight_envelope(task, &marks, voronoi)
    }

    fn in_whole_cloud<const N: usize>(&self, task: Task, simplices: &[[u32; N]]) -> Result<Buffer<[u32; N]>> {
        let whole = |vertex: u32| self.kept.as_ref().map_or(vertex, |kept| kept.cloud.sources[vertex as usize]);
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

impl Candidates for Carving {
    fn cloud(&self) -> &Cloud {
        &self.sample.cloud
    }

    fn peel(&mut self, task: Task) -> Result<()> {
        if !self.peeled && !self.tight {
            self.envelope = Some(self.carve(task)?);
        }
        self.peeled = true;
        Ok(())
    }

    /// Only peeling closes the surface, so an unpeeled complex is peeled on the side.
    fn extract(&self, task: Task, options: &Options) -> Result<Extraction<'_>> {
        let on_the_side = (!self.peeled && !self.tight).then(|| self.carve(task)).transpose()?;
        let envelope = self.envelope.as_ref().or(on_the_side.as_ref());
        let faces = self.in_whole_cloud(task, envelope.map_or(&self.surface, |envelope| &envelope.faces))?;
        let mut extraction = Extraction::of_faces(task, self.cloud(), &faces, options)?;
        extraction.added.extend_from_slice(&faces[faces.len() - envelope.map_or(0, |envelope| envelope.added)..])?;
        extraction.tally.corners = 3 * self.surface.len();
        Ok(extraction)
    }

    fn triangles(&self, task: Task) -> Result<Buffer<Face>> {
        self.read_out(task, self.envelope.as_ref().map_or(&self.surface, |envelope| &envelope.faces))
    }

    /// All finite tetrahedra before peeling, and those of the solid after it.
    fn tetrahedra(&self, task: Task) -> Result<Buffer<[u32; 4]>> {
        let voronoi = self.carved().voronoi(task)?;
        let enclosed = || solid::enclosed(task, voronoi.points.len(), voronoi.delaunay, &self.surface);
        let enclosed = (self.peeled && self.tight).then(enclosed).transpose()?;
        let inside = enclosed.as_ref().or(self.envelope.as_ref().map(|envelope| &envelope.inside));
        let is_left = |cell: CellId| inside.is_none_or(|inside| inside[cell.index()]);
        self.read_out(task, &voronoi.gather_cells(task, is_left)?)
    }

    fn balls(&self) -> (&[Ball], &[Ball]) {
        (&self.balls[0], &self.balls[1])
    }
}
