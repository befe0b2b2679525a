//! The result of a reconstruction, and its report.

mod adopt;
mod arrays;
mod assemble;
mod check;
mod closing;
mod colors;
mod diagnosis;
mod extract;
mod fates;
mod guesswork;
mod parts;
mod report;
mod sides;
mod standing;
mod texture;
mod vertices;
mod warnings;
mod wedges;

#[cfg(feature = "finish")]
pub(crate) use adopt::renumber;
pub use arrays::Mesh;
#[cfg(feature = "io")]
pub(crate) use colors::{mean_color, require_colors};
pub use report::Report;
#[cfg(feature = "finish")]
pub(crate) use sides::{FaceSide, Sides};
pub use texture::Texture;
pub use warnings::{Warning, WarningKind};
pub use wedges::Wedges;
