//! A mesh from the caller's own arrays.

use isopeel::{ErrorKind, Precision};

use crate::common::shapes;
use crate::*;

#[test]
fn a_mesh_from_arrays_has_the_report_and_loops_of_a_reconstructed_one() {
    for shape in [shapes::torus, shapes::tube, shapes::mobius] {
        let mesh = mesh_of(&shapes::even(shape, 1500, 1));
        let adopted = Mesh::from_arrays(&Context::new(), mesh.vertices(), mesh.faces()).unwrap();
        validity::assert_valid(&adopted);
        assert_eq!((adopted.vertices(), adopted.faces()), (mesh.vertices(), mesh.faces()));
        assert_eq!((topology(&adopted), adopted.report().handles), (topology(&mesh), mesh.report().handles));
        let edges: Vec<_> = mesh.faces().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        for rim in adopted.boundary_loops().filter(|_| mesh.report().orientable) {
            assert!(rim.windows(2).all(|edge| edges.contains(&[edge[0], edge[1]])));
        }
    }
}

#[test]
fn unused_vertices_are_left_out_even_if_they_are_not_finite() {
    let vertices = [[f32::NAN; 3], [0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let mesh = Mesh::from_arrays(&Context::new(), &vertices[..], &[[3, 1, 2]]).unwrap();
    assert_eq!((mesh.sources(), mesh.faces(), mesh.precision()), (&[1, 2, 3][..], &[[2, 0, 1]][..], Precision::Single));
    assert_eq!((mesh.report().points_unused, mesh.report().area), (1, 0.5));
}

#[test]
fn each_defect_is_named_in_the_callers_numbers() {
    let vertices = [
        [0.0; 3],
        [4.0, 0.0, 0.0],
        [0.0, 4.0, 0.0],
        [1.0, 1.0, -1.0],
        [1.0, 1.0, 1.0],
        [-1.0, 0.0, 0.0],
        [f64::NAN; 3],
    ];
    let cases: [(&[[u32; 3]], &str); 7] = [
        (&[], "it has no face"),
        (&[[0, 1, 7]], "corner 7 of face 0 is out of range"),
        (&[[0, 1, 6]], "vertex 6 is not finite"),
        (&[[0, 1, 5]], "face 0 is flat"),
        (&[[0, 1, 2], [1, 0, 3], [1, 0, 4]], "share the edge from vertex 0 to vertex 1"),
        (&[[0, 1, 2], [0, 4, 5]], "vertex 0 is pinched"),
        (&[[0, 1, 2], [3, 4, 5]], "faces 0 and 1 cross"),
    ];
    for (faces, words) in cases {
        let error = Mesh::from_arrays(&Context::new(), &vertices[..], faces).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidMesh && error.to_string().contains(words), "{error}");
    }
}
