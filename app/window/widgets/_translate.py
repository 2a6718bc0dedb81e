"""The one route by which text reaches Qt's translators."""

from PySide6.QtCore import QCoreApplication


def tr(text: str) -> str:
    """Return `text` in the user's language. Fill in values afterwards: `tr("{n} rows").format(n=3)`."""
    return QCoreApplication.translate("Talusnet", text) if text else ""
