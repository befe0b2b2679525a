"""Installs the packed add-on that ISOPEEL_ADDON names, and tests it. scripts/hosts/blender runs this in Blender."""

import contextlib
import io
import math
import os
import sys
import unittest

import bpy
import numpy as np

import bmesh  # isort: skip (it exists only once bpy is loaded)

IS_EXTENSION = bpy.app.version >= (4, 2)
MODULE = "bl_ext.user_default.isopeel" if IS_EXTENSION else "isopeel_blender"
RED, BLUE, WHITE = (200, 30, 10, 255), (10, 30, 200, 128), (255, 255, 255, 255)


def setUpModule():
    archive = os.environ["ISOPEEL_ADDON"]
    if IS_EXTENSION:
        bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
    else:
        bpy.ops.preferences.addon_install(filepath=archive)
        bpy.ops.preferences.addon_enable(module=MODULE)


def add(points, name="Scan"):
    """A selected, active object with vertices only."""
    source = bpy.data.objects.new(name, bpy.data.meshes.new(name))
    source.data.from_pydata(points.tolist(), [], [])
    return link(source)


def link(source):
    bpy.context.collection.objects.link(source)
    source.select_set(True)
    bpy.context.view_layer.objects.active = source
    return source


def as_point_cloud(source):
    """Replaces the object. Before 4.5, only geometry nodes make a point cloud."""
    tree = bpy.data.node_groups.new("Points", "GeometryNodeTree")
    if hasattr(tree, "interface"):
        for side in ("INPUT", "OUTPUT"):
            tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    else:
        for sockets in (tree.inputs, tree.outputs):
            sockets.new("NodeSocketGeometry", "Geometry")
    first, middle, last = map(tree.nodes.new, ("NodeGroupInput", "GeometryNodeMeshToPoints", "NodeGroupOutput"))
    tree.links.new(first.outputs[0], middle.inputs[0])
    tree.links.new(middle.outputs[0], last.inputs[0])
    source.modifiers.new("Points", "NODES").node_group = tree
    instances = bpy.context.evaluated_depsgraph_get().object_instances
    data = next(instance.object.data.copy() for instance in instances if instance.object.type == "POINTCLOUD")
    bpy.data.objects.remove(source)
    return link(bpy.data.objects.new("Cloud", data))


def paint(source, color, kind="BYTE_COLOR", domain="POINT"):
    for item in source.data.color_attributes.new("Paint", kind, domain).data:
        item.color_srgb = [channel / 255 for channel in color]


def sphere(count=2000):
    points = np.random.default_rng(1).normal(size=(count, 3))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def mesh_points(**options):
    bpy.context.view_layer.update()
    assert bpy.ops.isopeel.mesh_points(**options) == {"FINISHED"}
    bpy.context.view_layer.update()
    return bpy.context.active_object


def in_world(source):
    return np.array([source.matrix_world @ vertex.co for vertex in source.data.vertices])


def volume(result):
    """In the world. It is negative if the faces look inward."""
    solid = bmesh.new()
    solid.from_mesh(result.data)
    solid.transform(result.matrix_world)
    assert all(edge.is_contiguous for edge in solid.edges)
    return solid.calc_volume(signed=True)


def colors(result):
    return [tuple(round(255 * part) for part in item.color_srgb) for item in result.data.color_attributes[0].data]


