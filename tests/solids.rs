//! The methods that carve a solid, and watertight closing.

mod common;

use std::f64::consts::PI;

use common::shapes::{self, Random, cuboid, even, grid, mobius, moved, noisy, random, sphere, square, torus, tube};
use common::{Point, cross, dot, length, mesh_of, mesh_with, normal, sub, topology, triangles, volume};
use isopeel::{Complex, Context, Error, ErrorKind, Geometry, Mesh, Method, Options, WarningKind, reconstruct};

const SOLID_METHODS: [Method; 2] = [Method::TightCocone, Method::RobustCocone];

/// These need a height field, or a closed surface with big balls on both sides.
const CHOOSY_METHODS: [Method; 3] = [Method::Terrain, Method::RestrictedDelaunay, Method::Skin];
const BALL: (usize, i64, usize, bool) = (1, 2, 0, true);
const RING: (usize, i64, usize, bool) = (1, 0, 0, true);

fn watertight(method: Method) -> Options {
    let mut options = Options::with_method(method);
    options.watertight = true;
    options
}

/// Each way to ask for a solid that starts from a surface of its own.
fn solid_options() -> [Options; 3] {
    [Options::with_method(Method::TightCocone), Options::with_method(Method::RobustCocone), watertight(Method::Auto)]
}

fn refusal(points: &[Point], options: &Options) -> Error {
    reconstruct(&Context::new(), points, options).expect_err("the cloud is refused")
}

fn filter(context: &Context, points: &[Point], method: Method) -> Complex {
    let options = Options::with_method(method);
    Geometry::build(context, points, &options).unwrap().filter(context, &options).unwrap()
}

/// The unit sphere below z = 0.8.
fn bowl(count: usize) -> Vec<Point> {
    even(sphere, count, 1).into_iter().filter(|point| point[2] < 0.8).collect()
}

/// The unit ball less its segment of height 0.2.
const BOWL_VOLUME: f64 = 4.0 / 3.0 * PI - PI * 0.2 * 0.2 * (1.0 - 0.2 / 3.0);

/// The points of a cubic lattice, `side` on each side.
fn lattice(side: u32) -> Vec<Point> {
    (0..side.pow(3)).map(|at| [at % side, at / side % side, at / side / side].map(f64::from)).collect()
}

/// The signed distance from the torus, which is negative inside it.
fn above_torus([x, y, z]: Point) -> f64 {
    (x.hypot(y) - 1.0).hypot(z) - 0.4
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, share: f64) {
    assert!((found / wanted - 1.0).abs() <= share, "{found} is not within {share} of {wanted}");
}

fn caps(mesh: &Mesh) -> &[[u32; 3]] {
    &mesh.faces()[mesh.faces().len() - mesh.cap_faces()..]
}

fn warnings(mesh: &Mesh) -> Vec<WarningKind> {
    mesh.report().warnings.iter().map(|warning| warning.kind()).collect()
}

/// Points on every face of some boxes, each a size and a place, at 300 to a unit of area.
fn assembly(boxes: &[[Point; 2]], seed: u64) -> Vec<Point> {
    let sample = |(index, &[size @ [x, y, z], place]): (usize, &[Point; 2])| {
        let count = 600.0 * (x * y + y * z + z * x);
        moved(&random(cuboid(size), count as usize, 10 * seed + index as u64), 1.0, place)
    };
    boxes.iter().enumerate().flat_map(sample).collect()
}

fn circle(count: u32, radius: f64, z: f64) -> Vec<Point> {
    let turns = (0..count).map(|at| 2.0 * PI * f64::from(at) / f64::from(count));
    turns.map(|turn| [radius * turn.cos(), radius * turn.sin(), z]).collect()
}

