//! Colors each texel from the points nearest to its place on the mesh.

use crate::cloud::{Entry, Nearest, PointTree, Sorted, in_unit};
use crate::error::{Error, ErrorKind, Result};
use crate::finish::draft::Draft;
use crate::finish::triangle::Triangle;
use crate::geometry::Point;
use crate::points::Vectors;
use crate::runtime::{Buffer, Task};

/// The points that a texel mixes. One more sets the distance at which their weights end.
const NEIGHBORS: usize = 5;

/// A texel this near a face, in texels, is read when that face is drawn with bilinear filtering.
const BORDER: f64 = 1.5;

/// The rows in one job.
const ROWS: usize = 4;

/// In place of a face.
const NONE: u32 = u32::MAX;

/// The image, from its top row down.
pub(super) fn bake(
    task: Task,
    draft: &Draft,
    coordinates: &[[[f32; 2]; 3]],
    size: usize,
    (points, colors): (Vectors, &[[u8; 3]]),
) -> Result<Buffer<[u8; 3]>> {
    let palette = Palette::new(task, points, colors, draft.grid.unit)?;
    // In texels, with their middles at whole numbers.
    let flat = |face: u32| {
        let texels = |share: f32| f64::from(share) * size as f64 - 0.5;
        Triangle(coordinates[face as usize].map(|[u, v]| Point::new(texels(u), texels(v), 0.0)))
    };
    let middle = |texel: usize| Point::new((texel % size) as f64, (texel / size) as f64, 0.0);

    let mut owners = task.filled(size * size, NONE)?;
    for face in 0..coordinates.len() as u32 {
        let (triangle, bounds) = (flat(face), flat(face).bounds().grown(BORDER));
        let span = |axis: usize| bounds.low[axis].ceil() as usize..size.min(bounds.high[axis] as usize + 1);
        for row in span(1) {
            task.check()?;
            for texel in span(0).map(|column| row * size + column) {
                let gap2 = triangle.distance2(&middle(texel));
                if gap2 <= BORDER * BORDER
                    && (owners[texel] == NONE || gap2 < flat(owners[texel]).distance2(&middle(texel)))
                {
                    owners[texel] = face;
                }
            }
        }
    }

    let mut pixels = task.filled(size * size, [0; 3])?;
    task.paced().for_each(pixels.chunks_mut(ROWS * size).enumerate(), |(job, pixels)| {
        let mut near = Nearest::default();
        for (texel, pixel) in (job * ROWS * size..).zip(pixels).filter(|&(texel, _)| owners[texel] != NONE) {
            let place = draft.triangle(owners[texel]).at(flat(owners[texel]).nearest(&middle(texel)));
            *pixel = palette.color(&place, &mut near);
        }
        Ok(())
    })?;
    spread(task, &mut pixels, &mut owners, size).map(|()| pixels)
}

/// Gives each texel between the charts the color of a nearest one in them, so that mipmaps show no seams.
fn spread(task: Task, pixels: &mut [[u8; 3]], owners: &mut [u32], size: usize) -> Result<()> {
    let beside = |texel: usize| {
        let (x, y) = (texel % size, texel / size);
        let places = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
        places.into_iter().filter(move |&(x, y)| x < size && y < size).map(move |(x, y)| y * size + x)
    };
    let mut front = task.gather(pixels.len(), |texel, front| {
        let is_at_edge = owners[texel] != NONE && beside(texel).any(|other| owners[other] == NONE);
        if is_at_edge { front.push(texel) } else { Ok(()) }
    })?;
    while !front.is_empty() {
        task.check()?;
        for &texel in std::mem::replace(&mut front, task.buffer()).iter() {
            for other in beside(texel) {
                if owners[other] == NONE {
                    (owners[other], pixels[other]) = (owners[texel], pixels[texel]);
                    front.push(other)?;
                }
            }
        }
    }
    Ok(())
}

/// The colors of a cloud, by place.
struct Palette {
    tree: PointTree,
    points: Buffer<Point>,
    colors: Buffer<[u8; 3]>,
}

impl Palette {
    fn new(task: Task, points: Vectors, colors: &[[u8; 3]], unit: f64) -> Result<Self> {
        // Each entry carries its color, so that points at one place are in an order that ignores the input's.
        let mut entries = task.gather(points.len(), |index, entries| {
            let [red, green, blue] = colors[index];
            let source = u32::from_le_bytes([red, green, blue, 0]);
            entries.extend(in_unit(points.get(index), unit).map(|point| Entry { point, source }))
        })?;
        if entries.is_empty() {
            return Err(Error::new(ErrorKind::InvalidArgument, "a texture needs colored points, and none is finite"));
        }
        // A search has to look at every point of a pile.
        let Sorted { points, sources, tree } = Sorted::distinct(task, &mut entries)?;
        let color = |at: usize| std::array::from_fn(|channel| sources[at].to_le_bytes()[channel]);
        Ok(Self { tree, points, colors: task.tabulate(sources.len(), color)? })
    }

    /// A mean whose weights fall to zero at the next neighbor, so that it is continuous. They follow differences of
    /// squared distances, which do not change as a light mesh strays from the points' plane.
    fn color(&self, place: &Point, near: &mut Nearest) -> [u8; 3] {
        self.tree.nearest(&self.points, place, NEIGHBORS + 1, near);
        let (least, most) = (near[0].distance2, near[near.len() - 1].distance2);
        let (mut sum, mut total) = (Point::zeros(), 0.0);
        for neighbor in near.iter() {
            let share = if most > least { (most - neighbor.distance2) / (most - least) } else { 1.0 };
            sum += Point::from(self.colors[neighbor.index as usize].map(f64::from)) * (share * share);
            total += share * share;
        }
        (sum / total).map(|value| (value + 0.5) as u8).into()
    }
}
