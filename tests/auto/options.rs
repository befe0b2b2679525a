//! What a practised user reaches for.

use isopeel::{Context, Mesh, Options, Points, reconstruct};

use crate::auto;
use crate::common::shapes::{even, grid, moved, random, sphere, square};
use crate::common::{Point, dot, length, mesh_with, normal, sub, topology, volume};

fn with(points: &[Point], change: impl FnOnce(&mut Options)) -> Mesh {
    let mut options = Options::default();
    change(&mut options);
    mesh_with(points, &options)
}

fn edges(mesh: &Mesh) -> impl Iterator<Item = f64> {
    let ends = mesh.faces().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    ends.map(|[a, b]| length(sub(mesh.vertices()[a as usize], mesh.vertices()[b as usize])))
}

#[test]
fn no_edge_is_longer_than_asked() {
    let points = random(sphere, 3000, 1);
    assert!(edges(&auto(&points)).any(|edge| edge > 0.15));
    assert!(edges(&with(&points, |options| options.max_edge = Some(0.15))).all(|edge| edge <= 0.15));
}

#[test]
fn holes_are_filled_up_to_the_width_asked() {
    let mut points = even(sphere, 5000, 1);
    // Two windows, about 0.56 and 1.2 wide.
    points.retain(|point| (-0.8..0.96).contains(&point[2]));
    let loops = |width: f64| with(&points, |options| options.max_hole = Some(width)).report().boundary_loops;
    assert_eq!([0.4, 0.8, 1.5].map(loops), [2, 1, 0]);
}

#[test]
fn parts_with_too_few_faces_are_dropped() {
    let points = [even(sphere, 1000, 1), moved(&even(sphere, 100, 2), 0.3, [3.0, 0.0, 0.0])].concat();
    assert_eq!(topology(&auto(&points)), (2, 4, 0, true));
    assert_eq!(topology(&with(&points, |options| options.min_part = Some(500))), (1, 2, 0, true));
}

#[test]
fn thinning_leaves_no_two_points_closer_than_asked() {
    let mesh = with(&random(sphere, 20_000, 1), |options| options.thin = Some(0.1));
    assert_eq!(topology(&mesh), (1, 2, 0, true));
    assert!(edges(&mesh).all(|edge| (0.1..0.3).contains(&edge)));
    assert_eq!(mesh.report().points_thinned + mesh.vertices().len(), 20_000);
}

#[test]
fn a_sheet_faces_the_viewpoint_or_follows_the_normals() {
    let points = grid(square, 20, 20);
    let faces_down = |mesh: &Mesh| mesh.faces().iter().all(|&face| normal(mesh, face)[2] < 0.0);
    assert!(!faces_down(&auto(&points)));
    assert!(faces_down(&with(&points, |options| options.viewpoint = Some([0.0, 0.0, -5.0]))));

    let normals = vec![[0.0, 0.0, -1.0]; points.len()];
    let given = Points::from(&points[..]).with_normals(&normals[..]);
    assert!(faces_down(&reconstruct(&Context::new(), given, &Options::default()).unwrap()));
}

#[test]
fn normals_keep_apart_two_sheets_closer_than_the_spacing() {
    let (top, bottom) = (moved(&even(square, 2000, 1), 1.0, [0.0, 0.0, 0.012]), even(square, 2000, 2));
    let normals = [vec![[0.0, 0.0, 1.0]; top.len()], vec![[0.0, 0.0, -1.0]; bottom.len()]].concat();
    let points = [top, bottom].concat();
    let given = Points::from(&points[..]).with_normals(&normals[..]);
    let mesh = reconstruct(&Context::new(), given, &Options::default()).unwrap();
    let is_inland = |vertex: Point| vertex[..2].iter().all(|coordinate| (0.1..0.9).contains(coordinate));
    let corners = mesh.faces().iter().map(|face| face.map(|vertex| mesh.vertices()[vertex as usize]));
    let inland: Vec<_> = corners.filter(|[a, ..]| is_inland(*a)).collect();
    assert!(inland.len() > 4500, "{} faces", inland.len());
    assert!(inland.iter().all(|[a, b, c]| a[2] == b[2] && a[2] == c[2]));
}

#[test]
fn winding_can_be_reversed_and_normals_still_point_out() {
    let mesh = with(&even(sphere, 1000, 1), |options| options.reverse_winding = true);
    assert!(volume(&mesh) < -4.0);
    let normals = mesh.vertex_normals(&Context::new()).unwrap();
    assert!(normals.iter().zip(mesh.vertices()).all(|(normal, &vertex)| dot(normal.map(f64::from), vertex) > 0.99));
}

#[test]
fn a_boundary_loop_runs_along_the_rim() {
    let mesh = auto(&grid(square, 11, 11));
    let [rim] = mesh.boundary_loops().collect::<Vec<_>>()[..] else { panic!("a square has one rim") };
    let at = |step: usize| mesh.vertices()[rim[step % rim.len()] as usize];
    assert_eq!(rim.len(), 40);
    assert!((0..40).all(|step| (length(sub(at(step), at(step + 1))) - 0.1).abs() < 1e-12));
}
