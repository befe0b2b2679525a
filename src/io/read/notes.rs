//! What the files of one cloud tell beside their points.

use super::crs::Crs;
use crate::io::message::quoted;

#[derive(Debug, Default)]
pub(crate) struct Notes {
    pub warnings: Vec<String>,
    /// The first system that a file named.
    first: Option<Crs>,
    /// Its name, until a file names another.
    crs: Option<String>,
}

impl Notes {
    pub fn crs(&self) -> Option<&str> {
        self.crs.as_deref()
    }

    /// Takes the next file's system, and gives a warning if it is the first to differ.
    pub(super) fn add_crs(&mut self, crs: Crs) -> Option<String> {
        let Some(first) = &self.first else {
            (self.crs, self.first) = (Some(crs.name()), Some(crs));
            return None;
        };
        let earlier = self.crs.take_if(|_| !first.agrees_with(&crs))?;
        let [own, earlier] = [crs.name(), earlier].map(|name| quoted(name.as_bytes()));
        Some(format!("its coordinate system is {own}, and an earlier file's is {earlier}: bring them into one first"))
    }
}
