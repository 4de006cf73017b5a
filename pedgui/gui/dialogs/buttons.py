"""The row of buttons that ends a dialog."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox


class Buttons(QDialogButtonBox):
    """Cancel, and a button that says what the dialog does."""

    def __init__(self, dialog: QDialog, verb: str) -> None:
        super().__init__(QDialogButtonBox.StandardButton.Cancel)
        self.go = self.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setDefault(True)
        self.accepted.connect(dialog.accept)
        self.rejected.connect(dialog.reject)