#[test]
fn parts_that_touch_or_overlap_are_united() {
    let cube = |x: f64| [[2.0; 3], [x, 0.0, 0.0]];
    let post_in_slab = [[[4.0, 3.0, 1.0], [0.0; 3]], [[1.5, 1.5, 2.0], [1.0, 0.7, 0.4]]];
    let cases =
        [(&[cube(0.0), cube(2.0)][..], 16.0), (&[cube(0.0), cube(2.0), cube(4.0)], 24.0), (&post_in_slab, 15.15)];
    for (seed, (boxes, wanted)) in (1..).zip(cases) {
        let mesh = mesh_with(&assembly(boxes, seed), &watertight(Method::Auto));
        assert_eq!((topology(&mesh), warnings(&mesh)), (BALL, vec![WarningKind::InnerWalls]));
        assert_near(volume(&mesh), wanted, 0.02);
    }
}

#[test]
fn the_overlap_of_two_balls_is_no_cavity() {
    for seed in 1..4 {
        let points = [even(sphere, 3000, seed), moved(&even(sphere, 3000, seed + 9), 1.0, [1.0, 0.0, 0.0])].concat();
        let mesh = mesh_with(&points, &watertight(Method::Auto));
        assert_eq!((topology(&mesh), warnings(&mesh)), (BALL, vec![WarningKind::InnerWalls]));
        assert_near(volume(&mesh), 2.25 * PI, 0.02);
    }
}

#[test]
fn the_overlap_of_a_ball_and_a_slab_is_no_gap() {
    let slab = random(cuboid([3.0, 3.0, 1.0]), 12_000, 1);
    let top = slab.iter().fold([f64::MIN; 3], |top, point| [0, 1, 2].map(|axis| point[axis].max(top[axis])));
    let ball = moved(&random(sphere, 3200, 2), 0.8, [top[0] - 1.5, top[1] - 1.5, top[2] + 0.2]);
    let mesh = mesh_with(&[slab, ball].concat(), &watertight(Method::Auto));
    assert_eq!(warnings(&mesh), [WarningKind::InnerWalls]);
    assert_near(volume(&mesh), 10.466, 0.02);
}

#[test]
fn a_heap_on_a_yard_stands_on_a_base() {
    let heap = |u: f64, v: f64| [u, v, (0.2 - (u - 0.5).hypot(v - 0.5) / 2.0).max(0.0) + u / 50.0];
    for seed in 1..4 {
        let mesh = mesh_with(&noisy(&random(heap, 4000, seed), 1e-4, seed), &watertight(Method::Auto));
        assert_eq!((topology(&mesh), warnings(&mesh)), (BALL, vec![]));
        assert_near(volume(&mesh), PI * 0.4 * 0.4 * 0.2 / 3.0, 0.04);
    }
}

#[test]
fn a_few_corners_give_their_hull_and_no_warning() {
    for count in 8..40 {
        let points: Vec<_> =
            random(sphere, count, count as u64).iter().map(|&[x, y, z]| [x, 1.5 * y, 2.0 * z]).collect();
        let mesh = mesh_with(&points, &watertight(Method::Auto));
        assert_eq!((mesh.vertices().len(), warnings(&mesh)), (count, vec![]));
        for &face in mesh.faces() {
            let height = |&point: &Point| dot(normal(&mesh, face), sub(point, mesh.vertices()[face[0] as usize]));
            assert!(points.iter().all(|point| height(point) < 1e-12), "{count} points have a dent");
        }
    }
    let cone = mesh_with(&[circle(300, 1.0, 0.0), vec![[0.0, 0.0, 3.0]]].concat(), &watertight(Method::Auto));
    assert_near(volume(&cone), PI, 1e-3);
}

#[test]
fn the_corners_of_a_bored_box_are_too_sparse() {
    let points = [moved(&lattice(2), 3.0, [-1.5, -1.5, 0.0]), circle(24, 0.7, 0.0), circle(24, 0.7, 3.0)].concat();
    let washer = [(2.0, 0.0), (2.0, 1.5), (1.0, 0.0), (1.0, 1.5)].map(|(radius, z)| circle(32, radius, z)).concat();
    for points in [points, washer] {
        assert_eq!(warnings(&mesh_with(&points, &watertight(Method::Auto))), [WarningKind::Sparse]);
    }
}

