//! The method `terrain`.

mod common;

use std::f64::consts::{PI, TAU};

use common::shapes::{Random, grid, moved, random, square};
use common::{Point, mesh_of, mesh_with, normal, topology, triangles, volume};
use isopeel::{Context, ErrorKind, Mesh, Method, Options, reconstruct};
use robust::Coord;

const DISC: (usize, i64, usize, bool) = (1, 1, 1, true);
const BALL: (usize, i64, usize, bool) = (1, 2, 0, true);
const MAP: Point = [512_000.0, 5_405_000.0, 340.0];

fn terrain(points: &[Point]) -> Mesh {
    mesh_of(points, Method::Terrain)
}

fn terrain_with(points: &[Point], choose: impl FnOnce(&mut Options)) -> Mesh {
    let mut options = Options::with_method(Method::Terrain);
    choose(&mut options);
    mesh_with(points, &options)
}

/// Random places from -50 to 50, at those where `height` gives one.
fn survey(count: usize, seed: u64, height: impl Fn(f64, f64) -> Option<f64>) -> Vec<Point> {
    let mut random = Random(seed);
    let places = (0..count).map(|_| [(); 2].map(|()| 100.0 * random.uniform() - 50.0));
    places.filter_map(|[x, y]| Some([x, y, height(x, y)?])).collect()
}

fn hills(x: f64, y: f64) -> Option<f64> {
    Some(8.0 * (x / 31.0).sin() * (y / 43.0).cos())
}

fn plan_area(mesh: &Mesh) -> f64 {
    mesh.faces().iter().map(|&face| normal(mesh, face)[2] / 2.0).sum()
}

fn assert_near(value: f64, expected: f64, share: f64) {
    assert!((value / expected - 1.0).abs() <= share, "{value}, for {expected}");
}

#[test]
fn no_circle_holds_a_point_and_every_face_looks_up() {
    let lattice = |count: usize| {
        let mut random = Random(count as u64);
        let point = |_| [(12.0 * random.uniform()).floor(), (12.0 * random.uniform()).floor(), random.uniform()];
        (0..count).map(point).collect::<Vec<_>>()
    };
    let steep = survey(300, 1, |x, y| Some(300.0 * x + y * y));
    let tracks = (0..300).map(|at| [f64::from(at % 100), f64::from(at / 100 * 30), f64::from(at)]).collect();
    for points in
        [moved(&survey(400, 2, hills), 1.0, MAP), steep, tracks].into_iter().chain((5..200).step_by(5).map(lattice))
    {
        let mesh = terrain(&points);
        assert_eq!(topology(&mesh), DISC);
        let flat = |&[x, y, _]: &Point| Coord { x, y };
        for face in mesh.faces() {
            let [a, b, c] = face.map(|vertex| flat(&mesh.vertices()[vertex as usize]));
            assert!(robust::orient2d(a, b, c) > 0.0);
            assert!(points.iter().all(|point| robust::incircle(a, b, c, flat(point)) <= 0.0));
        }
        assert!(points.iter().all(|point| mesh.vertices().iter().any(|vertex| vertex[..2] == point[..2])));
    }
}

#[test]
fn a_grid_has_the_same_faces_in_any_order_scale_and_thread_count() {
    let points: Vec<Point> =
        (0..20_000).map(|at| [f64::from(at % 200), f64::from(at / 200), f64::from(at % 7)]).collect();
    let expected = triangles(&terrain(&points), |source| source);
    assert_eq!(expected.len(), 2 * 199 * 99);
    let mut order: Vec<u32> = (0..20_000).collect();
    Random(3).shuffle(&mut order);
    let shuffled: Vec<_> = order.iter().map(|&at| points[at as usize]).collect();
    for (threads, scale) in [(1, 2f64.powi(-200)), (3, 2f64.powi(200))] {
        let context = Context::new();
        context.set_threads(threads);
        let mesh =
            reconstruct(&context, &moved(&shuffled, scale, [0.0; 3])[..], &Options::with_method(Method::Terrain));
        assert!(triangles(&mesh.unwrap(), |source| order[source as usize]) == expected);
    }
}

#[test]
fn of_points_above_one_another_the_lowest_stays() {
    let ground = survey(500, 4, hills);
    let mesh = terrain(&[moved(&ground, 1.0, [0.0, 0.0, 9.0]), ground].concat());
    assert_eq!((mesh.report().vertices, mesh.report().points_unused), (500, 500));
    assert!(mesh.sources().iter().all(|&source| source >= 500));
}

#[test]
fn a_wall_has_no_plan() {
    let wall = grid(|u, v| [u, u, v], 10, 10);
    let error = reconstruct(&Context::new(), &wall[..], &Options::with_method(Method::Terrain)).unwrap_err();
    assert!(error.kind() == ErrorKind::Collinear && error.to_string().contains("from above"));
}

#[test]
fn a_turned_grid_has_no_curtains_along_its_sides() {
    let points = grid(|u, v| [0.8 * u - 0.6 * v, 0.6 * u + 0.8 * v, (9.0 * u).sin() * (7.0 * v).cos()], 30, 30);
    assert_eq!(terrain(&moved(&points, 100.0, MAP)).faces().len(), 2 * 29 * 29);
}

#[test]
fn limits_cut_ponds_and_bays_and_keep_every_point() {
    for seed in 0..4 {
        let points = survey(4000, seed, |x, y| hills(x, y).filter(|_| x.hypot(y) > 20.0 && (x - 50.0).hypot(y) > 20.0));
        let meshes = [
            terrain_with(&points, |options| options.max_hole = Some(15.0)),
            terrain_with(&points, |options| options.max_edge = Some(12.0)),
            terrain_with(&points, |options| options.max_hole = Some(0.0)),
        ];
        for mesh in meshes {
            assert_eq!((topology(&mesh), mesh.report().points_unused), ((1, 0, 2, true), 0));
            assert_near(plan_area(&mesh), 1e4 - 600.0 * PI, 0.05);
        }
        assert_eq!(topology(&terrain_with(&points, |options| options.max_hole = Some(45.0))), DISC);
    }
}

