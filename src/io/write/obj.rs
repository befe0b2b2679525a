//! Wavefront OBJ, with colors after the positions as MeshLab and Blender read them.

use super::comment;
use super::encoder::{Append, Encoder};
use super::source::MeshSource;
use crate::error::Result;

pub(super) fn write(encoder: &mut Encoder, mesh: &dyn MeshSource) -> Result<()> {
    let outline = mesh.outline();
    encoder.bytes(comment::lines("#", mesh.crs()))?;
    encoder.rows(outline.vertices, |range, text| {
        let normals = outline.has_normals.then(|| mesh.normals(range.clone())).transpose()?;
        let colors = outline.has_colors.then(|| mesh.colors(range.clone())).transpose()?;
        for (row, &position) in mesh.positions(range)?.iter().enumerate() {
            text.extend_from_slice(b"v ");
            text.decimals(position);
            if let Some(colors) = &colors {
                text.push(b' ');
                text.decimals(colors[row].map(fraction));
            }
            if let Some(normals) = &normals {
                text.extend_from_slice(b"\nvn ");
                text.decimals(normals[row]);
            }
            text.push(b'\n');
        }
        Ok(())
    })?;
    encoder.rows(outline.faces, |range, text| {
        for face in &*mesh.faces(range)? {
            text.push(b'f');
            for vertex in face.map(|vertex| u64::from(vertex) + 1) {
                text.push(b' ');
                text.integer(vertex);
                if outline.has_normals {
                    text.extend_from_slice(b"//");
                    text.integer(vertex);
                }
            }
            text.push(b'\n');
        }
        Ok(())
    })
}

/// A color value from 0 to 1, rounded up to four places so that truncating gives the byte back too.
fn fraction(value: u8) -> f64 {
    f64::from((u32::from(value) * 10_000).div_ceil(255)) / 10_000.0
}
