//! The image on a mesh.

use crate::runtime::Buffer;

/// A square image, and where each face lies in it.
#[derive(Debug)]
pub struct Texture {
    pub(crate) size: u32,
    pub(crate) pixels: Buffer<[u8; 3]>,
    pub(crate) coordinates: Buffer<[[f32; 2]; 3]>,
}

impl Texture {
    /// The texels along a side.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// Red, green and blue in the color space of the points, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 3]] {
        &self.pixels
    }

    /// For each corner of each face, its place in the image: from 0 to 1, rightward and downward, as in glTF.
    pub fn coordinates(&self) -> &[[[f32; 2]; 3]] {
        &self.coordinates
    }
}
