"""The Design step: yearly failure probability, sizing, design codes, kits and residual risk."""

from talusnet.app.window.design._panel import DesignPanel

__all__ = ["DesignPanel"]
