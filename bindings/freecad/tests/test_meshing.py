"""The function for macros. scripts/hosts/freecad runs this in freecadcmd."""

import math

import numpy as np
from clouds import DocumentTest, sphere
from FreeCAD import Placement, Rotation, Vector
from isopeel_freecad.meshing import mesh_points

import isopeel


def corners(feature):
    """The vertices of each face, in global coordinates."""
    vertices, faces = feature.Mesh.Topology
    return np.array(vertices)[np.array(faces)]


class Meshing(DocumentTest):
    def test_a_sphere_becomes_a_solid_that_faces_out(self):
        feature = mesh_points([self.add(sphere())])
        self.assertEqual((feature.TypeId, feature.Mesh.CountFacets), ("Mesh::Feature", 2 * 2000 - 4))
        self.assertTrue(feature.Mesh.isSolid())
        self.assertAlmostEqual(np.linalg.det(corners(feature)).sum() / 6, 4 / 3 * math.pi, delta=0.05)

    def test_the_placements_of_the_cloud_and_of_its_part_are_followed(self):
        cloud, part = self.add(sphere() * (1, 2, 3)), self.document.addObject("App::Part")
        part.addObject(cloud)
        cloud.Placement = Placement(Vector(10, 0, 0), Rotation(Vector(1, 0, 0), 90))
        part.Placement = Placement(Vector(0, 0, 5), Rotation(Vector(0, 0, 1), 90))
        radii = np.linalg.norm((corners(mesh_points([cloud])) - (0, 10, 5)) / (3, 1, 2), axis=2)
        np.testing.assert_allclose(radii, 1, atol=1e-5)

    def test_several_clouds_far_from_the_origin_are_one_and_keep_their_detail(self):
        points = sphere()
        top, bottom = self.add(points[points[:, 2] > 0]), self.add(points[points[:, 2] <= 0] - (3, 0, 0))
        top.Placement.Base, bottom.Placement.Base = Vector(5e8, 4e9, 0), Vector(5e8 + 3, 4e9, 0)
        feature = mesh_points([top, bottom])
        self.assertEqual((feature.Placement.Base, feature.Mesh.CountPoints), (top.Placement.Base, 2000))
        self.assertTrue(feature.Mesh.isSolid())

    def test_a_viewpoint_is_in_global_coordinates(self):
        cloud = self.add(sphere() * (1, 1, 0))
        cloud.Placement.Base = Vector(0, 0, 100)
        for height, up in ((50, -1), (150, 1)):
            self.assertAlmostEqual(mesh_points([cloud], viewpoint=(0, 0, height)).Mesh.Facets[0].Normal.z, up)

    def test_a_box_is_sharpened_within_a_budget(self):
        cloud = self.add(sphere(6000) / abs(sphere(6000)).max(axis=1, keepdims=True))
        mesh = mesh_points([cloud], sharpen=True, max_faces=12).Mesh
        self.assertEqual(mesh.CountFacets, 12)
        self.assertAlmostEqual(mesh.Volume, 8, delta=0.01)

    def test_it_is_one_undo_step(self):
        mesh_points([self.add(sphere())])
        self.assertEqual(self.document.UndoNames, ["Mesh points"])
        self.assertFalse(self.document.Scan.Visibility)
        self.document.undo()
        self.assertEqual(self.labels(), ["Scan"])
        self.assertTrue(self.document.Scan.Visibility)
        self.document.redo()
        self.assertEqual(self.document.Mesh.Mesh.CountPoints, 2000)

    def test_a_warning_reaches_the_macro(self):
        with self.assertWarnsRegex(isopeel.IsopeelWarning, "the terrain is jagged"):
            mesh_points([self.add(sphere())], method="terrain")

    def test_a_refusal_names_its_cause_and_changes_nothing(self):
        for points, cause in ((sphere() * (1, 1, 0), "enclose no volume"), (sphere(0), "needs three distinct")):
            with self.assertRaisesRegex(isopeel.Error, cause):
                mesh_points([self.add(points)], watertight=True)
        self.assertEqual((self.labels(), self.document.UndoCount), (["Scan", "Scan001"], 0))

    def test_only_points_objects_are_taken(self):
        for clouds in ([], [self.document.addObject("App::Part")]):
            with self.assertRaisesRegex(ValueError, "Points objects"):
                mesh_points(clouds)
