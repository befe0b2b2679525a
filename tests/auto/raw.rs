//! What scanners deliver: sensors, steps, repeats, lines and thick noise.

use isopeel::{Context, ErrorKind, Mesh, Method, Options, Points, Vectors};

use crate::common::scanner::{Scan, distance};
use crate::common::shapes::{Random, even, grid, moved, noisy, random, saddle, spacing, sphere, square, tube};
use crate::common::{Point, area, dot, length, mesh_of, mesh_with, normal, sub, topology, triangles};

fn mesh_on(threads: usize, points: Points) -> Mesh {
    let context = Context::new();
    context.set_threads(threads);
    let mesh = isopeel::reconstruct(&context, points, &Options::default()).unwrap();
    mesh.check(&context).unwrap();
    mesh
}

fn mesh_of_scan(threads: usize, scan: &Scan) -> Mesh {
    mesh_on(threads, Points::from(&scan.points[..]).with_sensors(Vectors::from(&scan.sensors[..])))
}

/// The share of a mesh's area whose faces satisfy `holds`, which gets a face's center and normal.
fn share(mesh: &Mesh, holds: impl Fn(Point, Point) -> bool) -> f64 {
    let center =
        |face: [u32; 3]| [0, 1, 2].map(|axis| face.iter().map(|&at| mesh.vertices()[at as usize][axis] / 3.0).sum());
    let held = mesh.faces().iter().filter(|&&face| holds(center(face), normal(mesh, face)));
    held.map(|&face| length(normal(mesh, face)) / 2.0).sum::<f64>() / area(mesh)
}

#[test]
fn a_room_faces_its_scanner_and_has_no_skirts() {
    let sensor = [-0.5, -0.4, 0.1];
    let mesh = mesh_of_scan(0, &Scan::default().station(sensor, 130, |range, random| range + 0.01 * random.gaussian()));
    assert!(share(&mesh, |center, normal| dot(sub(sensor, center), normal) > 0.0) > 0.999);
    assert!(share(&mesh, |center, _| distance(center) < 0.03) > 0.995);
    // The walls, with the ball's shadow on them, and the near side of the ball.
    assert_eq!((mesh.report().components, mesh.report().handles, mesh.report().boundary_loops), (2, 0, 2));
}

#[test]
fn steps_in_depth_are_smoothed_away() {
    let mesh =
        mesh_of_scan(0, &Scan::default().station([-0.5, -0.4, 0.1], 150, |range, _| (range / 0.05).round() * 0.05));
    assert!(share(&mesh, |center, _| distance(center) < 0.015) > 0.97);
    assert!(mesh.report().handles <= 2, "{} handles", mesh.report().handles);
}

#[test]
fn a_scan_gives_the_same_triangles_in_any_order_and_on_any_threads() {
    let scan = Scan::of_two_stations(90);
    let mut order: Vec<usize> = (0..scan.points.len()).collect();
    Random(1).shuffle(&mut order);
    let [points, sensors] = [&scan.points, &scan.sensors].map(|all| order.iter().map(|&at| all[at]).collect());
    let (mesh, shuffled) = (mesh_of_scan(1, &scan), mesh_of_scan(3, &Scan { points, sensors }));
    assert!(mesh.report().points_fused > 0);
    assert!(mesh.vertices() == shuffled.vertices());
    assert!(triangles(&mesh, |source| source) == triangles(&shuffled, |source| order[source as usize] as u32));
}

#[test]
fn the_order_of_repeats_with_different_sensors_does_not_matter() {
    let sheet = grid(saddle, 20, 20);
    let (points, sides) = ([&sheet[..], &sheet[..]].concat(), [[0.0, 0.0, 9.0], [0.0, 0.0, -9.0]]);
    let [one, other] = [0, 1].map(|first| {
        let sensors = (0..points.len()).map(|at| sides[(first + at / sheet.len()) % 2]).collect();
        mesh_of_scan(0, &Scan { points: points.clone(), sensors })
    });
    assert!(one.faces() == other.faces());
}

#[test]
fn the_viewpoint_of_the_extraction_decides_the_facing() {
    let (context, points, mut options) = (Context::new(), grid(saddle, 20, 20), Options::default());
    options.viewpoint = Some([0.0, 0.0, 9.0]);
    let geometry = isopeel::Geometry::build(&context, &points[..], &options).unwrap();
    let mut complex = geometry.filter(&context, &options).unwrap();
    complex.peel(&context).unwrap();
    options.viewpoint = Some([0.0, 0.0, -9.0]);
    assert!(share(&complex.extract(&context, &options).unwrap(), |_, normal| normal[2] < 0.0) > 0.999);
}

