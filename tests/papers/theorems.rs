//! What each paper proves, of its own steps with none of ours, on samples that meet its condition.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::LazyLock;

use isopeel::{Context, ErrorKind, Mesh, Method, Options, Side};

use crate::common::shapes::{self, cuboid, even, mobius, random, saddle, sphere, torus};
use crate::common::{Point, dot, length, mesh_of, mesh_with, normal, sub, topology};
use crate::{candidates, filtered, options, refusal};

/// The density that Cocone's theorem asks for. Peel's needs α = 6 ε ρ to be at most ρ / 2, which this meets too.
const EPSILON: f64 = 0.06;

/// An ε-sample.
struct Case {
    points: Vec<Point>,
    /// At most the least local feature size, ρ.
    feature: f64,
    /// Zero on the surface, and smooth near it.
    height: fn(Point) -> f64,
    topology: (usize, i64, usize, bool),
}

/// Even points on the part of `shape` that is kept, with one within `radius` of each of a thousand probes.
fn covering(shape: fn(f64, f64) -> Point, keeps: fn(&Point) -> bool, radius: f64) -> Vec<Point> {
    let mut points = even(shape, (1.1 * shapes::spacing(shape, 1) / radius).powi(2) as usize, 1);
    points.retain(keeps);
    for probe in random(shape, 1000, 2).into_iter().filter(keeps) {
        assert!(points.iter().any(|&point| length(sub(point, probe)) <= radius), "{probe:?} is not covered");
    }
    points
}

static SPHERE: LazyLock<Case> = LazyLock::new(|| Case {
    points: covering(sphere, |_| true, EPSILON),
    feature: 1.0,
    height: |point| length(point) - 1.0,
    topology: (1, 2, 0, true),
});

static TORUS: LazyLock<Case> = LazyLock::new(|| Case {
    points: covering(torus, |_| true, EPSILON * 0.4),
    feature: 0.4,
    height: |[x, y, z]| (x.hypot(y) - 1.0).hypot(z) - 0.4,
    topology: (1, 0, 0, true),
});

/// A lathed torus with a little play. Each square is a sliver, and the filters leave some of those as flaps.
fn slivers() -> Case {
    let mut chance = shapes::Random(1);
    let mut near = |step: u32, steps: f64| (f64::from(step) + 0.01 * chance.gaussian()) / steps;
    Case { points: (0..270 * 80).map(|at| torus(near(at / 80, 270.0), near(at % 80, 80.0))).collect(), ..*TORUS }
}

/// On a rim, the paper's feature size is half the distance to the rim's own medial axis.
static MOBIUS: LazyLock<Case> = LazyLock::new(|| Case {
    points: covering(mobius, |_| true, EPSILON * 0.2),
    feature: 0.2,
    height: |[x, y, z]| {
        let (sine, cosine) = (y.atan2(x).rem_euclid(TAU) / 2.0).sin_cos();
        z * cosine - (x.hypot(y) - 1.0) * sine
    },
    topology: (1, 0, 1, false),
});

static DISC_WITH_TWO_HOLES: LazyLock<Case> = LazyLock::new(|| Case {
    points: covering(saddle, |&[x, y, _]| x.hypot(y) < 1.0 && (x.abs() - 0.4).hypot(y) > 0.2, 1.3 * EPSILON * 0.1),
    feature: 0.13,
    height: |[x, y, z]| z - (x * x - y * y) / 2.0,
    topology: (1, -1, 3, true),
});

impl Case {
    /// The distance of a place from the surface, to first order, and the unit normal there.
    fn distance_and_normal(&self, place: Point) -> (f64, Point) {
        let slope = |axis: usize| {
            let mut beside = place;
            beside[axis] += 1e-8;
            ((self.height)(beside) - (self.height)(place)) / 1e-8
        };
        let gradient = [0, 1, 2].map(slope);
        ((self.height)(place).abs() / length(gradient), gradient.map(|part| part / length(gradient)))
    }

