"""FreeCAD runs this as its interface starts. It gives the script no scope of its own, so the work is in a module."""

import FreeCADGui
from isopeel_freecad.workbench import IsopeelWorkbench

FreeCADGui.addWorkbench(IsopeelWorkbench())
