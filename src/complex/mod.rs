//! Candidate triangles and tetrahedra, with their incidences.
