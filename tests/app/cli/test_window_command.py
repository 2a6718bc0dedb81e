import sys

import pytest

from talusnet.app.cli import main


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_it_points_to_the_command_line(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 2
    message = capsys.readouterr().err
    assert "no display" in message and "talusnet --help" in message


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["rnu", "--example", "talus"], "Did you mean 'run'?"),
        (["inspct"], "Did you mean 'inspect'?"),
        (["xyzzy"], "The commands are inspect"),
        (["road.talus"], "road.talus: There is no such file"),
        ([__file__, "run"], "A command comes first"),
    ],
)
def test_a_mistake_gets_a_suggestion(capsys, words, complaint):
    assert main(words) == 2
    assert complaint in capsys.readouterr().err
