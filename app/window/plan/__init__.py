"""The Plan step."""

from talusnet.app.window.plan._panel import PlanPanel

__all__ = ["PlanPanel"]
