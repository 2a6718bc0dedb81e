import sys
from unittest.mock import Mock

from talusnet.app import _installed


def test_with_no_console_bad_input_is_shown_in_a_box(monkeypatch):
    system = Mock(platform="win32")
    monkeypatch.setattr(sys, "argv", ["talusnet", "gone.talus"])
    monkeypatch.setattr(_installed, "sys", system)
    monkeypatch.setattr(_installed, "ctypes", system)
    assert _installed.run_without_console() == 2
    assert "gone.talus" in system.windll.user32.MessageBoxW.call_args.args[1]
