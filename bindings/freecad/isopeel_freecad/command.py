"""The command, and its dialog."""

import warnings
from typing import get_args

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

import isopeel

from .meshing import is_cloud, mesh_points

_TITLE = "Mesh points"


def _selected_clouds() -> list[FreeCAD.DocumentObject]:
    return list(filter(is_cloud, FreeCADGui.Selection.getSelection()))


class MeshPoints:
    """The command. It keeps its dialog, and so the options, from one use to the next."""

    def __init__(self, icon: str) -> None:
        self._icon = icon
        self._dialog = Dialog(FreeCADGui.getMainWindow())

    def GetResources(self) -> dict[str, str]:
        """How the command looks."""
        tip = "Make a triangle mesh from the selected points"
        return {"MenuText": f"{_TITLE}...", "ToolTip": tip, "Pixmap": self._icon}

    def IsActive(self) -> bool:
        """Whether there is anything to mesh."""
        return bool(_selected_clouds())

    def Activated(self) -> None:
        """Opens the dialog."""
        self._dialog.open()


class Dialog(QtGui.QDialog):
    """Asks for the options, and meshes the selection. After a refusal it stays open for another try."""

    def __init__(self, parent: QtGui.QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_TITLE)
        self.setLayout(QtGui.QFormLayout())
        self._method = self._add("Method", QtGui.QComboBox(), "auto is the fastest, and the one for real scans")
        self._method.addItems(get_args(isopeel.Method))
        self._thin = self._add("Thin", _length(), "Drop points until no two are closer than this")
        self._watertight = self._add("Watertight", QtGui.QCheckBox(), "Close the mesh into a solid")
        self._smooth_caps = self._add("Smooth caps", QtGui.QCheckBox(), "Round the faces that close a watertight mesh")
        self._sharpen = self._add("Sharpen", QtGui.QCheckBox(), "Rebuild the creases and corners that no point lies on")
        self._max_faces = self._add("Max faces", _count(), "Simplify until at most this many faces are left")
        self._tolerance = self._add("Tolerance", _length(), "Simplify, but stay within this distance of the full mesh")
        buttons = QtGui.QDialogButtonBox(QtGui.QDialogButtonBox.Ok | QtGui.QDialogButtonBox.Cancel)
        buttons.accepted.connect(self._try)
        buttons.rejected.connect(self.reject)
        self.layout().addRow(buttons)

    def _add(self, label: str, field: QtGui.QWidget, tip: str) -> QtGui.QWidget:
        field.setAccessibleName(label)
        field.setToolTip(tip)
        self.layout().addRow(label, field)
        return field

    def _try(self) -> None:
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", isopeel.IsopeelWarning)
                self._mesh()
        except isopeel.Error as error:
            FreeCAD.Console.PrintError(f"isopeel: {error}\n")
            QtGui.QMessageBox.critical(self, _TITLE, str(error))
            return
        self.accept()
        for warning in caught:
            FreeCAD.Console.PrintWarning(f"isopeel: {warning.message}\n")
            QtGui.QMessageBox.warning(self.parent(), _TITLE, str(warning.message))

    def _mesh(self) -> None:
        QtGui.QApplication.setOverrideCursor(QtCore.Qt.WaitCursor)
        try:
            mesh_points(
                _selected_clouds(),
                method=self._method.currentText(),
                thin=self._thin.value() or None,
                watertight=self._watertight.isChecked(),
                smooth_caps=self._smooth_caps.isChecked(),
                sharpen=self._sharpen.isChecked(),
                max_faces=self._max_faces.value() or None,
                tolerance=self._tolerance.value() or None,
            )
        finally:
            QtGui.QApplication.restoreOverrideCursor()


def _length() -> QtGui.QDoubleSpinBox:
    return QtGui.QDoubleSpinBox(decimals=4, maximum=1e9, singleStep=0.1, suffix=" mm", specialValueText="Off")


def _count() -> QtGui.QSpinBox:
    return QtGui.QSpinBox(maximum=2**31 - 1, singleStep=1000, specialValueText="Off")
