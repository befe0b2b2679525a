//! Manifold selection.
