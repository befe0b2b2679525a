use std::f64::consts::TAU;

use super::Defect::{self, *};
use super::{first_crossing, first_defect};
use crate::geometry::exact::triangles_cross;
use crate::geometry::{Point, scramble};
use crate::runtime::in_test;

#[derive(Clone, Default)]
struct Shape {
    points: Vec<Point>,
    faces: Vec<[u32; 3]>,
}

impl Shape {
    fn new(points: &[[i32; 3]], faces: &[[u32; 3]]) -> Self {
        Self { points: points.iter().map(|point| point.map(f64::from).into()).collect(), faces: faces.to_vec() }
    }

    /// Both shapes, which share no vertex.
    fn and(mut self, other: Self) -> Self {
        let first = self.points.len() as u32;
        self.faces.extend(other.faces.iter().map(|face| face.map(|corner| first + corner)));
        self.points.extend(other.points);
        self
    }

    fn mapped(mut self, map: impl Fn(Point) -> Point) -> Self {
        self.points.iter_mut().for_each(|point| *point = map(*point));
        self
    }

    fn defect(&self) -> Option<Defect> {
        let [alone, together] = [1, 3].map(|n| in_test(n, |task| first_defect(task, &self.points, &self.faces)));
        assert_eq!(alone, together);
        alone
    }

    fn crossing(&self) -> Option<Defect> {
        in_test(1, |task| first_crossing(task, &self.points, &self.faces))
    }
}

fn tetrahedron() -> Shape {
    Shape::new(&[[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]], &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])
}

fn triangle(corners: [[i32; 3]; 3]) -> Shape {
    Shape::new(&corners, &[[0, 1, 2]])
}

fn on_circle(step: u32, steps: u32) -> Point {
    let angle = TAU * f64::from(step) / f64::from(steps);
    Point::new(angle.cos(), angle.sin(), 0.0)
}

fn mobius_band() -> Shape {
    const RUNGS: u32 = 24;
    let mut band = Shape::default();
    for rung in 0..RUNGS {
        let (outward, twist) = (on_circle(rung, RUNGS), on_circle(rung, 2 * RUNGS));
        let across = outward * twist.x + Point::z() * twist.y;
        band.points.extend([outward * 5.0 - across, outward * 5.0 + across]);
        let ([a, b], [c, d]) =
            ([2 * rung, 2 * rung + 1], if rung + 1 < RUNGS { [2 * rung + 2, 2 * rung + 3] } else { [1, 0] });
        band.faces.extend([[a, c, b], [b, c, d]]);
    }
    band
}

/// Fans from the unit circle to one apex or two.
fn cones(steps: u32, apexes: &[Point]) -> Shape {
    let points = (0..steps).map(|step| on_circle(step, steps)).chain(apexes.iter().copied()).collect();
    let pair = |step: u32| [[step, (step + 1) % steps, steps], [(step + 1) % steps, step, steps + 1]];
    Shape { points, faces: (0..steps).flat_map(|step| pair(step).into_iter().take(apexes.len())).collect() }
}

fn tilted(point: Point) -> Point {
    nalgebra::Rotation3::from_euler_angles(0.5, 0.7, 0.9) * point
}

#[test]
fn closed_open_one_sided_and_empty_meshes_are_valid() {
    let square = Shape::new(&[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 0]], &[[0, 1, 2], [0, 2, 3]]);
    for shape in [tetrahedron(), square, mobius_band(), Shape::default()] {
        assert_eq!(shape.defect(), None);
    }
}

#[test]
fn a_corner_out_of_range_is_found() {
    let mut shape = tetrahedron();
    shape.faces[2][1] = 4;
    assert_eq!([shape.defect(), shape.crossing()], [Some(CornerOutOfRange { face: 2, corner: 4 }); 2]);
}

#[test]
fn a_repeated_face_is_found_in_either_winding() {
    for twin in [[2, 3, 1], [3, 2, 1]] {
        let mut shape = tetrahedron();
        shape.faces.push(twin);
        assert_eq!(shape.defect(), Some(RepeatedFace { faces: [2, 4] }));
        assert_eq!(shape.crossing(), Some(CrossingFaces { faces: [2, 4] }));
    }
}

#[test]
fn only_an_exactly_flat_face_is_flat() {
    let mut shape = triangle([[0, 0, 0], [1, 2, 3], [3, 6, 9]]);
    assert_eq!([shape.defect(), shape.crossing()], [Some(FlatFace { face: 0 }); 2]);
    shape.points[2].z = 9f64.next_up();
    assert_eq!(shape.defect(), None);
    shape.faces[0] = [0, 1, 1];
    assert_eq!(shape.defect(), Some(FlatFace { face: 0 }));
}

#[test]
fn an_edge_with_three_faces_is_found() {
    let book =
        Shape::new(&[[0, 0, 0], [0, 0, 1], [1, 0, 0], [0, 1, 0], [-1, 0, 0]], &[[0, 1, 2], [1, 0, 3], [0, 1, 4]]);
    assert_eq!(book.defect(), Some(EdgeWithThreeFaces { edge: [0, 1], faces: [0, 1, 2] }));
    assert_eq!(book.crossing(), None);
}

