//! Big balls.
