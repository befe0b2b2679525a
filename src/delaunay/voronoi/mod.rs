//! Voronoi vertices, poles, cocones and boundary detection.
