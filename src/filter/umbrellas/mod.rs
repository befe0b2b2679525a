//! Umbrellas.