#[test]
fn a_pinch_is_found_between_open_fans_and_between_closed_ones() {
    let bow_tie = Shape::new(&[[1, 0, 0], [1, 1, 0], [0, 0, 0], [-1, 0, 0], [-1, -1, 0]], &[[0, 1, 2], [2, 3, 4]]);
    assert_eq!((bow_tie.defect(), bow_tie.crossing()), (Some(PinchedVertex { vertex: 2 }), None));

    let mut hourglass = tetrahedron().and(tetrahedron().mapped(|point| -point));
    hourglass.faces.as_flattened_mut().iter_mut().filter(|corner| **corner == 4).for_each(|corner| *corner = 0);
    assert_eq!(hourglass.defect(), Some(PinchedVertex { vertex: 0 }));
}

#[test]
fn a_one_sided_part_does_not_excuse_a_winding_conflict_on_another() {
    let square = Shape::new(&[[0, 0, 9], [1, 0, 9], [1, 1, 9], [0, 1, 9]], &[[0, 1, 2], [0, 3, 2]]);
    assert_eq!((square.defect(), square.crossing()), (Some(WindingConflict { faces: [0, 1] }), None));
    assert_eq!(mobius_band().and(square).defect(), Some(WindingConflict { faces: [48, 49] }));
}

#[test]
fn faces_that_pierce_touch_or_fold_shut_cross() {
    let floor = || triangle([[0, 0, 0], [4, 0, 0], [0, 4, 0]]);
    let standing_at = |z| floor().and(triangle([[1, 1, z], [1, 1, 5], [1, 2, 5]]));
    let folded = Shape::new(&[[0, 0, 0], [4, 0, 0], [0, 4, 0], [1, 1, 0]], &[[0, 1, 2], [1, 0, 3]]);
    for shape in [standing_at(-1), standing_at(0), folded] {
        assert_eq!(shape.defect(), Some(CrossingFaces { faces: [0, 1] }));
    }
    let mut hovering = standing_at(0);
    hovering.points[3].z = f64::MIN_POSITIVE;
    assert_eq!(hovering.defect(), None);
}

#[test]
fn two_vertices_at_one_place_are_not_shared() {
    for other in [[[0, 0, 0], [-1, 0, 0], [0, -1, 0]], [[1, 0, 0], [0, 0, 0], [0, -1, 0]]] {
        let shape = triangle([[0, 0, 0], [1, 0, 0], [0, 1, 0]]).and(triangle(other));
        assert_eq!(shape.defect(), Some(CrossingFaces { faces: [0, 1] }));
    }
}

/// Testing every pair of these faces would take many minutes.
#[test]
fn vertices_with_fifty_thousand_faces_are_checked() {
    let mut shape = cones(50_000, &[Point::new(0.3, 0.2, 2.0), Point::zeros()]).mapped(tilted);
    assert_eq!(shape.defect(), None);
    shape.points[7] = tilted(Point::new(0.0, 2.0, 0.5));
    assert!(matches!(shape.defect(), Some(CrossingFaces { .. })));
}

#[test]
fn crossings_around_hubs_are_those_that_brute_force_finds() {
    const STEPS: u32 = 150;
    let (mut state, mut crossed) = (0, 0);
    let mut below = |bound: u32| {
        state += 1;
        (scramble(state) % u64::from(bound)) as u32
    };
    for round in 0..300 {
        // Coarse coordinates make contacts in one plane, and at a hub, likely.
        let mut place = || Point::from_fn(|_, _| f64::from(below(9)) / 2.0 - 2.0);
        let mut shape = cones(STEPS, &[Point::zeros(), -Point::z()][..1 + round % 2]);
        shape.points.extend([place(), place(), place()]);
        let last = shape.points.len() as u32 - 1;
        match round % 3 {
            0 => shape.faces.push([last - 2, last - 1, last]),
            1 => shape.faces.push([STEPS, last - 1, last]),
            _ => shape.points.swap(below(STEPS) as usize, last as usize),
        }
        let shape = if round % 5 == 0 { shape.mapped(tilted) } else { shape };

        let cross = |f: usize, g: usize| {
            let (a, b, at) = (shape.faces[f], shape.faces[g], |corner: u32| shape.points[corner as usize]);
            a.iter().any(|&p| b.iter().any(|&q| p != q && at(p) == at(q))) || triangles_cross(a.map(at), b.map(at))
        };
        match shape.crossing() {
            Some(CrossingFaces { faces: [f, g] }) => {
                assert!(cross(f as usize, g as usize), "round {round}");
                crossed += 1;
            }
            None => assert!(!(0..shape.faces.len()).any(|f| (0..f).any(|g| cross(f, g))), "round {round}"),
            Some(other) => assert!(matches!(other, FlatFace { .. }), "round {round}"),
        }
    }
    assert!((50..250).contains(&crossed), "{crossed} of the shapes cross");
}
