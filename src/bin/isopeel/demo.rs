//! The points that `--demo` meshes.

use std::f64::consts::TAU;
use std::fmt::Write;

const AROUND: u32 = 400;
const ACROSS: u32 = 45;
const HALF_WIDTH: f64 = 0.35;

/// A Möbius band about the unit circle, as an XYZ file. Every other row across it is shifted by half a
/// step, so that the points form no squares.
pub fn mobius_band() -> String {
    let mut text = String::new();
    for across in 0..ACROSS {
        let offset = HALF_WIDTH * (2.0 * f64::from(across) / f64::from(ACROSS - 1) - 1.0);
        for around in 0..AROUND {
            let turn = TAU * (f64::from(around) + 0.5 * f64::from(across % 2)) / f64::from(AROUND);
            let (radius, z) = (1.0 + offset * (turn / 2.0).cos(), offset * (turn / 2.0).sin());
            // Writing to a string cannot fail.
            let _ = writeln!(text, "{:.9} {:.9} {z:.9}", radius * turn.cos(), radius * turn.sin());
        }
    }
    text
}
