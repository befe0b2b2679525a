"""The workbench."""

from pathlib import Path

import FreeCADGui


class IsopeelWorkbench(FreeCADGui.Workbench):
    """Our command, between FreeCAD's own for reading points and for writing a mesh."""

    MenuText = "isopeel"
    ToolTip = "Turns a point cloud into a valid triangle mesh"
    Icon = str(Path(__file__).with_name("icon.svg"))

    def Initialize(self) -> None:
        """Runs on first use, so that the imports do not slow FreeCAD's start."""
        import MeshGui  # noqa: F401
        import PointsGui  # noqa: F401

        from .command import MeshPoints

        FreeCADGui.addCommand("Isopeel_MeshPoints", MeshPoints(self.Icon))
        commands = ["Points_Import", "Isopeel_MeshPoints", "Mesh_Export"]
        self.appendMenu(self.MenuText, commands)
        self.appendToolbar(self.MenuText, commands)

    def GetClassName(self) -> str:
        """Tells FreeCAD that this is written in Python."""
        return "Gui::PythonWorkbench"
