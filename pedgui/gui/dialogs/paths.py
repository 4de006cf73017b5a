"""Asks for a file."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget


def ask_path(
    parent: QWidget, title: str, filters: Sequence[str], start: Path, *, saving: bool = False
) -> Path | None:
    """`start` is a folder, or when saving the name to offer, whose suffix is the default."""
    dialog = QFileDialog(parent, title, str(start.parent if saving else start), ";;".join(filters))
    if saving:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(start.suffix)
        dialog.selectFile(start.name)
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_suffix_of(chosen)))
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def _suffix_of(name_filter: str) -> str:
    """Such as '.svg' for 'SVG drawing (*.svg)'."""
    return name_filter.rpartition("*")[2].rstrip(")")