#[test]
fn tight_cocone_marks_its_caps_and_stays_closed_under_a_limit_on_edges() {
    let mut options = Options::with_method(Method::TightCocone);
    options.max_edge = Some(0.2);
    let mut points = even(torus, 5000, 1);
    points.retain(|point| point[0] < 1.1);
    let mesh = mesh_with(&points, &options);
    assert_eq!((topology(&mesh), warnings(&mesh)), (RING, vec![WarningKind::IgnoredOption]));
    assert!(mesh.cap_faces() > 20);
    assert!(caps(&mesh).as_flattened().iter().all(|&vertex| mesh.vertices()[vertex as usize][0] > 0.9));
}

#[test]
fn a_clean_closed_sample_keeps_every_point_and_its_genus() {
    for method in SOLID_METHODS {
        for (points, wanted) in [(random(sphere, 2000, 1), BALL), (random(torus, 5000, 1), RING)] {
            let mesh = mesh_of(&points, method);
            assert_eq!((topology(&mesh), mesh.vertices().len()), (wanted, points.len()), "{method}");
        }
    }
}

#[test]
fn tight_cocone_closes_holes_and_creases() {
    let mesh = mesh_of(&bowl(3000), Method::TightCocone);
    assert_eq!(topology(&mesh), BALL);
    assert_near(volume(&mesh), BOWL_VOLUME, 0.02);

    let mesh = mesh_of(&random(cuboid([1.0; 3]), 5000, 1), Method::TightCocone);
    assert_eq!(topology(&mesh), BALL);
    assert_near(volume(&mesh), 1.0, 0.02);
}

#[test]
fn a_cavity_stays_empty() {
    let (ball, cut_ball) = ((even(sphere, 2000, 1), 4.0 / 3.0 * PI), (bowl(2000), BOWL_VOLUME));
    for options in [Options::with_method(Method::TightCocone), watertight(Method::Auto)] {
        for (outer, inner) in [(&ball, &ball), (&cut_ball, &ball), (&ball, &cut_ball)] {
            let mesh = mesh_with(&[&outer.0[..], &moved(&inner.0, 0.5, [0.0; 3])].concat(), &options);
            assert_eq!(topology(&mesh), (2, 4, 0, true));
            assert_near(volume(&mesh), outer.1 - inner.1 / 8.0, 0.02);
            assert_eq!(warnings(&mesh), []);
        }
    }
}

#[test]
fn strays_that_make_up_the_hull_do_not_hide_the_shape() {
    let points = [bowl(3000), moved(&lattice(2), 6.0, [-3.0; 3])].concat();
    for options in [Options::with_method(Method::TightCocone), watertight(Method::Auto)] {
        let mesh = mesh_with(&points, &options);
        assert_eq!(topology(&mesh), BALL);
        assert_near(volume(&mesh), BOWL_VOLUME, 0.02);
    }
}

#[test]
fn noise_does_not_let_tight_cocone_hollow_out_the_shape() {
    let points = noisy(&random(torus, 8000, 1), 0.5 * shapes::spacing(torus, 8000), 1);
    let mesh = mesh_of(&points, Method::TightCocone);
    assert_eq!(topology(&mesh), RING);
    assert_near(volume(&mesh), 2.0 * PI * PI * 0.4 * 0.4, 0.05);
}

#[test]
fn points_that_show_tight_cocone_no_surface_get_their_hull() {
    let mut random = Random(1);
    let points = [(0..3000).map(|_| random.in_unit_cube()).collect(), lattice(2)].concat();
    let mesh = mesh_of(&points, Method::TightCocone);
    assert_near(volume(&mesh), 1.0, 1e-12);
    assert_eq!(warnings(&mesh), [WarningKind::Sparse]);
}