#[test]
fn a_viewpoint_opens_no_hole_in_a_clean_solid() {
    let mut options = Options::default();
    options.viewpoint = Some([5.0, 0.3, 0.2]);
    let mesh = mesh_with(&random(sphere, 20_000, 1), &options);
    assert_eq!((topology(&mesh), mesh.report().points_moved), ((1, 2, 0, true), 0));
}

#[test]
fn a_viewpoint_that_cannot_see_a_whole_noisy_solid_only_faces_it() {
    let mut options = Options::default();
    options.viewpoint = Some([5.0, 0.3, 0.2]);
    let mesh = mesh_with(&noisy(&random(sphere, 20_000, 1), 0.3 * spacing(sphere, 20_000), 2), &options);
    assert_eq!(topology(&mesh), (1, 2, 0, true));
}

#[test]
fn wide_terraces_in_depth_are_one_sheet() {
    let pixel = |[u, v, _]: Point| {
        let (u, v) = (0.3 * (u - 0.5), 0.2 * (v - 0.5));
        let depth = (2.5 / (1.0 + 0.4 * u - 0.5 * v) / 0.02).round() * 0.02;
        [u * depth, v * depth, depth]
    };
    let points: Vec<Point> = grid(square, 165, 110).into_iter().map(pixel).collect();
    assert_eq!(topology(&mesh_of(&points, Method::Auto)), (1, 1, 1, true));
}

#[test]
fn sensors_must_be_as_many_as_the_points() {
    let points = even(sphere, 100, 1);
    let given = Points::from(&points[..]).with_sensors(Vectors::from(&points[..7]));
    let error = isopeel::reconstruct(&Context::new(), given, &Options::default()).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidArgument && error.to_string().contains("7 sensors"), "{error}");
}

#[test]
fn repeated_frames_fuse_into_one_sheet_of_their_mean_color() {
    let frame = grid(saddle, 50, 50);
    let points: Vec<Point> = (0..8).flat_map(|seed| noisy(&frame, 0.006, seed)).collect();
    let mesh = mesh_of(&points, Method::Auto);
    assert_eq!(topology(&mesh), (1, 1, 1, true));
    let report = mesh.report();
    assert!(report.points_fused > points.len() / 2 && report.points_fused == mesh.fused().len());
    assert_eq!(report.vertices + report.points_fused + report.outliers + report.points_unused, points.len());

    let colors: Vec<[u8; 3]> = (0..points.len()).map(|at| [(at / frame.len() * 30) as u8, 7, 0]).collect();
    let means = mesh.vertex_colors(&Context::new(), &colors).unwrap();
    for (&source, mean) in mesh.sources().iter().zip(means).step_by(17) {
        let members = mesh.fused().iter().filter(|pair| pair[0] == source).map(|pair| pair[1]).chain([source]);
        let reds: Vec<f64> = members.map(|member| colors[member as usize][0].into()).collect();
        assert_eq!(mean, [(reds.iter().sum::<f64>() / reds.len() as f64).round() as u8, 7, 0]);
    }
    assert!(mesh.vertex_colors(&Context::new(), &colors[..100]).is_err());
}

#[test]
fn noise_of_several_spacings_leaves_a_surface() {
    let sigma = 3.0 * spacing(sphere, 60_000);
    let mesh = mesh_of(&noisy(&random(sphere, 60_000, 1), sigma, 2), Method::Auto);
    assert!(share(&mesh, |center, _| (length(center) - 1.0).abs() < sigma) > 0.99);
    assert_eq!(topology(&mesh), (1, 2, 0, true));
}

#[test]
fn noise_that_neighbors_share_is_removed() {
    const SIDE: usize = 160;
    let mut chance = Random(1);
    let white: Vec<f64> = (0..(SIDE + 1) * (SIDE + 1)).map(|_| chance.gaussian()).collect();
    let pixel = |at: usize| {
        let (x, y) = (at % SIDE, at / SIDE);
        let shared: f64 = [0, 1, SIDE + 1, SIDE + 2].iter().map(|step| white[y * (SIDE + 1) + x + step]).sum();
        [x as f64, y as f64, 0.2 * shared]
    };
    let mesh = mesh_of(&(0..SIDE * SIDE).map(pixel).collect::<Vec<_>>(), Method::Auto);
    let squares: f64 = mesh.vertices().iter().map(|vertex| vertex[2] * vertex[2]).sum();
    assert!((squares / mesh.vertices().len() as f64).sqrt() < 0.3, "the points had 0.4");
    assert_eq!(topology(&mesh), (1, 1, 1, true));
}

#[test]
fn distant_lines_are_joined() {
    let mesh = mesh_of(&noisy(&grid(saddle, 25, 1200), 0.0008, 1), Method::Auto);
    assert_eq!(topology(&mesh), (1, 1, 1, true));
    assert!(share(&mesh, |[x, y, z], _| (z - (x * x - y * y) / 2.0).abs() < 0.005) > 0.999);
}

