//! Any cloud, with any parameters, gives a valid mesh or a status that names the cause.

use isopeel::ErrorKind::{NoSurface, NoVolume, NotManifold};
use isopeel::{Context, Error, ErrorKind, Geometry, Method, Options, Side};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::METHODS;
use crate::common::shapes::{Random, cuboid, grid, mobius, moved, noisy, saddle, sphere, square, torus, tube};
use crate::common::validity::{assert_valid, assert_valid_faces};
use crate::common::{Point, length};

/// A piece of a cloud, about one unit wide.
fn piece() -> impl Strategy<Value = Vec<Point>> {
    let shapes: Vec<fn(f64, f64) -> Point> = vec![
        sphere,
        torus,
        tube,
        mobius,
        saddle,
        square,
        |u, v| cuboid([1.0, 1.0, 0.1])(u, v),
        |u, v| [u, v, 0.3 * u + 0.7 * v],
        |u, _| tube(u, 0.0),
        |u, _| [u, 2.0 * u, 3.0 * u],
    ];
    let scattered = (select(shapes.clone()), 0..400_usize, any::<u64>()).prop_map(|(shape, count, seed)| {
        let mut chance = Random(seed);
        (0..count).map(|_| shape(chance.uniform(), chance.uniform())).collect()
    });
    let lathed = (select(shapes), 2..25_u32, 2..15_u32).prop_map(|(shape, nu, nv)| grid(shape, nu, nv));
    let lattice = vec([0..5_u8, 0..5_u8, 0..5_u8].prop_map(|at| at.map(|step| f64::from(step) / 4.0)), 0..150);
    let odd = select(vec![0.0, -0.0, 1.0, 1e-300, 1e9, 1e300, f64::MAX, f64::INFINITY, f64::NAN]);
    prop_oneof![
        4 => scattered,
        4 => lathed,
        2 => lattice,
        2 => vec([0.0..1.0, 0.0..1.0, 0.0..1.0], 0..150),
        1 => vec([odd.clone(), odd.clone(), odd], 0..6),
    ]
}

fn cloud() -> impl Strategy<Value = Vec<Point>> {
    let noise = select(vec![0.0, 0.0, 0.0, 1e-15, 1e-7, 0.01, 0.1]);
    let (scale, shift) = (select(vec![1.0, 1.0, 1.0, 0.9, 1e-4, 1e5]), select(vec![0.0, 0.0, 0.25, 3.0, 1e7]));
    let placed = (piece(), noise, scale, shift)
        .prop_map(|(points, noise, scale, shift)| moved(&noisy(&points, noise, 1), scale, [shift, 0.0, 0.0]));
    vec(placed, 1..4).prop_map(|pieces| pieces.concat())
}

fn parameters() -> impl Strategy<Value = Options> {
    let length = || weighted(0.2, select(vec![1e-300, 0.05, 0.2, 0.5, 3.0, 1e300]));
    let filter = (length(), weighted(0.3, 0.001..1.57), weighted(0.3, select(vec![0.0, 0.5, 4.0, 1e300])));
    let flags = [0.2, 0.3, 0.5].map(prop::bool::weighted);
    (filter, flags, length(), length()).prop_map(|(filter, [trim_all, as_published, outer], max_edge, max_hole)| {
        crate::options(Method::Peel, |options| {
            (options.alpha, options.theta, options.rho) = filter;
            (options.trim_all, options.max_edge, options.max_hole) = (trim_all, max_edge, max_hole);
            (options.as_published, options.side) = (as_published, if outer { Side::Outer } else { Side::Inner });
        })
    })
}

fn assert_clear(error: &Error, causes: &[ErrorKind]) {
    assert!(causes.contains(&error.kind()) && error.to_string().len() > 20, "{error:?}");
}

fn check(points: &[Point], mut options: Options) {
    let context = Context::new();
    context.set_threads(1);
    let geometry = match Geometry::build(&context, points, &options) {
        Ok(geometry) => geometry,
        Err(error) => return assert_clear(&error, &[ErrorKind::TooFewPoints, ErrorKind::Collinear]),
    };
    for method in METHODS {
        options.method = method;
        let mut complex = geometry.filter(&context, &options).unwrap();
        let unpeeled = complex.extract(&context, &options);
        complex.peel(&context).unwrap();
        for result in [unpeeled, complex.extract(&context, &options)] {
            match result {
                Ok(mesh) => assert_valid(&mesh),
                Err(error) if options.as_published => assert_clear(&error, &[NoSurface, NotManifold]),
                Err(error) => assert_clear(&error, &[NoSurface]),
            }
        }
    }
    for method in [Method::TightCocone, Method::RestrictedDelaunay, Method::Skin] {
        options.method = method;
        match geometry.filter(&context, &options).and_then(|complex| complex.extract(&context, &options)) {
            Ok(mesh) => assert_valid_faces(&mesh),
            Err(error) if options.as_published => assert_clear(&error, &[NoSurface, NoVolume, NotManifold]),
            Err(error) => assert_clear(&error, &[NoSurface, NoVolume]),
        }
    }
    let (normals, report) = (geometry.analyze(&context, &options).unwrap().normals, geometry.report());
    let units = normals.into_iter().filter(|&normal| (length(normal) - 1.0).abs() < 1e-9).count();
    assert_eq!(units, points.len() - report.points_skipped - report.points_merged);
}

/// The same cases in every run, unless `PROPTEST_RNG_SEED` asks for others.
fn config() -> ProptestConfig {
    let config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if config.rng_seed == RngSeed::Random { ProptestConfig { rng_seed: RngSeed::Fixed(1), ..config } } else { config }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_cloud_gives_a_valid_mesh_or_a_clear_status(points in cloud(), options in parameters()) {
        check(&points, options);
    }
}