#[test]
fn contours_round_spurs_and_valleys_leave_no_plateau() {
    let contour = |level: u32| {
        (0..400).map(move |step| {
            let turn = TAU * f64::from(step) / 400.0;
            let radius = f64::from(level) * 10.0 * (1.0 + 0.25 * (5.0 * turn).sin());
            [radius * turn.cos(), radius * turn.sin(), -f64::from(level)]
        })
    };
    let points: Vec<_> = (1..=6).flat_map(contour).chain([[0.0; 3]]).collect();
    // Between the spurs of the outermost contour there is nothing to slope to.
    let level_area = |mesh: &Mesh| {
        let is_plateau = |face: &&[u32; 3]| {
            let [a, b, c] = face.map(|vertex| mesh.vertices()[vertex as usize][2]);
            (a - b).abs().max((a - c).abs()) < 1e-3 && a > -5.5
        };
        mesh.faces().iter().filter(is_plateau).map(|&face| normal(mesh, face)[2] / 2.0).sum::<f64>()
    };
    let uneven: Vec<_> = (0..).zip(&points).map(|(at, &[x, y, z])| [x, y, z + f64::from(at) * 1e-9]).collect();
    let (mesh, delaunay) = (terrain(&points), terrain(&uneven));
    assert_eq!((topology(&mesh), mesh.faces().len()), (DISC, delaunay.faces().len()));
    assert!(mesh.faces().iter().all(|&face| normal(&mesh, face)[2] > 0.0));
    assert!(level_area(&mesh) < 0.05 * level_area(&delaunay), "{} of {}", level_area(&mesh), level_area(&delaunay));
}

#[test]
fn ground_that_is_really_level_is_not_flipped() {
    let mesh = terrain(&survey(3000, 5, |x, y| Some((10.0 - x.hypot(y) / 3.0).max(0.0).round())));
    assert_eq!(mesh.report().faces_added, 0);
}

#[test]
fn a_pile_on_a_sloping_yard_has_its_volume() {
    let pile = moved(&survey(6000, 6, |x, y| Some((15.0 - x.hypot(y) / 2.0).max(0.0) + x / 20.0 - y / 9.0)), 1.0, MAP);
    let (open, solid) = (terrain(&pile), terrain_with(&pile, |options| options.watertight = true));
    assert_eq!((topology(&solid), solid.faces().len() - solid.cap_faces()), (BALL, open.faces().len()));
    assert_near(solid.report().volume.unwrap(), PI * 900.0 * 5.0, 0.003);
    assert_near(solid.report().volume.unwrap(), volume(&solid), 1e-10);
    assert!(
        solid.vertices().iter().zip(solid.sources()).all(|(vertex, &source)| vertex[..2] == pile[source as usize][..2])
    );
}

#[test]
fn each_part_stands_on_its_own_base_and_has_no_shaft() {
    let cone = |x: f64, y: f64| Some((10.0 - x.hypot(y) / 3.0).max(0.0)).filter(|_| (x - 38.0).hypot(y - 38.0) > 8.0);
    let pile = survey(4000, 7, |x, y| cone(x, y).filter(|_| x > -32.0 || y.abs() > 15.0));
    let points = [moved(&pile, 1.0, [200.0, 0.0, 30.0]), pile].concat();
    let mesh = terrain_with(&points, |options| (options.watertight, options.max_edge) = (true, Some(9.0)));
    assert_eq!(topology(&mesh), (2, 4, 0, true));
    assert_near(volume(&mesh), 2.0 * PI * 3000.0, 0.01);
}

#[test]
fn a_solid_of_floats_is_valid_and_a_plane_has_none() {
    let mut options = Options::with_method(Method::Terrain);
    options.watertight = true;
    let floats: Vec<_> =
        moved(&survey(1000, 8, hills), 1.0, [0.0, 0.0, 4000.0]).iter().map(|point| point.map(|x| x as f32)).collect();
    let mesh = reconstruct(&Context::new(), &floats[..], &options).unwrap();
    common::validity::assert_valid(&mesh);
    assert!(mesh.vertices().as_flattened().iter().all(|&x| f64::from(x as f32) == x));
    for plane in [random(square, 100, 9), survey(100, 9, |x, y| Some(0.3 * x - 0.7 * y))] {
        assert_eq!(reconstruct(&Context::new(), &plane[..], &options).unwrap_err().kind(), ErrorKind::NoVolume);
    }
}

#[test]
fn any_small_cloud_gives_a_valid_solid_or_a_named_refusal() {
    let mut random = Random(10);
    for round in 0..600 {
        let point = |_| random.in_unit_cube().map(|x| (x * f64::from(2 + round % 7)).floor() * 0.1);
        let points: Vec<_> = (0..3 + round % 40).map(point).collect();
        let mut options = Options::with_method(Method::Terrain);
        (options.watertight, options.max_edge) = (true, (round % 3 == 0).then_some(0.35));
        match reconstruct(&Context::new(), &points[..], &options) {
            Ok(mesh) => {
                common::validity::assert_valid(&mesh);
                assert!(mesh.report().volume > Some(0.0) && mesh.report().handles == 0);
            }
            Err(error) => assert!(
                [ErrorKind::TooFewPoints, ErrorKind::Collinear, ErrorKind::NoSurface, ErrorKind::NoVolume]
                    .contains(&error.kind())
            ),
        }
    }
}
