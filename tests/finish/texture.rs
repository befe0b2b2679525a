//! Charts and baking.

use std::f64::consts::TAU;

use isopeel::ErrorKind;

use crate::common::shapes;
use crate::*;

fn stripes(point: Point) -> [u8; 3] {
    point.map(|coordinate| (128.0 + 120.0 * (9.0 * coordinate).sin()) as u8)
}

/// How far the texture is from the stripes, at each of some places on each face.
fn misses(mesh: &Mesh) -> Vec<f64> {
    let (texture, mut misses) = (mesh.texture().unwrap(), Vec::new());
    for (corners, places) in corners(mesh).zip(texture.coordinates()) {
        for weights in lattice(3) {
            let texel =
                mix(places.map(|place| place.map(f64::from)), weights).map(|share| share * f64::from(texture.size()));
            let shown = texture.pixels()[texel[1] as usize * texture.size() as usize + texel[0] as usize];
            misses.push(length(sub(shown.map(f64::from), stripes(mix(corners, weights)).map(f64::from))));
        }
    }
    misses
}

#[test]
fn a_light_mesh_keeps_the_clouds_fine_color() {
    let points = shapes::even(shapes::torus, 20_000, 1);
    let colors: Vec<_> = points.iter().copied().map(stripes).collect();
    let light = finished(&mesh_of(&points), |it| it.max_faces = Some(1000));
    let mesh = light.textured(&Context::new(), 512, points.as_slice(), &colors).unwrap();
    assert_eq!((mesh.vertices(), mesh.faces()), (light.vertices(), light.faces()));
    let misses = misses(&mesh);
    assert!(misses.iter().sum::<f64>() < 12.0 * misses.len() as f64 && greatest(misses.into_iter()) < 50.0);

    let places = mesh.texture().unwrap().coordinates();
    let area = |[a, b, c]: &[[f32; 2]; 3]| ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0;
    assert!(places.iter().map(area).sum::<f32>() > 0.5, "{}", places.iter().map(area).sum::<f32>());
    let wedges = mesh.wedges(&Context::new()).unwrap();
    assert!(wedges.faces.iter().map(|face| face.map(|at| wedges.coordinates[at as usize])).eq(places.iter().copied()));
    assert!(
        wedges.faces.iter().map(|face| face.map(|at| wedges.vertices[at as usize])).eq(mesh.faces().iter().copied())
    );
}

#[test]
fn the_turns_of_a_ramp_do_not_share_texels() {
    // It has so many turns that even a small share of it overlaps itself from above.
    let (steps, turns) = (3000u32, 150.0);
    let place = |at: u32| {
        let (turn, radius) =
            (turns * f64::from(at / 2) / f64::from(steps), if at.is_multiple_of(2) { 0.05 } else { 0.1 });
        [radius * (TAU * turn).cos(), radius * (TAU * turn).sin(), 0.1 * turn]
    };
    let vertices: Vec<Point> = (0..2 * steps + 2).map(place).collect();
    let faces: Vec<_> =
        (0..steps).map(|step| 2 * step).flat_map(|at| [[at, at + 1, at + 3], [at, at + 3, at + 2]]).collect();
    let ramp = Mesh::from_arrays(&Context::new(), vertices.as_slice(), &faces).unwrap();
    let points: Vec<_> = probes(&ramp, 3).collect();
    let colors: Vec<_> = points.iter().copied().map(stripes).collect();
    let mesh = ramp.textured(&Context::new(), 384, points.as_slice(), &colors).unwrap();
    // The turns above and below differ by up to 108. Only where a chart's two ends abut may a texel serve both.
    let misses = misses(&mesh);
    let wrong = misses.iter().filter(|&&miss| miss > 50.0).count();
    assert!(100 * wrong < misses.len(), "{wrong} of {}", misses.len());
}

#[test]
fn bad_values_name_their_cause() {
    let points = shapes::even(shapes::torus, 1500, 1);
    let (mesh, colors) = (mesh_of(&points), vec![[0; 3]; points.len()]);
    for (size, colors, words) in
        [(8, &colors[..], "from 16"), (64, &[], "a color for each"), (16, &colors, "do not fit")]
    {
        let error = mesh.textured(&Context::new(), size, points.as_slice(), colors).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(words), "{error}");
    }
}
