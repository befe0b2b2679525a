//! Closing a mesh.