#[test]
fn the_last_of_some_dense_profiles_is_joined_too() {
    let mesh = mesh_of(&grid(saddle, 2000, 12), Method::Auto);
    assert!(mesh.report().warnings.is_empty() && mesh.report().points_unused < 20, "{:?}", mesh.report());
}

#[test]
fn noise_shows_along_lines_that_are_too_few_for_it_to_level_off() {
    let (sigma, waves) = (0.0006, |u: f64, v: f64| [u, v, 0.03 * (12.0 * u).sin()]);
    let clean = grid(waves, 50, 450);
    assert_eq!(mesh_of(&clean, Method::Auto).report().points_moved, 0);
    let mesh = mesh_of(&noisy(&clean, sigma, 1), Method::Auto);
    assert!(mesh.report().points_fused > clean.len() / 2);
    assert_eq!(topology(&mesh), (1, 1, 1, true));
}

#[test]
fn noise_opens_no_hole_in_ground_that_rays_graze() {
    let points = noisy(&random(square, 30_000, 1), 0.3 * spacing(square, 30_000), 2);
    let mesh = mesh_of_scan(0, &Scan { sensors: vec![[-3.0, 0.5, 0.4]; points.len()], points });
    assert_eq!(topology(&mesh), (1, 1, 1, true));
    assert!(area(&mesh) > 0.97);
}

#[test]
fn a_clean_plate_that_tapers_to_an_edge_is_not_taken_for_two_passes() {
    let half = |side: f64, seed| {
        let disc = |u: f64, v: f64| [v.sqrt() * tube(u, 0.0)[0], v.sqrt() * tube(u, 0.0)[1], side * (1.0 - v).sqrt()];
        random(disc, 40_000, seed)
    };
    let mesh = mesh_of(&[half(0.03, 1), half(-0.03, 2)].concat(), Method::Auto);
    assert_eq!((mesh.report().points_moved, mesh.report().points_fused), (0, 0));
}

#[test]
fn sections_farther_apart_than_they_are_wide_are_joined() {
    // Flat ellipses that taper and drift, in planes that no axis lies in.
    let hull = |u: f64, v: f64| {
        let [x, y, _] = tube(u, 0.0);
        let [x, y, z] = [x * (1.0 - 0.3 * v) + 0.5 * v, 0.15 * y, 5.0 * v];
        [0.8 * x + 0.6 * z, 0.6 * y + 0.48 * x - 0.64 * z, 0.8 * y - 0.36 * x + 0.48 * z]
    };
    let points: Vec<Point> = (0..6 * 90).map(|at| hull(f64::from(at % 90) / 90.0, f64::from(at / 90) / 5.0)).collect();
    let mesh = mesh_of(&points, Method::Auto);
    assert_eq!((topology(&mesh), mesh.vertices().len()), ((1, 2, 0, true), points.len()));
}

#[test]
fn normals_join_two_passes_and_part_the_sides_of_a_wall() {
    let step = spacing(square, 5000);
    let layers = [random(square, 5000, 1), moved(&random(square, 5000, 2), 1.0, [0.0, 0.0, 0.6 * step])].concat();
    let points = noisy(&layers, 0.05 * step, 3);
    let mesh = |lower: f64| {
        let normals: Vec<Point> = (0..10_000).map(|at| [0.0, 0.0, if at < 5000 { lower } else { 1.0 }]).collect();
        mesh_on(0, Points::from(&points[..]).with_normals(Vectors::from(&normals[..])))
    };
    assert_eq!(topology(&mesh(1.0)), (1, 1, 1, true));
    assert!((1.9..2.1).contains(&area(&mesh(-1.0))), "a wall has area {}", area(&mesh(-1.0)));
}

#[test]
fn no_point_moves_farther_than_it_may() {
    let sigma = 0.5 * spacing(sphere, 8000);
    let points = noisy(&random(sphere, 8000, 1), sigma, 2);
    let farthest = |limit: Option<f64>| {
        let mut options = Options::default();
        options.max_move = limit;
        let mesh = mesh_with(&points, &options);
        let moves =
            mesh.vertices().iter().zip(mesh.sources()).map(|(&at, &source)| length(sub(at, points[source as usize])));
        let farthest = moves.fold(0.0, f64::max);
        assert!(farthest <= mesh.report().largest_move * (1.0 + 1e-12));
        mesh.report().largest_move
    };
    assert!(farthest(None) > 2.0 * sigma);
    assert!((0.9 * sigma..=sigma).contains(&farthest(Some(sigma))));
}
