//! Steps from a mesh to a mesh that a CAD tool or an engine can use: creases, smooth caps, fewer faces, a texture.
//!
//! Each takes a valid [`Draft`](draft::Draft) and leaves one. New vertices are rounded to the mesh's precision first,
//! and then every face that changed is tested exactly for crossings. Start at `steps.rs`.

mod caps;
mod draft;
mod face_index;
mod options;
mod quadric;
mod revision;
mod sharpen;
mod simplify;
mod stars;
mod steps;
mod texture;
mod triangle;

pub use options::FinishOptions;
