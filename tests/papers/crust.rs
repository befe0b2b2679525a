//! `crust`.

use isopeel::{Context, ErrorKind, Method, Options};

use crate::common::shapes::{even, grid, random, saddle, sphere, torus};
use crate::common::{cross, dot, length, mesh_of, mesh_with, sub, topology};
use crate::{analyzed, candidates, filtered, options, refusal};

fn trimming_all() -> Options {
    options(Method::Crust, |options| options.trim_all = true)
}

#[test]
fn closed_surfaces_survive_trimming_as_published() {
    for (points, euler) in [(random(sphere, 3000, 1), 2), (even(torus, 5000, 1), 0)] {
        for options in [Options::with_method(Method::Crust), trimming_all()] {
            let mesh = mesh_with(&points, &options);
            assert_eq!((topology(&mesh), mesh.vertices().len()), ((1, euler, 0, true), points.len()));
        }
    }
}

#[test]
fn a_lathed_sphere_whose_inner_poles_coincide_closes() {
    assert_eq!(mesh_of(&grid(sphere, 65, 33), Method::Crust).faces().len(), 2 * 64 * 31);
}

#[test]
fn trimming_eats_an_open_surface_only_as_published() {
    let points = even(saddle, 2000, 1);
    assert_eq!(topology(&mesh_of(&points, Method::Crust)), (1, 1, 1, true));
    let error = refusal(&points, &trimming_all());
    assert_eq!(error.kind(), ErrorKind::NoSurface);
    assert!(error.to_string().contains("trim_all"), "{error}");
}

#[test]
fn the_normal_filter_allows_theta_at_the_widest_corner_and_half_as_much_again_at_the_others() {
    let (points, theta) = (random(torus, 3000, 1), 0.15);
    let normals = analyzed(&points).normals;
    // The tilts at the corners, from the widest to the narrowest.
    let tilts = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|corner| points[corner as usize]);
        let (normal, opposite) = (cross(sub(b, a), sub(c, a)), [sub(b, c), sub(c, a), sub(a, b)].map(length));
        let mut places = [0, 1, 2];
        places.sort_by(|&i, &j| opposite[j].total_cmp(&opposite[i]));
        places.map(|place| (dot(normal, normals[corners[place] as usize]).abs() / length(normal)).min(1.0).acos())
    };
    let mut complex = filtered(&points, &options(Method::Crust, |options| options.theta = Some(theta)));
    let worst = |complex: &_| {
        let tilts = candidates(complex).iter().map(tilts).collect::<Vec<_>>();
        [0, 1, 2].map(|place| tilts.iter().map(|tilts| tilts[place] / theta).fold(0.0, f64::max))
    };
    assert!(worst(&complex).iter().all(|&tilt| tilt > 2.0));
    complex.peel(&Context::new()).unwrap();
    for (tilt, limit) in worst(&complex).into_iter().zip([1.0, 1.5, 1.5]) {
        assert!((limit - 0.05..limit + 1e-4).contains(&tilt), "{tilt} θ, for {limit} θ");
    }
}
