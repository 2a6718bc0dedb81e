"""The Results step, and the views of impacts that it shares with the Plan step."""

from talusnet.app.window.results._impact_chart import ImpactChart, Scatter, arriving_blocks
from talusnet.app.window.results._impact_table import ImpactTable
from talusnet.app.window.results._panel import ResultsPanel
from talusnet.app.window.results._words import method_name, variable_name

__all__ = ["ImpactChart", "ImpactTable", "ResultsPanel", "Scatter", "arriving_blocks", "method_name", "variable_name"]
