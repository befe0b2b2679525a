//! A mesh that is probably not what was meant comes with its cause, and a sound one with none.

mod common;

use common::shapes::{Random, even, moved, random, saddle, sphere, tube};
use common::{Point, mesh_with};
use isopeel::{Context, Geometry, Mesh, Method, Options, Points, Warning, WarningKind, reconstruct};

fn kinds(mesh: &Mesh) -> Vec<WarningKind> {
    mesh.report().warnings.iter().map(Warning::kind).collect()
}

fn kinds_with(points: &[Point], method: Method, choose: impl FnOnce(&mut Options)) -> Vec<WarningKind> {
    let mut options = Options::with_method(method);
    choose(&mut options);
    kinds(&mesh_with(points, &options))
}

#[test]
fn sound_inputs_get_no_warning() {
    let rod: Vec<_> = even(tube, 600, 1).iter().map(|&[x, y, z]| [x, y, 4.0 * z]).collect();
    assert_eq!(kinds_with(&rod, Method::Auto, |_| {}), []);
    assert_eq!(kinds_with(&moved(&random(saddle, 600, 1), 1.0, [8.0, 47.0, 400.0]), Method::Terrain, |_| {}), []);
    for method in [Method::Auto, Method::Peel, Method::Cocone, Method::RobustCocone] {
        assert_eq!(kinds_with(&even(sphere, 600, 1), method, |options| options.keep_points = true), [], "{method}");
    }
}

#[test]
fn an_option_of_another_method_is_named_in_stages_too() {
    let (context, points, mut options) = (Context::new(), even(sphere, 300, 2), Options::with_method(Method::Cocone));
    (options.alpha, options.rho) = (Some(0.5), Some(1.2));
    let complex = Geometry::build(&context, &points[..], &options).unwrap().filter(&context, &options).unwrap();
    let mesh = complex.extract(&context, &Options::default()).unwrap();
    assert_eq!(kinds(&mesh), [WarningKind::IgnoredOption]);
    assert_eq!(mesh.report().warnings[0].to_string(), "the method cocone ignores the option alpha");
}

#[test]
fn many_points_left_out_lead_to_the_option_that_cut_them() {
    let ball = even(sphere, 500, 3);
    let mut options = Options::default();
    options.max_edge = Some(0.5);
    let mesh = mesh_with(&[moved(&ball, 20.0, [50.0; 3]), ball].concat(), &options);
    assert_eq!(kinds(&mesh), [WarningKind::PointsLeftOut]);
    assert!(mesh.report().warnings[0].to_string().starts_with("50% of the points are in no face: max_edge"));
}

#[test]
fn degrees_beside_metres_are_named_by_a_warning_or_the_refusal() {
    let in_degrees = |&[x, y, z]: &Point| [8.54 + x / 1900.0, 47.37 + y / 2800.0, 420.0 + 8.0 * z];
    let site: Vec<_> = random(saddle, 1000, 4).iter().map(in_degrees).collect();
    assert_eq!(kinds_with(&site, Method::Terrain, |_| {}), [WarningKind::Degrees]);
    match reconstruct(&Context::new(), &site[..], &Options::default()) {
        Ok(mesh) => assert_eq!(kinds(&mesh), [WarningKind::Degrees]),
        Err(error) => assert!(error.to_string().contains("degrees"), "{error}"),
    }
}

#[test]
fn floats_are_too_coarse_at_map_coordinates_and_not_at_the_origin() {
    for (place, expected) in [([403_000.0, 5_404_900.0, 1000.0], &[WarningKind::CoarseFloats][..]), ([0.0; 3], &[])] {
        let floats: Vec<_> =
            moved(&random(saddle, 2000, 5), 10.0, place).iter().map(|point| point.map(|x| x as f32)).collect();
        assert_eq!(
            kinds(&reconstruct(&Context::new(), &floats[..], &Options::with_method(Method::Terrain)).unwrap()),
            expected
        );
    }
}

#[test]
fn a_ball_is_no_terrain() {
    assert_eq!(kinds_with(&random(sphere, 2000, 6), Method::Terrain, |_| {}), [WarningKind::NotGround]);
    let closed = kinds_with(&random(sphere, 2000, 6), Method::Terrain, |options| options.watertight = true);
    assert_eq!(closed, [WarningKind::NotGround]);
}

#[test]
fn normals_of_random_sign_are_left_out_and_those_of_a_thin_wall_are_not() {
    let with = |points: &[Point], normals: &[Point]| {
        reconstruct(&Context::new(), Points::from(points).with_normals(normals), &Options::default()).unwrap()
    };
    let (ball, mut random_sign) = (random(sphere, 2000, 7), Random(7));
    for flipped in [0.5, 0.1] {
        let flip = |normal: &Point| if random_sign.uniform() < flipped { normal.map(|at| -at) } else { *normal };
        let mesh = with(&ball, &ball.iter().map(flip).collect::<Vec<_>>());
        assert_eq!((kinds(&mesh), mesh.faces().len()), (vec![WarningKind::NormalSigns], 3996));
    }
    let inner = random(sphere, 2000, 8);
    let shell = [ball.clone(), moved(&inner, 0.99, [0.0; 3])].concat();
    assert_eq!(kinds(&with(&shell, &[ball, moved(&inner, -1.0, [0.0; 3])].concat())), []);
}

#[test]
fn points_that_fill_a_solid_are_named() {
    let mut random = Random(9);
    let points: Vec<_> = (0..8000).map(|_| random.in_unit_cube()).collect();
    let said = match reconstruct(&Context::new(), &points[..], &Options::default()) {
        Ok(mesh) => mesh.report().warnings[0].to_string(),
        Err(error) => error.to_string(),
    };
    assert!(said.contains("fill a") && said.contains("robust-cocone"), "{said}");
}

#[test]
fn a_lattice_that_is_meshed_through_its_inside_is_named() {
    let cell = |at: u32| [at % 16, at / 16 % 16, at / 256].map(f64::from);
    let points: Vec<_> = (0..16 * 16 * 8).map(cell).map(|[x, y, z]| [x, y, 2.5 * z]).collect();
    assert_eq!(kinds_with(&points, Method::Auto, |_| {}), [WarningKind::Filled]);
}

#[test]
fn normals_that_all_point_up_are_named_at_the_seam() {
    let ball = random(sphere, 3000, 1);
    let up: Vec<_> = ball.iter().map(|normal| normal.map(|at| at * normal[2].signum())).collect();
    let mesh =
        reconstruct(&Context::new(), Points::from(&ball[..]).with_normals(&up[..]), &Options::default()).unwrap();
    assert_eq!(kinds(&mesh), [WarningKind::NormalSigns]);
}
