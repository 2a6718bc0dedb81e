"""The design report, as PDF or as an editable DOCX, and its tables for a spreadsheet. It needs no display."""

from talusnet.core.report._basis import NoStillsError, Still, governing_impact, needs_simulation
from talusnet.core.report._compose import Outline, outline_report
from talusnet.core.report._write import REPORT_SUFFIXES, write_report

__all__ = [
    "REPORT_SUFFIXES",
    "NoStillsError",
    "Outline",
    "Still",
    "governing_impact",
    "needs_simulation",
    "outline_report",
    "write_report",
]
