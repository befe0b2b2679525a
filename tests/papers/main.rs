//! The published methods, and what the Voronoi diagram tells of each point.

#[path = "../common/mod.rs"]
mod common;

mod analysis;
mod any_cloud;
mod balls;
mod cocone;
mod crust;
mod curves;
mod definitions;
mod peel;
mod promises;
mod theorems;

use std::collections::BTreeSet;

use common::Point;
use isopeel::{Analysis, Complex, Context, Error, Geometry, Method, Options, reconstruct};

const METHODS: [Method; 4] = [Method::Peel, Method::AdaptivePeel, Method::Cocone, Method::Crust];

fn options(method: Method, change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::with_method(method);
    change(&mut options);
    options
}

fn geometry(points: &[Point]) -> Geometry {
    Geometry::build(&Context::new(), points, &Options::default()).unwrap()
}

fn filtered(points: &[Point], options: &Options) -> Complex {
    geometry(points).filter(&Context::new(), options).unwrap()
}

fn analyzed(points: &[Point]) -> Analysis {
    geometry(points).analyze(&Context::new(), &Options::default()).unwrap()
}

fn refusal(points: &[Point], options: &Options) -> Error {
    reconstruct(&Context::new(), points, options).expect_err("the cloud is refused")
}

/// The same simplices, whatever their order and winding.
fn unordered<const N: usize>(simplices: impl IntoIterator<Item = [u32; N]>) -> BTreeSet<[u32; N]> {
    let sorted = |mut simplex: [u32; N]| {
        simplex.sort_unstable();
        simplex
    };
    simplices.into_iter().map(sorted).collect()
}

fn candidates(complex: &Complex) -> BTreeSet<[u32; 3]> {
    unordered(complex.triangles(&Context::new()).unwrap())
}