#[test]
fn robust_cocone_finds_the_genus_under_noise() {
    for (seed, spacings) in [(1, 0.2), (2, 0.5), (3, 1.0)] {
        let sigma = spacings * shapes::spacing(torus, 15_000);
        let mesh = mesh_of(&noisy(&random(torus, 15_000, seed), sigma, seed), Method::RobustCocone);
        assert_eq!(topology(&mesh), RING, "with noise of {spacings} spacings");
        // It runs through the outermost points.
        let height = mesh.vertices().iter().map(|&at| above_torus(at)).sum::<f64>() / mesh.vertices().len() as f64;
        assert!((0.0..2.0 * sigma).contains(&height), "the mesh is {} sigma above the torus", height / sigma);
    }
}

#[test]
fn robust_cocone_caps_holes_that_its_outer_balls_pass_through() {
    let mut points = random(sphere, 20_000, 1);
    points.retain(|point| point.iter().all(|at| at.abs() < 0.96));
    let points = noisy(&points, 0.5 * shapes::spacing(sphere, 20_000), 1);
    let (context, mut options) = (Context::new(), Options::with_method(Method::RobustCocone));
    options.deep_angle = Some(PI / 4.0);
    let complex = Geometry::build(&context, &points[..], &options).unwrap().filter(&context, &options).unwrap();
    assert!(complex.outer_balls().iter().any(|ball| length(ball.center) < 0.2));
    let mesh = complex.extract(&context, &options).unwrap();
    assert_eq!(topology(&mesh), BALL);
    assert_near(volume(&mesh), 4.0 / 3.0 * PI, 0.05);
}

#[test]
fn robust_cocone_gives_the_skin_of_a_filled_solid() {
    let mesh = mesh_of(&lattice(11), Method::RobustCocone);
    assert_eq!(topology(&mesh), BALL);
    assert_near(volume(&mesh), 1000.0, 0.01);

    let mut random = Random(1);
    let in_box =
        (0..60_000).map(|_| random.in_unit_cube()).map(|[x, y, z]| [2.8 * x - 1.4, 2.8 * y - 1.4, 0.8 * z - 0.4]);
    let points: Vec<_> = in_box.filter(|&point| above_torus(point) < 0.0).collect();
    let mesh = mesh_of(&points, Method::RobustCocone);
    assert_eq!(topology(&mesh), RING);
    assert_near(volume(&mesh), 2.0 * PI * PI * 0.4 * 0.4, 0.1);
}

#[test]
fn inner_and_outer_balls_line_their_own_sides() {
    let spacing = shapes::spacing(torus, 10_000);
    let points = noisy(&random(torus, 10_000, 1), 0.3 * spacing, 1);
    let complex = filter(&Context::new(), &points, Method::RobustCocone);
    for (balls, side) in [(complex.inner_balls(), -1.0), (complex.outer_balls(), 1.0)] {
        for ball in balls {
            let across = ball.radius - side * above_torus(ball.center);
            assert!(across < 2.5 * spacing, "{ball:?} reaches {} spacings across the surface", across / spacing);
        }
        for ball in balls.iter().step_by(50) {
            let nearest = points.iter().map(|&point| length(sub(point, ball.center))).fold(f64::INFINITY, f64::min);
            assert_near(nearest, ball.radius, 1e-6);
        }
        for probe in grid(torus, 20, 10) {
            assert!(balls.iter().any(|ball| length(sub(probe, ball.center)) < ball.radius + spacing));
        }
    }
    let tight = filter(&Context::new(), &bowl(500), Method::TightCocone);
    assert!(tight.inner_balls().is_empty() && tight.outer_balls().is_empty());
}