    /// The topology is the surface's. Each face is as near as Theorem 1 of the Cocone paper says, and as level as
    /// its Lemma 13. The other papers prove the same, but for the constants.
    fn assert_follows(&self, mesh: &Mesh) {
        assert_eq!((topology(mesh), mesh.report().faces_added), (self.topology, 0));
        for &face in mesh.faces() {
            let middle = [0, 1, 2].map(|axis| face.iter().map(|&at| mesh.vertices()[at as usize][axis] / 3.0).sum());
            let ((distance, upright), normal) = (self.distance_and_normal(middle), normal(mesh, face));
            assert!(distance <= 1.15 * EPSILON / (1.0 - EPSILON) * self.feature, "{middle:?} is {distance} away");
            let tilt = (dot(normal, upright).abs() / length(normal)).min(1.0).acos().to_degrees();
            assert!(tilt <= 42.0, "the face at {middle:?} is tilted by {tilt}°");
        }
    }

    /// A mesh that follows the surface through all the points.
    fn reconstruct(&self, options: &Options) -> Mesh {
        let mesh = mesh_with(&self.points, options);
        self.assert_follows(&mesh);
        assert_eq!(mesh.vertices().len(), self.points.len());
        mesh
    }

    /// Whether the paper's last step fails when the peel stage is skipped.
    fn needs_the_peel_stage(&self, options: &Options) -> bool {
        match filtered(&self.points, options).extract(&Context::new(), options) {
            Ok(mesh) => topology(&mesh) != self.topology,
            Err(error) => error.kind() == ErrorKind::NotManifold,
        }
    }
}

fn published(method: Method, change: impl FnOnce(&mut Options)) -> Options {
    let mut options = options(method, change);
    options.as_published = true;
    options
}

#[test]
fn peeling_alone_leaves_the_surface_with_its_rims_and_sides() {
    for case in [&SPHERE, &TORUS, &MOBIUS, &DISC_WITH_TWO_HOLES] {
        let options = published(Method::Peel, |options| options.alpha = Some(6.0 * EPSILON * case.feature));
        let report = case.reconstruct(&options).report().clone();
        assert_eq!((report.faces_dropped, report.tetrahedra_stuck), (0, 0));
        // The tetrahedra of a sphere all have its radius, so there are none to peel.
        assert_eq!(case.needs_the_peel_stage(&options), case.topology != SPHERE.topology);
    }
}

#[test]
fn the_papers_alpha_is_six_times_the_largest_distance_to_a_nearest_point() {
    let points = random(torus, 2000, 1);
    let nearest = |a: &Point| points.iter().filter(|&b| a != b).map(|&b| length(sub(*a, b))).fold(9.0, f64::min);
    let alpha = 6.0 * points.iter().map(nearest).fold(0.0, f64::max);
    let given = filtered(&points, &options(Method::Peel, |options| options.alpha = Some(alpha)));
    assert!(candidates(&filtered(&points, &published(Method::Peel, |_| ()))) == candidates(&given));
}

#[test]
fn a_wall_thinner_than_alpha_is_stuck_and_its_complex_can_be_read() {
    let (points, context) = (random(cuboid([1.0, 1.0, 0.02]), 4000, 1), Context::new());
    let mut complex = filtered(&points, &published(Method::Peel, |_| ()));
    complex.peel(&context).unwrap();
    let error = complex.extract(&context, &Options::default()).unwrap_err();
    let stuck = format!("{} tetrahedra are stuck", complex.tetrahedra(&context).unwrap().len());
    assert!(error.kind() == ErrorKind::NotManifold && error.to_string().contains(&stuck), "{error}");
    assert!(!candidates(&complex).is_empty());
}

#[test]
fn peeling_the_union_of_adaptive_balls_leaves_the_surface() {
    for case in [&TORUS, &MOBIUS, &DISC_WITH_TWO_HOLES] {
        let options = published(Method::AdaptivePeel, |options| options.rho = Some(8.0));
        assert_eq!(case.reconstruct(&options).report().faces_dropped, 0);
        assert!(case.needs_the_peel_stage(&options));
    }
}

