//! A texture as a PNG file, and the names of the files that carry it beside an OBJ file.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::mesh::Texture;
use crate::runtime::{Buffer, Task};

/// The name of the one material.
pub(super) const MATERIAL: &str = "scan";

/// The texture as a PNG file.
pub(super) fn png(task: Task, texture: &Texture) -> Result<Buffer<u8>> {
    let mut file = InMemory::new(task);
    let mut encode = || -> io::Result<Result<()>> {
        let mut encoder = png::Encoder::new(&mut file, texture.size(), texture.size());
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        let mut rows = writer.stream_writer()?;
        for row in texture.pixels().chunks(texture.size() as usize) {
            if let Err(cancelled) = task.check() {
                return Ok(Err(cancelled));
            }
            rows.write_all(row.as_flattened())?;
        }
        rows.finish()?;
        Ok(writer.finish().map(Ok)?)
    };
    let outcome = encode().unwrap_or_else(|error| Err(Error::new(ErrorKind::Internal, format!("PNG: {error}"))));
    let bytes = file.into_bytes()?;
    outcome.map(|()| bytes)
}

/// A file in a buffer, which keeps the reason why it could not grow.
pub(crate) struct InMemory {
    bytes: Buffer<u8>,
    refusal: Option<Error>,
}

impl InMemory {
    pub fn new(task: Task) -> Self {
        Self { bytes: task.buffer(), refusal: None }
    }

    pub fn into_bytes(self) -> Result<Buffer<u8>> {
        self.refusal.map_or(Ok(self.bytes), Err)
    }
}

impl Write for InMemory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.refusal = self.refusal.take().or_else(|| self.bytes.extend_from_slice(bytes).err());
        if self.refusal.is_some() { Err(io::ErrorKind::OutOfMemory.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The name, without its extension, of the files beside the OBJ file at `path`. OBJ has no way to quote a name, so
/// whatever a reader could take for more than a letter is replaced.
pub(super) fn stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_plain = |(at, letter): (usize, char)| letter.is_alphanumeric() || at > 0 && "-.".contains(letter);
    stem.char_indices().map(|letter| if is_plain(letter) { letter.1 } else { '_' }).collect()
}

/// Where the material and the image of a textured OBJ file at `path` go: beside it, as `.mtl` and `.png`.
pub fn companion_paths(path: &Path) -> [PathBuf; 2] {
    ["mtl", "png"].map(|extension| path.with_file_name(format!("{}.{extension}", stem(path))))
}

/// The MTL file.
pub(super) fn material(path: &Path) -> String {
    format!("newmtl {MATERIAL}\nKd 1 1 1\nKs 0 0 0\nmap_Kd {}.png\n", stem(path))
}
