"""Help > Self-test."""

from talusnet.app.window.selftest._dialog import SelfTestDialog

__all__ = ["SelfTestDialog"]