class AddOn(unittest.TestCase):
    def setUp(self):
        if bpy.context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        bpy.data.batch_remove(bpy.data.objects)
        bpy.context.view_layer.update()

    def test_a_sphere_becomes_a_new_closed_mesh_that_alone_is_selected(self):
        source = add(sphere())
        result = mesh_points()
        self.assertEqual((len(source.data.polygons), len(result.data.polygons)), (0, 2 * 2000 - 4))
        self.assertEqual(bpy.context.selected_objects, [result])
        self.assertTrue(source.hide_get())
        self.assertFalse(result.data.validate())
        self.assertFalse(result.data.polygons[0].use_smooth)
        self.assertEqual(len(result.data.color_attributes), 0)

    def test_a_mirrored_and_stretched_cloud_is_meshed_where_it_is_seen_and_faces_out(self):
        source = add(sphere())
        source.location, source.rotation_euler, source.scale = (5, 6, 7), (0.3, 0.5, 0.7), (-1, 2, 1.5)
        result = mesh_points()
        gaps = np.linalg.norm(in_world(result)[:, None] - in_world(source), axis=2).min(axis=1)
        self.assertLess(gaps.max(), 1e-5)
        self.assertAlmostEqual(volume(result), 4 * math.pi, delta=0.15)

    def test_a_cloud_that_is_moved_far_away_keeps_its_detail(self):
        source = add(sphere())
        source.location = (5e5, 4e6, 0)
        result = mesh_points()
        self.assertEqual(result.location, source.location)
        self.assertEqual(*({vertex.co[:] for vertex in it.data.vertices} for it in (source, result)))

    def test_several_objects_are_one_cloud_and_keep_their_colors(self):
        points = sphere()
        paint(add(points[points[:, 2] > 0.3]), RED)
        add(points[abs(points[:, 2]) <= 0.3] - (3, 0, 0)).location.x = 3
        paint(add(points[points[:, 2] < -0.3]), BLUE, "FLOAT_COLOR")
        link(bpy.data.objects.new("Empty", None))
        result = mesh_points()
        self.assertAlmostEqual(volume(result), 4 / 3 * math.pi, delta=0.05)
        self.assertEqual(
            colors(result), [RED if z > 0.3 else BLUE if z < -0.3 else WHITE for *_, z in in_world(result)]
        )
        self.assertEqual(result.data.color_attributes.active_color.name, "Color")

    def test_the_colors_of_face_corners_are_carried_over(self):
        bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=4)
        paint(bpy.context.active_object, RED, domain="CORNER")
        self.assertEqual(set(colors(mesh_points())), {RED})

    def test_a_point_cloud_object_is_meshed_with_its_colors(self):
        source = add(sphere())
        paint(source, RED, "FLOAT_COLOR")
        as_point_cloud(source)
        self.assertEqual(colors(mesh_points()), [RED] * 2000)

    def test_edit_mode_takes_the_selected_vertices(self):
        source = add(np.concatenate([sphere(), sphere(500) + 5]))
        paint(source, RED)
        bpy.ops.object.mode_set(mode="EDIT")
        for vertex in bmesh.from_edit_mesh(source.data).verts:
            vertex.select = vertex.co.x > 2
        self.assertEqual(colors(mesh_points()), [RED] * 500)

    @unittest.skipIf(bpy.app.version < (4, 5), "point clouds cannot be edited")
    def test_edit_mode_takes_the_selected_points_of_a_point_cloud(self):
        source = as_point_cloud(add(np.concatenate([sphere(), sphere(500) + 5])))
        source.data.attributes.new(".selection", "BOOLEAN", "POINT").data.foreach_set("value", np.arange(2500) >= 2000)
        bpy.ops.object.mode_set(mode="EDIT")
        self.assertEqual(len(mesh_points().data.vertices), 500)

    def test_a_bowl_is_closed_with_a_round_cap(self):
        add(sphere()[sphere()[:, 2] < 0.7])
        self.assertGreater(in_world(mesh_points(watertight=True, smooth_caps=True))[:, 2].max(), 0.9)

    def test_a_box_is_sharpened_within_a_budget(self):
        add(sphere(6000) / abs(sphere(6000)).max(axis=1, keepdims=True))
        result = mesh_points(sharpen=True, max_faces=12)
        self.assertEqual(len(result.data.polygons), 12)
        self.assertAlmostEqual(volume(result), 8, delta=0.01)
        self.assertEqual(sum(edge.use_edge_sharp for edge in result.data.edges), 12)

    def test_thinning_is_in_the_units_of_the_world(self):
        add(sphere()).scale = (10, 10, 10)
        result = mesh_points(thin=2)
        vertices = in_world(result)
        lengths = [math.dist(*vertices[list(edge.vertices)]) for edge in result.data.edges]
        self.assertAlmostEqual(min(lengths), 2, delta=0.1)

    def test_one_undo_removes_the_mesh(self):
        add(sphere())
        bpy.ops.ed.undo_push()
        # The second argument has a script's call push its undo step, as a user's does.
        bpy.ops.isopeel.mesh_points("EXEC_DEFAULT", True)
        self.assertEqual(bpy.data.objects.keys(), ["Scan", "Scan Mesh"])
        bpy.ops.ed.undo()
        self.assertEqual([source.name for source in bpy.context.visible_objects], ["Scan"])

    def test_a_warning_is_reported_each_time(self):
        for _ in range(2):
            self.setUp()
            add(sphere())
            with contextlib.redirect_stdout(io.StringIO()) as reports:
                mesh_points(method="terrain")
            self.assertIn("Warning: the terrain is jagged", reports.getvalue())

    def test_a_refusal_names_its_cause_and_changes_nothing(self):
        add(sphere() * (1, 1, 0))
        bpy.ops.object.mode_set(mode="EDIT")
        for action, cause in (("SELECT", "enclose no volume"), ("DESELECT", "needs three distinct")):
            bpy.ops.mesh.select_all(action=action)
            with self.assertRaisesRegex(RuntimeError, f"^Error: [^\n]*{cause}"):
                mesh_points(watertight=True)
            self.assertEqual((bpy.context.mode, bpy.data.objects.keys()), ("EDIT_MESH", ["Scan"]))

    def test_an_empty_selection_disables_the_operator(self):
        add(sphere()).select_set(False)
        with self.assertRaisesRegex(RuntimeError, "Select a mesh or a point cloud"):
            mesh_points()

    def test_the_menu_entry_comes_and_goes_with_the_add_on(self):
        def entries():
            return sum(draw.__module__ == MODULE for draw in bpy.types.VIEW3D_MT_object.draw._draw_funcs)

        bpy.ops.preferences.addon_disable(module=MODULE)
        self.assertEqual(entries(), 0)
        bpy.ops.preferences.addon_enable(module=MODULE)
        self.assertEqual(entries(), 1)


unittest.main(argv=sys.argv[:1])
