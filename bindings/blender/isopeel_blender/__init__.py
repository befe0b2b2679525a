"""The Blender add-on: one operator, and its entries in the menus."""

import sys
from pathlib import Path

import bpy

# Blender installs an extension's wheel. A plain add-on has to find the unpacked copy by itself.
if not __name__.startswith("bl_ext."):
    sys.path.append(str(Path(__file__).with_name("unpacked")))

from .mesh_points import ISOPEEL_OT_mesh_points

# What Blender before 4.2 reads in place of the manifest. scripts/packing/addons.py fills in the version.
bl_info = {
    "name": "isopeel",
    "description": "Turns a point cloud into a valid triangle mesh",
    "author": "The isopeel authors",
    "version": (0, 0, 0),
    "blender": (3, 4, 0),
    "location": "3D Viewport > Object > Mesh Points",
    "category": "Mesh",
}

# Older versions cannot edit a point cloud, and lack its menu.
_MENU_NAMES = ("VIEW3D_MT_object", "VIEW3D_MT_edit_mesh", "VIEW3D_MT_edit_pointcloud")
_MENUS = [getattr(bpy.types, name) for name in _MENU_NAMES if hasattr(bpy.types, name)]


def _draw_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    menu.layout.separator()
    # The entries above may have left a setting that skips the dialog.
    menu.layout.operator_context = "INVOKE_DEFAULT"
    menu.layout.operator(ISOPEEL_OT_mesh_points.bl_idname, text="Mesh Points...")


def register() -> None:
    """Blender calls this when the add-on is enabled."""
    bpy.utils.register_class(ISOPEEL_OT_mesh_points)
    for menu in _MENUS:
        menu.append(_draw_entry)


def unregister() -> None:
    """Undoes `register`."""
    for menu in _MENUS:
        menu.remove(_draw_entry)
    bpy.utils.unregister_class(ISOPEEL_OT_mesh_points)
