//! Binary STL: each face on its own, in 32-bit coordinates.

use super::encoder::{Append, Encoder};
use super::rounding::{Spoilt, fits};
use super::source::MeshSource;
use crate::error::Result;
use crate::geometry::Point;
use crate::io::message::past_limit;

/// Returns a warning if rounding spoils the mesh.
pub(super) fn write(encoder: &mut Encoder, mesh: &dyn MeshSource) -> Result<Option<String>> {
    let faces = mesh.outline().faces;
    let count = u32::try_from(faces).map_err(|_| past_limit(format!("STL cannot count {faces} faces; write PLY")))?;
    // A header that started with "solid" would pass for text.
    encoder.bytes(format!("{:80}", "Binary STL from isopeel"))?;
    encoder.bytes(count.to_le_bytes())?;
    let spoilt = Spoilt::default();
    encoder.rows(faces, |range, bytes| {
        let faces = mesh.corners(range)?;
        if !faces.as_flattened().iter().all(fits) {
            return Err(past_limit("the coordinates are too large for STL's 32 bits; write PLY"));
        }
        spoilt.count(&faces, [0.0; 3]);
        for corners in faces {
            let [a, b, c] = corners.map(Point::from);
            let normal = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_else(Point::zeros);
            for vector in [normal, a, b, c] {
                bytes.floats(vector.cast::<f32>().as_slice());
            }
            bytes.extend_from_slice(&[0; 2]);
        }
        Ok(())
    })?;
    Ok(spoilt.warning("STL", faces, "PLY and OBJ keep every digit, and GLB keeps map coordinates"))
}
