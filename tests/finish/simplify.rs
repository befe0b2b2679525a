//! Budgets, tolerances and levels of detail.

use isopeel::{ErrorKind, WarningKind};

use crate::common::shapes;
use crate::*;

#[test]
fn a_budget_is_met_on_closed_open_and_one_sided_shapes() {
    for shape in [shapes::sphere, shapes::torus, shapes::tube, shapes::mobius, shapes::saddle] {
        let mesh = mesh_of(&shapes::even(shape, 2000, 1));
        let light = finished(&mesh, |it| it.max_faces = Some(300));
        assert!((299..=300).contains(&light.faces().len()));
        let (outward, deviation) =
            (greatest(mesh.vertices().iter().map(|&at| distance(at, &light))), light.report().deviation);
        assert!(outward <= deviation * 1.000001 && deviation < 0.08, "{outward} {deviation}");
    }
}

#[test]
fn the_knife_edge_of_a_heap_on_a_base_stays() {
    let heap = |u: f64, v: f64| [u, v, 0.3 * (-30.0 * ((u - 0.5).powi(2) + (v - 0.5).powi(2))).exp()];
    let mut options = isopeel::Options::with_method(isopeel::Method::Terrain);
    options.watertight = true;
    let light = finished(&common::mesh_with(&shapes::random(heap, 4000, 1), &options), |it| it.max_faces = Some(200));
    assert!(light.report().deviation < 0.03, "{}", light.report().deviation);
}

#[test]
fn faces_straddle_a_sphere_instead_of_cutting_it_short() {
    let mesh = mesh_of(&shapes::even(shapes::sphere, 10_000, 1));
    let light = finished(&mesh, |it| it.max_faces = Some(400));
    // With its vertices on the sphere it would lose 2.8%.
    assert!((common::volume(&light) / common::volume(&mesh) - 1.0).abs() < 0.002);
}

#[test]
fn each_vertex_has_the_source_of_the_nearest_point() {
    let points = shapes::even(shapes::torus, 2000, 1);
    let light = finished(&mesh_of(&points), |it| it.max_faces = Some(200));
    for (&vertex, &source) in light.vertices().iter().zip(light.sources()) {
        assert!(points.iter().all(|&point| length(sub(point, vertex)) >= length(sub(points[source as usize], vertex))));
    }
}

#[test]
fn a_shell_far_thinner_than_its_faces_bulge_does_not_cross_itself() {
    let ball = |seed| mesh_of(&shapes::even(shapes::sphere, 5000, seed));
    let (outer, inner) = (ball(1), ball(2));
    let vertices = [outer.vertices(), &shapes::moved(inner.vertices(), 0.995, [0.0; 3])].concat();
    let inward = inner.faces().iter().map(|&[a, b, c]| [a, c, b].map(|at| at + outer.vertices().len() as u32));
    let faces: Vec<_> = outer.faces().iter().copied().chain(inward).collect();
    let shell = Mesh::from_arrays(&Context::new(), vertices.as_slice(), &faces).unwrap();
    for budget in [1600, 600] {
        assert_eq!(finished(&shell, |it| it.max_faces = Some(budget)).faces().len(), budget);
    }
}

#[test]
fn the_tolerance_holds_both_ways_between_the_vertices_too() {
    for (shape, tolerance) in [(shapes::torus as fn(f64, f64) -> Point, 0.02), (shapes::saddle, 0.01)] {
        let mesh = mesh_of(&shapes::random(shape, 1500, 2));
        let light = finished(&mesh, |it| it.tolerance = Some(tolerance));
        let there = greatest(probes(&mesh, 2).map(|probe| distance(probe, &light)));
        let back = greatest(probes(&light, 4).map(|probe| distance(probe, &mesh)));
        assert!(there.max(back) <= tolerance && light.report().deviation <= tolerance, "{there} {back}");
        assert!(there > 0.8 * tolerance && 2 * light.faces().len() < mesh.faces().len());
    }
}

#[test]
fn a_flat_square_ends_as_two_faces() {
    let mesh = mesh_of(&shapes::grid(shapes::square, 40, 40));
    let light = finished(&mesh, |it| it.tolerance = Some(1e-9));
    assert_eq!(light.faces().len(), 2);
    assert!(light.vertices().iter().all(|vertex| mesh.vertices().contains(vertex)));
}

#[test]
fn levels_of_detail_fall_to_their_budgets() {
    let (mesh, context) = (mesh_of(&shapes::even(shapes::torus, 2000, 1)), Context::new());
    let levels = mesh.levels_of_detail(&context, &FinishOptions::default(), &[1000, 100]).unwrap();
    assert_eq!(levels.iter().map(|level| level.faces().len()).collect::<Vec<_>>(), [mesh.faces().len(), 1000, 100]);
    assert!(levels.is_sorted_by(|a, b| a.report().deviation < b.report().deviation));
    levels.iter().for_each(validity::assert_valid_faces);
    assert!(mesh.levels_of_detail(&context, &options(|it| it.max_faces = Some(500)), &[500]).is_err());
}

#[test]
fn the_tolerance_wins_over_the_budget_with_a_warning() {
    let both = options(|it| (it.max_faces, it.tolerance) = (Some(20), Some(0.05)));
    let light = mesh_of(&shapes::even(shapes::sphere, 500, 1)).finish(&Context::new(), &both).unwrap();
    assert!(light.report().deviation <= 0.05 && light.report().warnings[0].to_string().contains("more than the 20"));
    assert_eq!(light.report().warnings[0].kind(), WarningKind::OverBudget);
    assert_eq!(finished(&light, |it| it.max_faces = Some(20)).report().warnings, []);
}

#[test]
fn bad_values_name_their_cause() {
    let mesh = mesh_of(&shapes::even(shapes::torus, 800, 1));
    let cases = [
        // A torus needs 14 faces.
        (options(|it| it.max_faces = Some(13)), "keep its topology"),
        (options(|it| it.max_faces = Some(0)), "max_faces is 0"),
        (options(|it| it.tolerance = Some(0.0)), "tolerance is 0"),
        (options(|it| it.tolerance = Some(f64::NAN)), "tolerance is NaN"),
    ];
    for (options, words) in cases {
        let error = mesh.finish(&Context::new(), &options).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(words), "{error}");
    }
}
