"""The dialogs of the editor."""
