"""The FreeCAD add-on. Macros call `isopeel_freecad.meshing.mesh_points`."""
