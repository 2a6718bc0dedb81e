"""The design questions: capacity maps, zones and sweeps."""

from talusnet.app.window.questions._panel import QuestionsPanel

__all__ = ["QuestionsPanel"]
