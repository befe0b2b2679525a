"""The command, from its menu entry on. scripts/hosts/freecad runs this in FreeCAD's window."""

import FreeCADGui
from clouds import DocumentTest, sphere
from PySide import QtCore, QtGui


def entry():
    actions = [action for menu in FreeCADGui.getMainWindow().findChildren(QtGui.QMenu) for action in menu.actions()]
    return next(action for action in actions if action.text() == "Mesh points...")


def open_dialog():
    # FreeCAD enables its commands on a timer.
    while not entry().isEnabled():
        FreeCADGui.updateGui()
    entry().trigger()
    dialog = QtGui.QApplication.activeModalWidget()
    return dialog, {field.accessibleName(): field for field in dialog.findChildren(QtGui.QWidget)}


def confirm(dialog):
    """Presses OK, and gives the text of each message box that follows."""
    texts = []

    def dismiss():
        if isinstance(box := QtGui.QApplication.activeModalWidget(), QtGui.QMessageBox):
            texts.append(box.text())
            box.accept()

    timer = QtCore.QTimer()
    timer.timeout.connect(dismiss)
    timer.start(10)
    dialog.findChild(QtGui.QDialogButtonBox).button(QtGui.QDialogButtonBox.Ok).click()
    timer.stop()
    return texts


class Interface(DocumentTest):
    def setUp(self):
        super().setUp()
        FreeCADGui.activateWorkbench("IsopeelWorkbench")

    def test_the_command_needs_selected_points(self):
        command = FreeCADGui.Command.get("Isopeel_MeshPoints")
        FreeCADGui.Selection.addSelection(self.document.addObject("App::Part"))
        self.assertFalse(command.isActive())
        FreeCADGui.Selection.addSelection(self.add(sphere()))
        self.assertTrue(command.isActive())

    def test_a_refusal_is_shown_and_another_try_makes_the_mesh(self):
        FreeCADGui.Selection.addSelection(self.add(sphere()))
        dialog, fields = open_dialog()
        self.addCleanup(fields["Max faces"].setValue, 0)
        fields["Max faces"].setValue(1)
        (text,) = confirm(dialog)
        self.assertIn("the mesh needs 4 faces", text)
        self.assertTrue(dialog.isVisible())

        fields["Max faces"].setValue(100)
        self.assertEqual(confirm(dialog), [])
        self.assertFalse(dialog.isVisible())
        self.assertEqual((self.document.Mesh.Mesh.CountFacets, self.document.UndoCount), (100, 1))

    def test_a_warning_is_shown_with_the_mesh(self):
        FreeCADGui.Selection.addSelection(self.add(sphere()))
        dialog, fields = open_dialog()
        self.addCleanup(fields["Method"].setCurrentText, "auto")
        fields["Method"].setCurrentText("terrain")
        (text,) = confirm(dialog)
        self.assertIn("the terrain is jagged", text)
        self.assertEqual(self.labels(), ["Scan", "Scan Mesh"])
