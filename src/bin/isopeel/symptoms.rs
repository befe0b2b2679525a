//! What is amiss with a mesh, so that a hint can name the option for its cause.

use isopeel::{Context, Mesh, Result};

/// A part with fewer faces than this is a scrap, and a loop with fewer edges on a larger one is a small hole.
const SMALL: usize = 50;

/// The most faces whose size is looked at.
const SAMPLE: usize = 1 << 13;

/// A face spans a jump in depth when it is this many times as long as the median face.
const LONG: f64 = 8.0;

#[derive(Clone, Copy, Default)]
pub struct Symptoms {
    pub scraps: usize,
    /// Their share of the faces.
    pub in_scraps: f64,
    pub small_holes: usize,
    /// The share of the area in long faces, and the length from which a face is that.
    pub in_long_faces: f64,
    pub long: f64,
}

impl Symptoms {
    pub fn of(context: &Context, mesh: &Mesh) -> Result<Self> {
        if mesh.report().watertight && mesh.report().components == 1 {
            return Ok(Self::default());
        }
        let mut sizes = vec![0; mesh.report().components];
        if sizes.len() > 1 {
            mesh.face_parts(context)?.iter().for_each(|&part| sizes[part as usize] += 1);
            sizes.retain(|&faces| faces < SMALL);
        } else {
            sizes.clear();
        }
        let short_loops = mesh.boundary_loops().filter(|path| path.len() < SMALL).count();
        let (long, in_long_faces) = long_faces(mesh);
        Ok(Self {
            scraps: sizes.len(),
            in_scraps: sizes.iter().sum::<usize>() as f64 / mesh.faces().len() as f64,
            // Each scrap has an outline, and so has a small sheet.
            small_holes: short_loops.saturating_sub(sizes.len()).min(mesh.report().boundary_loops.saturating_sub(1)),
            in_long_faces,
            long,
        })
    }
}

fn long_faces(mesh: &Mesh) -> (f64, f64) {
    let measure = |face: &[u32; 3]| {
        let [a, b, c] = face.map(|vertex| mesh.vertices()[vertex as usize]);
        let distance =
            |from: [f64; 3], to: [f64; 3]| (0..3).map(|axis| (to[axis] - from[axis]).powi(2)).sum::<f64>().sqrt();
        let [x, y, z] = [distance(a, b), distance(b, c), distance(c, a)];
        // Heron's formula.
        let half = (x + y + z) / 2.0;
        (x.max(y).max(z), (half * (half - x) * (half - y) * (half - z)).max(0.0).sqrt())
    };
    let mut faces: Vec<_> = mesh.faces().iter().step_by(mesh.faces().len().div_ceil(SAMPLE)).map(measure).collect();
    let middle = faces.len() / 2;
    let long = LONG * faces.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0)).1.0;
    let area_above = |length: f64| faces.iter().filter(|face| face.0 > length).map(|face| face.1).sum::<f64>();
    (long, area_above(long) / area_above(0.0))
}
