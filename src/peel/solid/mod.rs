//! Watertight peeling.