#[test]
fn one_adaptive_ball_is_enough_as_published() {
    let points = even(saddle, 2000, 1);
    let each = candidates(&filtered(&points, &options(Method::AdaptivePeel, |options| options.rho = Some(4.0))));
    let any = candidates(&filtered(&points, &published(Method::AdaptivePeel, |_| ())));
    assert!(any.len() > each.len());
    assert_eq!(topology(&mesh_with(&points, &published(Method::AdaptivePeel, |_| ()))), (1, 1, 1, true));
}

#[test]
fn pruned_cocones_give_a_homeomorphic_surface() {
    let options = published(Method::Cocone, |options| options.rho = Some(0.0));
    SPHERE.reconstruct(&options);
    TORUS.reconstruct(&options);
    slivers().reconstruct(&options);
    assert!(slivers().needs_the_peel_stage(&options));
}

#[test]
fn cocone_keeps_the_rims_that_it_detects() {
    DISC_WITH_TWO_HOLES.reconstruct(&published(Method::Cocone, |options| options.rho = Some(20.0)));
}

#[test]
fn the_trimmed_crust_is_a_homeomorphic_surface() {
    for theta in [None, Some(3.0 * EPSILON)] {
        let options = published(Method::Crust, |options| options.theta = theta);
        SPHERE.reconstruct(&options);
        TORUS.reconstruct(&options);
    }
}

/// The paper lets θ fall until just before holes appear. The normal filter then leaves flaps.
#[test]
fn trimming_leaves_a_quilt_whose_outside_is_the_surface() {
    let (points, context) = (random(torus, 30_000, 1), Context::new());
    let mut complex = filtered(&points, &published(Method::Crust, |options| options.theta = Some(6f64.to_radians())));
    let raw = candidates(&complex).len();
    complex.peel(&context).unwrap();
    let (quilt, mut at_edges) = (candidates(&complex), HashMap::<_, u32>::new());
    for edge in quilt.iter().flat_map(|&[a, b, c]| [[a, b], [a, c], [b, c]]) {
        *at_edges.entry(edge).or_default() += 1;
    }
    assert!(quilt.len() < raw && at_edges.values().all(|&triangles| triangles >= 2));
    TORUS.assert_follows(&complex.extract(&context, &Options::default()).unwrap());
}

#[test]
fn either_sides_restricted_triangulation_is_homeomorphic_under_noise() {
    for case in [&SPHERE, &TORUS] {
        let (mut chance, noise) = (shapes::Random(1), EPSILON * EPSILON * case.feature / 3f64.sqrt());
        let points: Vec<_> =
            case.points.iter().map(|point| point.map(|at| at + noise * (2.0 * chance.uniform() - 1.0))).collect();
        for side in [Side::Inner, Side::Outer] {
            let options = published(Method::RestrictedDelaunay, |options| options.side = side);
            case.assert_follows(&mesh_with(&points, &options));
        }
        case.assert_follows(&mesh_with(&points, &published(Method::RobustCocone, |_| ())));
    }
}

#[test]
fn either_sides_union_of_balls_is_homeomorphic() {
    let points = shapes::noisy(&SPHERE.points, EPSILON * EPSILON / 6.0, 1);
    for side in [Side::Inner, Side::Outer] {
        let options = published(Method::Skin, |options| (options.side, options.shrink) = (side, Some(1.0)));
        SPHERE.assert_follows(&mesh_with(&points, &options));
    }
}

#[test]
fn what_the_default_mends_is_named_as_published() {
    let points = shapes::noisy(&random(torus, 5000, 1), 0.01, 1);
    for method in [Method::Cocone, Method::TightCocone] {
        let error = refusal(&points, &published(method, |_| ()));
        assert!(error.kind() == ErrorKind::NotManifold && error.to_string().contains("pinched"), "{error}");
        assert!(mesh_of(&points, method).report().faces_added > 0);
    }
    assert_eq!(refusal(&points, &published(Method::Auto, |_| ())).kind(), ErrorKind::InvalidArgument);
}
