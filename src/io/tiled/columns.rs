//! A mesh's arrays in scratch files, from which the writers take ranges.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use super::scratch::Scratch;
use crate::error::Result;
use crate::io::write::{MeshSource, Outline};
use crate::runtime::{Task, ranges};

/// The arrays that a file needs, and no others.
pub(super) struct Columns {
    pub outline: Outline,
    pub crs: Option<String>,
    pub positions: Column,
    pub colors: Column,
    pub normals: Column,
    pub faces: Column,
    /// Three positions for each face.
    pub corners: Column,
}

/// Rows of three numbers.
pub(super) struct Column(Scratch);

impl Column {
    pub fn new(folder: &Path) -> Result<Self> {
        Scratch::new(folder).map(Self)
    }

    /// Appends `row(0)`, `row(1)` and so on.
    pub fn extend<const N: usize>(
        &mut self,
        task: Task,
        len: usize,
        row: impl Fn(usize) -> [[u8; N]; 3],
    ) -> Result<()> {
        let mut block = Vec::new();
        for rows in ranges(len, 1 << 15) {
            task.check()?;
            block.resize(rows.len(), [[0; N]; 3]);
            block.iter_mut().zip(rows).for_each(|(bytes, at)| *bytes = row(at));
            self.0.append(block.as_flattened().as_flattened())?;
        }
        Ok(())
    }

    fn rows<T, const N: usize>(&self, rows: Range<usize>, number: impl Fn([u8; N]) -> T) -> Result<Vec<[T; 3]>> {
        let mut bytes = vec![[[0; N]; 3]; rows.len()];
        self.0.read(rows.start as u64 * 3 * N as u64, bytes.as_flattened_mut().as_flattened_mut())?;
        Ok(bytes.into_iter().map(|row| row.map(&number)).collect())
    }
}

impl MeshSource for Columns {
    fn outline(&self) -> Outline {
        self.outline
    }

    fn crs(&self) -> Option<&str> {
        self.crs.as_deref()
    }

    fn positions(&self, vertices: Range<usize>) -> Result<Cow<'_, [[f64; 3]]>> {
        self.positions.rows(vertices, f64::from_ne_bytes).map(Cow::from)
    }

    fn colors(&self, vertices: Range<usize>) -> Result<Cow<'_, [[u8; 3]]>> {
        self.colors.rows(vertices, u8::from_ne_bytes).map(Cow::from)
    }

    fn normals(&self, vertices: Range<usize>) -> Result<Cow<'_, [[f32; 3]]>> {
        self.normals.rows(vertices, f32::from_ne_bytes).map(Cow::from)
    }

    fn faces(&self, faces: Range<usize>) -> Result<Cow<'_, [[u32; 3]]>> {
        self.faces.rows(faces, u32::from_ne_bytes).map(Cow::from)
    }

    fn corners(&self, faces: Range<usize>) -> Result<Vec<[[f64; 3]; 3]>> {
        Ok(self.corners.rows(3 * faces.start..3 * faces.end, f64::from_ne_bytes)?.as_chunks().0.to_vec())
    }
}
