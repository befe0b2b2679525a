//! The promise that every mesh is valid, checked from its arrays alone.

use std::collections::{HashMap, HashSet};

use isopeel::Mesh;
use robust::{Coord, Coord3D, orient2d, orient3d};

use super::Point;

type Face = [u32; 3];

/// Panics unless the mesh is valid and its report is true.
pub fn assert_valid(mesh: &Mesh) {
    // Only caps have new vertices.
    let scanned = &mesh.faces()[..mesh.faces().len() - mesh.cap_faces()];
    let given: HashSet<u32> = scanned.as_flattened().iter().copied().collect();
    let sources: HashSet<u32> = given.iter().map(|&vertex| mesh.sources()[vertex as usize]).collect();
    assert_eq!(sources.len(), given.len(), "two vertices share a source");
    assert_valid_faces(mesh);
}

/// The same for a finished mesh, any of whose vertices may share a source.
pub fn assert_valid_faces(mesh: &Mesh) {
    let (vertices, faces, report) = (mesh.vertices(), mesh.faces(), mesh.report());
    assert_eq!((report.vertices, report.faces), (vertices.len(), faces.len()));

    // For each edge, the faces on it and whether each runs from its lower end.
    let mut edges: HashMap<(u32, u32), Vec<(usize, bool)>> = HashMap::new();
    for (index, &[a, b, c]) in faces.iter().enumerate() {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            edges.entry((from.min(to), from.max(to))).or_default().push((index, from < to));
        }
    }
    let (mut fans, mut sides) = (Sets::new(3 * faces.len()), Sets::new(2 * faces.len()));
    let (mut parts, mut rims) = (Sets::new(faces.len()), Sets::new(vertices.len()));
    let (mut rim_edges, mut flipped) = (0, Vec::new());
    for (&(a, b), users) in &edges {
        match users[..] {
            [_] => {
                rims.join(a as usize, b as usize);
                rim_edges += 1;
            }
            [(f, f_way), (g, g_way)] => {
                let corner = |face: usize, vertex| 3 * face + faces[face].iter().position(|&v| v == vertex).unwrap();
                fans.join(corner(f, a), corner(g, a));
                fans.join(corner(f, b), corner(g, b));
                parts.join(f, g);
                sides.join(2 * f, 2 * g + usize::from(f_way == g_way));
                sides.join(2 * f + 1, 2 * g + usize::from(f_way != g_way));
                flipped.extend((f_way == g_way).then_some(f));
            }
            _ => panic!("edge {a} {b} has {} faces", users.len()),
        }
    }
    assert_eq!(fans.count(), vertices.len(), "a vertex is pinched or unused");
    assert!(flipped.iter().all(|&f| sides.find(2 * f) == sides.find(2 * f + 1)), "a two-sided part has two windings");
    assert_eq!(report.orientable, flipped.is_empty());
    assert_eq!(report.components, parts.count());
    assert_eq!(report.euler, (vertices.len() + faces.len()) as i64 - edges.len() as i64);
    assert_eq!(report.boundary_loops, rims.count() + rim_edges - vertices.len());
    assert_eq!(report.watertight, rim_edges == 0);
    assert_eq!(mesh.boundary_loops().map(<[u32]>::len).sum::<usize>(), rim_edges);
    assert_no_crossing(vertices, faces);
}

struct Sets(Vec<usize>);

impl Sets {
    fn new(len: usize) -> Self {
        Self((0..len).collect())
    }

    fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let root = self.find(a);
        self.0[root] = self.find(b);
    }

    fn count(&self) -> usize {
        self.0.iter().enumerate().filter(|(member, parent)| member == *parent).count()
    }
}

/// Sweeps the faces' boxes along x, and tests exactly the pairs whose boxes meet.
fn assert_no_crossing(vertices: &[Point], faces: &[Face]) {
    // A power of two brings any cloud into the range where `robust` is exact.
    let largest = vertices.iter().flatten().fold(0.0, |most: f64, coordinate| most.max(coordinate.abs()));
    let scale = 2f64.powi((50 - largest.log2() as i32).min(1000));
    let corners = |face: &Face| face.map(|vertex| vertices[vertex as usize].map(|coordinate| coordinate * scale));
    let extreme = |t: [Point; 3], pick: fn(f64, f64) -> f64| [0, 1, 2].map(|k| pick(pick(t[0][k], t[1][k]), t[2][k]));
    let mut boxes: Vec<_> =
        faces.iter().map(corners).map(|t| (extreme(t, f64::min), extreme(t, f64::max), t)).collect();
    boxes.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    for (at, (low, high, triangle)) in boxes.iter().enumerate() {
        assert!(view(*triangle).is_some(), "flat face {triangle:?}");
        for (other_low, other_high, other) in boxes[at + 1..].iter().take_while(|other| other.0[0] <= high[0]) {
            let near = (1..3).all(|axis| other_low[axis] <= high[axis] && low[axis] <= other_high[axis]);
            assert!(!(near && cross(*triangle, *other)), "faces cross: {triangle:?} and {other:?}");
        }
    }
}

fn cross(mut s: [Point; 3], mut t: [Point; 3]) -> bool {
    let mut shared = 0;
    for at in 0..3 {
        if let Some(twin) = t.iter().position(|corner| *corner == s[at]) {
            s.swap(at, shared);
            t.swap(twin, shared);
            shared += 1;
        }
    }
    match shared {
        0 => (0..3).any(|k| pierces(s[k], s[(k + 1) % 3], t) || pierces(t[k], t[(k + 1) % 3], s)),
        1 => pierces(s[1], s[2], t) || pierces(t[1], t[2], s),
        2 => side(s, t[2]) == 0 && view(s).is_some_and(|k| turn(k, s[0], s[1], s[2]) == turn(k, s[0], s[1], t[2])),
        _ => true,
    }
}

/// Whether the closed segment meets the closed triangle.
fn pierces(p: Point, q: Point, t: [Point; 3]) -> bool {
    let edges = [[t[0], t[1]], [t[1], t[2]], [t[2], t[0]]];
    let one_way = |signs: [i32; 3]| !(signs.contains(&1) && signs.contains(&-1));
    match (side(t, p), side(t, q), view(t)) {
        (0, 0, Some(k)) => {
            let inward = turn(k, t[0], t[1], t[2]);
            let beyond_an_edge = edges.iter().any(|&[a, b]| turn(k, a, b, p) == -inward && turn(k, a, b, q) == -inward);
            !beyond_an_edge && t.iter().map(|&corner| turn(k, p, q, corner)).sum::<i32>().abs() < 3
        }
        (from, to, _) => from != to && one_way(edges.map(|[a, b]| side([p, q, a], b))),
    }
}

/// An axis along which the triangle has an area.
fn view([a, b, c]: [Point; 3]) -> Option<usize> {
    (0..3).find(|&axis| turn(axis, a, b, c) != 0)
}

fn turn(axis: usize, a: Point, b: Point, c: Point) -> i32 {
    let flat = |point: Point| Coord { x: point[(axis + 1) % 3], y: point[(axis + 2) % 3] };
    sign(orient2d(flat(a), flat(b), flat(c)))
}

fn side([a, b, c]: [Point; 3], d: Point) -> i32 {
    let coord = |[x, y, z]: Point| Coord3D { x, y, z };
    sign(orient3d(coord(a), coord(b), coord(c), coord(d)))
}

fn sign(value: f64) -> i32 {
    i32::from(value > 0.0) - i32::from(value < 0.0)
}
