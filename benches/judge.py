"""Decides whether a mesh solves a case. docs/quality.md states the rules."""

from dataclasses import dataclass

import igl
import numpy as np
from entrants import cgal
from scipy.spatial import cKDTree
from shapes import Surface
from topology import Topology, topology

PROBES = 40_000


@dataclass
class Case:
    points: np.ndarray
    truth: Surface | None = None  # None for a raw scan
    slack: float = 1.0  # multiplies the distance tolerance where the sample is sparse in places


@dataclass
class Verdict:
    invalid: list[str]  # what makes the mesh unusable
    wrong: list[str]  # how it differs from the sampled surface

    @property
    def solved(self) -> bool:
        return not self.invalid and not self.wrong


def distances(points: np.ndarray, surface: Surface) -> np.ndarray:
    origin = surface.vertices[0]
    return np.sqrt(igl.point_mesh_squared_distance(points - origin, surface.vertices - origin, surface.faces)[0])


def defects(mesh: Surface, shape: Topology) -> list[str]:
    counts = {
        "repeated faces": shape.bad_faces,
        "non-manifold edges": shape.bad_edges,
        "non-manifold vertices": shape.bad_vertices,
        "flipped edges": shape.flipped_edges if shape.orientable else 0,
        "crossings": int(cgal("crossings", mesh.vertices, mesh.faces)[0][0]),
    }
    return [f"{count} {name}" for name, count in counts.items() if count]


def against_truth(case: Case, truth: Surface, mesh: Surface, shape: Topology, rng: np.random.Generator) -> list[str]:
    wrong = []
    wanted = topology(truth.faces)
    if shape.kind() != wanted.kind():
        wrong.append(f"(parts, euler, rims, orientable) {shape.kind()} for {wanted.kind()}")
    tolerance = case.slack * truth.spacing(len(case.points))
    if (near := np.mean(distances(mesh.random(PROBES, rng), truth) <= tolerance)) < 0.995:
        wrong.append(f"{1 - near:.1%} invented")
    if (near := np.mean(distances(truth.random(PROBES, rng), mesh) <= tolerance)) < 0.995:
        wrong.append(f"{1 - near:.1%} missing")
    if not 0.93 <= (ratio := mesh.areas().sum() / truth.areas().sum()) <= 1.05:
        wrong.append(f"area x{ratio:.2f}")
    return wrong


def against_scan(case: Case, mesh: Surface, shape: Topology, rng: np.random.Generator) -> list[str]:
    wrong = []
    points = np.unique(case.points, axis=0)
    tree = cKDTree(points)
    reach = tree.query(points, 13)[0][:, -1]  # distance to the twelfth neighbor
    if (covered := np.mean(distances(points, mesh) <= reach / 2)) < 0.95:
        wrong.append(f"{1 - covered:.1%} of points uncovered")
    gap, nearest = tree.query(mesh.random(PROBES, rng))
    if (invented := np.mean(gap > reach[nearest])) > 0.01:
        wrong.append(f"{invented:.1%} invented")
    if shape.pinholes > 1 + len(points) / 2000:
        wrong.append(f"{shape.pinholes} pinholes or crumbs")
    if not shape.orientable:
        wrong.append("not orientable")
    return wrong


def broken_promises(case: Case, vertices: np.ndarray, faces: np.ndarray, clean: bool) -> list[str]:
    if len(faces) == 0:
        return []
    broken = []
    if topology(faces).boundaries == 0 and np.linalg.det((vertices - vertices[0])[faces]).sum() <= 0:
        broken.append("faces inward")
    if clean and (moved := np.count_nonzero(cKDTree(case.points).query(vertices)[0])):
        broken.append(f"{moved} clean points moved")
    return broken


def judge(case: Case, vertices: np.ndarray, faces: np.ndarray) -> Verdict:
    if len(faces) == 0:
        return Verdict(["no faces"], [])
    mesh, rng = Surface(np.asarray(vertices, float), np.asarray(faces, np.int64)), np.random.default_rng(0)
    shape = topology(mesh.faces)
    if case.truth:
        return Verdict(defects(mesh, shape), against_truth(case, case.truth, mesh, shape, rng))
    return Verdict(defects(mesh, shape), against_scan(case, mesh, shape, rng))
