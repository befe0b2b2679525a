"""Runs the tests that suit this FreeCAD, and says if they passed: its exit status is 0 even after an exception."""

import os
import sys
import unittest

import FreeCAD

sys.path.append(os.path.dirname(__file__))
tests = unittest.defaultTestLoader.loadTestsFromName("test_interface" if FreeCAD.GuiUp else "test_meshing")
# The interface takes the usual streams for its report view.
print("FreeCAD", ".".join(FreeCAD.Version()[:3]), file=sys.__stderr__)
if unittest.TextTestRunner(sys.__stderr__).run(tests).wasSuccessful() and tests.countTestCases():
    print("The tests passed", file=sys.__stdout__, flush=True)
# The interface would stay open.
os._exit(0)