#[test]
fn each_parameter_of_robust_cocone_thins_the_outer_balls() {
    let (context, points) = (Context::new(), noisy(&random(torus, 3000, 1), 0.02, 1));
    let geometry = Geometry::build(&context, &points[..], &Options::default()).unwrap();
    let count = |change: fn(&mut Options)| {
        let mut options = Options::with_method(Method::RobustCocone);
        change(&mut options);
        geometry.filter(&context, &options).unwrap().outer_balls().len()
    };
    let published = count(|_| {});
    assert!(count(|options| options.big_ball_ratio = Some(5.0)) < published);
    assert!(count(|options| options.big_ball_neighbor = Some(300)) < published);
    assert!(count(|options| options.deep_angle = Some(0.1)) < published);
}

#[test]
fn the_peeled_tetrahedra_fill_the_mesh() {
    let (context, options) = (Context::new(), Options::default());
    for method in SOLID_METHODS {
        for points in [even(torus, 2000, 1), noisy(&even(torus, 3000, 1), 0.015, 1)] {
            let mut complex = filter(&context, &points, method);
            let (all, unpeeled) = (complex.tetrahedra(&context).unwrap(), complex.extract(&context, &options).unwrap());
            complex.peel(&context).unwrap();
            let (left, mesh) = (complex.tetrahedra(&context).unwrap(), complex.extract(&context, &options).unwrap());
            assert!(left.len() < all.len() && unpeeled.faces() == mesh.faces());
            assert_eq!(complex.triangles(&context).unwrap().len(), mesh.faces().len());
            let size = |[a, b, c, d]: [Point; 4]| dot(sub(b, a), cross(sub(c, a), sub(d, a))).abs() / 6.0;
            let sizes = left.iter().map(|corners| size(corners.map(|corner| points[corner as usize])));
            assert_near(sizes.sum(), volume(&mesh), 1e-9);
        }
    }
}

#[test]
fn every_method_caps_a_tube_and_marks_just_the_caps() {
    let points = even(tube, 3000, 1);
    for &method in
        Method::ALL.iter().filter(|&method| !SOLID_METHODS.contains(method) && !CHOOSY_METHODS.contains(method))
    {
        let mesh = mesh_with(&points, &watertight(method));
        assert_eq!(topology(&mesh), BALL, "{method}");
        assert_near(volume(&mesh), 2.0 * PI, 0.03);
        let from_middle = |&vertex: &u32| (mesh.vertices()[vertex as usize][2] - 1.0).abs();
        assert!(caps(&mesh).as_flattened().iter().all(|vertex| from_middle(vertex) > 0.85), "{method}");
        assert_near(caps(&mesh).iter().map(|&face| normal(&mesh, face)[2].abs() / 2.0).sum(), 2.0 * PI, 0.05);
    }
}

#[test]
fn caps_span_their_own_rims_and_not_the_hull() {
    let mesh = mesh_with(&grid(tube, 61, 21), &watertight(Method::Auto));
    assert_eq!((topology(&mesh), mesh.cap_faces()), (BALL, 2 * 58));

    let mut points = even(torus, 5000, 1);
    points.retain(|&point| length(sub(point, [0.6, 0.0, 0.0])) > 0.25);
    let mesh = mesh_with(&points, &watertight(Method::Auto));
    assert_eq!(topology(&mesh), RING);
    assert_near(volume(&mesh), 2.0 * PI * PI * 0.4 * 0.4, 0.03);
}

#[test]
fn a_closed_mesh_is_left_as_it_is() {
    let points = random(torus, 4000, 1);
    let mesh = mesh_with(&points, &watertight(Method::Auto));
    assert_eq!((mesh.faces(), mesh.cap_faces()), (mesh_of(&points, Method::Auto).faces(), 0));
}

#[test]
fn caps_meet_the_points_that_denoising_moved() {
    let mesh = mesh_with(&noisy(&bowl(8000), 0.5 * shapes::spacing(sphere, 8000), 1), &watertight(Method::Auto));
    assert!(mesh.report().points_moved > 0);
    assert_eq!(topology(&mesh), BALL);
    assert_near(volume(&mesh), BOWL_VOLUME, 0.03);
}

