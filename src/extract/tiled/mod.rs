//! Extraction in tiles.
