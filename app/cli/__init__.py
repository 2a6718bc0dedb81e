"""The `talusnet` command."""

from talusnet.app.cli._main import main

__all__ = ["main"]
