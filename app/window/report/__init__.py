"""The Report step."""

from talusnet.app.window.report._panel import ReportPanel

__all__ = ["ReportPanel"]
