//! A depth buffer that remembers which face each sample shows.

use super::Vector;
use super::camera::Camera;

/// The share of the picture's width or height that the mesh fills.
const FILL: f32 = 0.92;
const NO_FACE: u32 = u32::MAX;

pub struct Raster {
    width: usize,
    height: usize,
    /// Samples in a unit of the scene.
    scale: f32,
    /// The vertices in samples: right, down, and toward the camera.
    points: Vec<Vector>,
    depths: Vec<f32>,
    faces: Vec<u32>,
    marked: Vec<bool>,
}

impl Raster {
    /// An empty raster that frames `points`.
    pub fn new(camera: &Camera, points: &[Vector], [width, height]: [usize; 2]) -> Self {
        let mut points: Vec<Vector> = points.iter().map(|point| camera.view(point)).collect();
        let low = points.iter().fold(Vector::repeat(f32::INFINITY), |low, point| low.inf(point));
        let high = points.iter().fold(Vector::repeat(f32::NEG_INFINITY), |high, point| high.sup(point));
        let (middle, extent) = ((low + high) / 2.0, (high - low).add_scalar(f32::EPSILON));
        let scale = FILL * (width as f32 / extent.x).min(height as f32 / extent.y);
        for point in &mut points {
            let offset = (*point - middle) * scale;
            *point = Vector::new(width as f32 / 2.0 + offset.x, height as f32 / 2.0 - offset.y, offset.z);
        }
        let len = width * height;
        let (depths, faces, marked) = (vec![f32::NEG_INFINITY; len], vec![NO_FACE; len], vec![false; len]);
        Self { width, height, scale, points, depths, faces, marked }
    }

    pub fn scale(&self) -> f32 {
        self.scale
    }

    /// Draws each face at the samples that it covers.
    pub fn fill(&mut self, faces: &[[u32; 3]]) {
        for (face, corners) in faces.iter().enumerate() {
            let [a, b, c] = corners.map(|vertex| self.points[vertex as usize].cast::<f64>());
            let (low, high) = (a.inf(&b).inf(&c), a.sup(&b).sup(&c));
            for y in low.y.ceil() as usize..(high.y as usize + 1).min(self.height) {
                for x in low.x.ceil() as usize..(high.x as usize + 1).min(self.width) {
                    let [u, v, w] = self.weights(*corners, x, y);
                    if [u, v, w].iter().all(|weight| (0.0..f64::INFINITY).contains(weight)) {
                        self.plot(x, y, (u * a.z + v * b.z + w * c.z) as f32, face);
                    }
                }
            }
        }
    }

    /// A sample's weights on a face's corners. They are not finite if it is seen edge-on.
    pub fn weights(&self, corners: [u32; 3], x: usize, y: usize) -> [f64; 3] {
        // In double precision the products are exact enough to leave no gap between two faces.
        let [a, b, c] = corners.map(|vertex| self.points[vertex as usize].cast::<f64>());
        let (area, x, y) = ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x), x as f64, y as f64);
        [(b, c), (c, a), (a, b)].map(|(p, q)| ((p.x - x) * (q.y - y) - (p.y - y) * (q.x - x)) / area)
    }

    /// Draws each face at its first corner, so that faces smaller than a sample still show.
    pub fn dot(&mut self, faces: &[[u32; 3]]) {
        for (face, corners) in faces.iter().enumerate() {
            let point = self.points[corners[0] as usize];
            self.plot((point.x as usize).min(self.width - 1), (point.y as usize).min(self.height - 1), point.z, face);
        }
    }

    fn plot(&mut self, x: usize, y: usize, depth: f32, face: usize) {
        let at = y * self.width + x;
        if depth > self.depths[at] {
            (self.depths[at], self.faces[at]) = (depth, face as u32);
        }
    }

    /// Marks the visible part of the line between two vertices, three samples wide.
    pub fn mark_line(&mut self, from: u32, to: u32) {
        /// How far behind its own faces a line may seem, in samples, where they are seen at a slant.
        const SLACK: f32 = 6.0;
        let (from, to) = (self.points[from as usize], self.points[to as usize]);
        let steps = (to - from).xy().amax().ceil().max(1.0);
        for step in 0..=steps as usize {
            let point = from.lerp(&to, step as f32 / steps);
            for at in self.around(point.x.round() as usize, point.y.round() as usize) {
                self.marked[at] |= point.z + SLACK >= self.depths[at];
            }
        }
    }

    /// The indices of a sample and of those that touch it.
    fn around(&self, x: usize, y: usize) -> impl Iterator<Item = usize> + use<> {
        let near = |middle: usize, len: usize| middle.saturating_sub(1)..(middle + 2).min(len);
        let (columns, width) = (near(x, self.width), self.width);
        near(y, self.height).flat_map(move |y| columns.clone().map(move |x| y * width + x))
    }

    pub fn face(&self, x: usize, y: usize) -> Option<usize> {
        Some(self.faces[y * self.width + x]).filter(|&face| face != NO_FACE).map(|face| face as usize)
    }

    pub fn is_marked(&self, x: usize, y: usize) -> bool {
        self.marked[y * self.width + x]
    }

    /// Whether a much nearer surface ends beside this sample. Darkening those sets the two apart.
    pub fn is_behind_outline(&self, x: usize, y: usize) -> bool {
        /// A step in depth, in samples, that only a face seen almost edge-on makes.
        const STEP: f32 = 24.0;
        let depth = self.depths[y * self.width + x];
        self.around(x, y).any(|at| self.depths[at] > depth + STEP)
    }
}