#[test]
fn the_corners_of_a_box_give_the_box() {
    // The crust of these points is two tetrahedra, which are closed as they are.
    for &method in Method::ALL.iter().filter(|&&method| method != Method::Crust && !CHOOSY_METHODS.contains(&method)) {
        let mesh = mesh_with(&lattice(2), &watertight(method));
        assert_eq!(mesh.faces().len(), 12, "{method}");
        assert_near(volume(&mesh), 1.0, 1e-12);
    }
}

#[test]
fn points_with_no_inside_are_refused_with_a_remedy() {
    let tilted = grid(|u, v| [u, v, 0.3 * u + 0.7 * v], 20, 20);
    for points in [grid(square, 20, 20), tilted, vec![[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]] {
        for (options, remedy) in solid_options().iter().zip(["auto", "auto", "watertight off"]) {
            let error = refusal(&points, options);
            assert!(error.kind() == ErrorKind::NoVolume && error.to_string().contains(remedy), "{error}");
        }
    }
    for points in [noisy(&even(square, 3000, 1), 0.001, 1), even(mobius, 3000, 1)] {
        assert_eq!(refusal(&points, &watertight(Method::Auto)).kind(), ErrorKind::NoVolume);
    }
}

#[test]
fn two_skew_lines_are_refused_at_the_stated_limit() {
    let along = (0..50_000).map(|at| f64::from(at) / 50_000.0 - 0.5);
    let points: Vec<_> = along.flat_map(|at| [[at, 0.0, 0.0], [0.0, at, 1.0]]).collect();
    let error = refusal(&points, &Options::with_method(Method::TightCocone));
    assert!(error.kind() == ErrorKind::LimitExceeded && error.to_string().contains("100 for each point"), "{error}");
}

#[test]
fn any_cloud_with_a_volume_gives_a_valid_solid() {
    for seed in 0..120 {
        let (mut random, count) = (Random(seed), 8 + 3 * seed as usize);
        let points: Vec<_> = match seed % 4 {
            0 => (0..count).map(|_| random.in_unit_cube()).collect(),
            1 => (0..count).map(|_| random.in_unit_cube().map(|at| (at * 7.0).floor())).collect(),
            2 => noisy(&shapes::random(torus, count, seed), 0.05, seed),
            _ => shapes::random(mobius, count, seed),
        };
        for options in solid_options() {
            match reconstruct(&Context::new(), &points[..], &options) {
                Ok(mesh) => {
                    common::validity::assert_valid(&mesh);
                    assert!(mesh.report().watertight && volume(&mesh) > 0.0, "seed {seed}, {}", options.method);
                }
                Err(error) => {
                    assert!(options.watertight && error.kind() == ErrorKind::NoVolume, "seed {seed}: {error}")
                }
            }
        }
    }
}

#[test]
fn solids_are_the_same_at_any_thread_count_order_scale_and_shift() {
    let rough = shapes::on_binary_grid(&noisy(&random(sphere, 6000, 1), 0.02, 1));
    let sheet = shapes::on_binary_grid(&grid(shapes::saddle, 70, 70));
    for points in [rough, sheet] {
        let mut order: Vec<_> = (0..points.len() as u32).collect();
        Random(1).shuffle(&mut order);
        let shuffled: Vec<_> = order.iter().map(|&index| points[index as usize]).collect();
        let changed = moved(&shuffled, 1024.0, [4096.0, -65_536.0, 512.0]);
        for options in [&solid_options()[..2], &[watertight(Method::Peel)]].concat() {
            let [plain, other] = [(&points, 1), (&changed, 3)].map(|(points, threads)| {
                let context = Context::new();
                context.set_threads(threads);
                reconstruct(&context, &points[..], &options).unwrap()
            });
            assert!(triangles(&plain, |index| index) == triangles(&other, |index| order[index as usize]));
            assert_eq!(plain.cap_faces(), other.cap_faces());
        }
    }
}
