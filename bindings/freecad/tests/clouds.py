"""What the tests of the function and of the interface share."""

import unittest

import FreeCAD
import numpy as np
import Points


def sphere(count=2000):
    points = np.random.default_rng(1).normal(size=(count, 3))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


class DocumentTest(unittest.TestCase):
    def setUp(self):
        self.document = FreeCAD.newDocument()
        self.document.UndoMode = 1
        self.addCleanup(FreeCAD.closeDocument, self.document.Name)

    def add(self, points):
        cloud = self.document.addObject("Points::Feature", "Scan")
        cloud.Points = Points.Points(list(map(tuple, points.tolist())))
        return cloud

    def labels(self):
        return [feature.Label for feature in self.document.Objects]
