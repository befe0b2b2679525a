//! Clouds that do not fit in memory.
