//! Circumspheres.
