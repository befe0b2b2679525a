"""The operator."""

# Blender declares a property by a call in the place of its type.
# mypy: disable-error-code="valid-type"

import warnings
from typing import get_args

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty

import isopeel

from .convert import Points, gather_points, to_blender


def _sources(context: bpy.types.Context) -> list[bpy.types.Object]:
    """The objects that have points to offer, with the active one first."""
    chosen = context.selected_objects if context.mode == "OBJECT" else context.objects_in_mode
    sources = [source for source in chosen if source.type in ("MESH", "POINTCLOUD")]
    return sorted(sources, key=lambda source: source != context.active_object)


class ISOPEEL_OT_mesh_points(bpy.types.Operator):
    """Make a triangle mesh from the selected points"""

    bl_idname = "isopeel.mesh_points"
    bl_label = "Mesh Points"
    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    method: EnumProperty(
        name="Method",
        description="The way to reconstruct. Auto is the fastest, and the one for real scans",
        items=[(method, method.replace("-", " ").title(), "") for method in get_args(isopeel.Method)],
    )
    thin: FloatProperty(
        name="Thin",
        description="Drop points until no two are closer than this. 0 keeps all",
        min=0,
        precision=4,
        unit="LENGTH",
    )
    watertight: BoolProperty(name="Watertight", description="Close the mesh into a solid")
    smooth_caps: BoolProperty(
        name="Smooth Caps", description="Make the faces that close a watertight mesh continue the surface around them"
    )
    sharpen: BoolProperty(name="Sharpen", description="Rebuild the creases and corners that no point lies on")
    max_faces: IntProperty(
        name="Max Faces", description="Simplify until at most this many faces are left. 0 keeps all", min=0
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        """Whether there is anything to mesh."""
        cls.poll_message_set("Select a mesh or a point cloud, in Object Mode or Edit Mode")
        return (context.mode == "OBJECT" or context.mode.startswith("EDIT")) and bool(_sources(context))

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        """Asks for the options first, since a refusal leaves no redo panel to change them in."""
        return set(context.window_manager.invoke_props_dialog(self))

    def execute(self, context: bpy.types.Context) -> set[str]:
        """Adds the mesh as a new object, selects it alone, and hides the points, which would cover it."""
        sources, editing = _sources(context), context.mode != "OBJECT"
        if editing:
            # Edits reach an object's data only now, and an undo step of Edit Mode would not hold the new object.
            bpy.ops.object.mode_set(mode="OBJECT")
        origin = sources[0].matrix_world.to_translation()
        points = gather_points(sources, origin, only_selected=editing)
        try:
            mesh = self._mesh(points)
        except isopeel.Error as error:
            if editing:
                bpy.ops.object.mode_set(mode="EDIT")
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}

        name = f"{sources[0].name} Mesh"
        result = bpy.data.objects.new(name, to_blender(name, mesh, points))
        result.location = origin
        context.collection.objects.link(result)
        bpy.ops.object.select_all(action="DESELECT")
        for source in sources:
            source.hide_set(True)
        result.select_set(True)
        context.view_layer.objects.active = result
        return {"FINISHED"}

    def _mesh(self, points: Points) -> isopeel.Mesh:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", isopeel.IsopeelWarning)
            mesh = isopeel.reconstruct(
                points.positions, method=self.method, thin=self.thin or None, watertight=self.watertight
            )
            if self.sharpen or self.smooth_caps or self.max_faces:
                mesh = mesh.finish(sharpen=self.sharpen, smooth_caps=self.smooth_caps, max_faces=self.max_faces or None)
        for warning in caught:
            self.report({"WARNING"}, str(warning.message))
        return mesh
