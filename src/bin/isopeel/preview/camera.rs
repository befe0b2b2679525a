//! Where the picture is taken from. The projection is parallel.

use nalgebra::Vector3;

use super::raster::Raster;
use super::{Scene, Vector};

/// The side of the sketches by which views are compared, in samples.
const SKETCH: usize = 96;

/// The faces and points that stand for a large mesh when views are compared.
const MOST_SAMPLED: usize = 60_000;

/// Three unit vectors at right angles.
pub struct Camera {
    right: Vector,
    up: Vector,
    /// From the mesh to the camera.
    pub toward: Vector,
}

impl Camera {
    fn new(toward: Vector, vertical: Vector) -> Self {
        let across = |vertical: Vector| vertical.cross(&toward).try_normalize(1e-3);
        let right = across(vertical).or_else(|| across(Vector::y())).unwrap_or_else(Vector::x);
        Self { right, up: toward.cross(&right), toward }
    }

    pub fn from_direction(scene: &Scene, from: [f64; 3]) -> Self {
        let from = Vector3::from(from);
        Self::new((from / from.amax()).normalize().cast(), vertical(scene))
    }

    /// Of some slanted views from all around, the one that shows the largest area of front faces.
    pub fn best(scene: &Scene) -> Self {
        let vertical = vertical(scene);
        let ahead = if vertical.z == 0.0 { Vector::z() } else { -Vector::y() };
        let side = vertical.cross(&ahead);
        // Each elevation in degrees, with a weight: people expect to look down a little.
        let elevations = [(25.0f32, 1.0), (55.0, 0.8), (-25.0, 0.6), (-65.0, 0.5)];
        let turns = [(25.0f32, 1.0), (-25.0, 0.98), (115.0, 0.9), (-115.0, 0.9), (160.0, 0.85)];
        let mut best = (f32::NEG_INFINITY, Self::new(ahead, vertical));
        for (elevation, weight) in elevations {
            for (turn, turn_weight) in turns {
                let ((rise, run), (sin, cos)) = (elevation.to_radians().sin_cos(), turn.to_radians().sin_cos());
                let camera = Self::new((ahead * cos + side * sin) * run + vertical * rise, vertical);
                let score = weight * turn_weight * camera.area_shown(scene);
                if score > best.0 {
                    best = (score, camera);
                }
            }
        }
        best.1
    }

    /// `vector` as right, up and toward the camera.
    pub fn view(&self, vector: &Vector) -> Vector {
        Vector::new(vector.dot(&self.right), vector.dot(&self.up), vector.dot(&self.toward))
    }

    /// The area that the mesh covers, in which back faces count for little.
    fn area_shown(&self, scene: &Scene) -> f32 {
        const BACK_WEIGHT: f32 = 0.25;
        let faces = scene.mesh.faces();
        let step = faces.len().div_ceil(MOST_SAMPLED);
        let corners = faces.iter().step_by(step).flatten();
        let points: Vec<Vector> = corners.map(|&vertex| scene.points[vertex as usize]).collect();
        let mut sketch = Raster::new(self, &points, [SKETCH; 2]);
        let sampled: Vec<[u32; 3]> = (0..points.len() as u32).step_by(3).map(|at| [at, at + 1, at + 2]).collect();
        sketch.fill(&sampled);
        sketch.dot(&sampled);
        let seen = (0..SKETCH * SKETCH).filter_map(|at| sketch.face(at % SKETCH, at / SKETCH));
        let samples: f32 = seen.map(|face| if scene.shows_back(face * step, self) { BACK_WEIGHT } else { 1.0 }).sum();
        samples / sketch.scale().powi(2)
    }
}

/// A guess at which way is up. Surveys and CAD have z, and models and depth cameras have y. A mesh that is
/// clearly lowest along z is taken for the first kind.
fn vertical(scene: &Scene) -> Vector {
    /// The least depth along z, as a share of the height along y, of a mesh that stands along y.
    const LOW: f32 = 0.7;
    let extent = scene.points.iter().fold(Vector::zeros(), |extent, point| extent.sup(&point.abs()));
    if extent.z < LOW * extent.y.min(extent.x) || extent.z > extent.y.max(extent.x) { Vector::z() } else { Vector::y() }
}
