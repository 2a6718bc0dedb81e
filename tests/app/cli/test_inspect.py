import json

import pytest

from talusnet.app.cli import main


@pytest.fixture
def inspect(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("platformdirs.user_config_path", lambda *_, **__: tmp_path)

    def run(text, *options):
        file = tmp_path / "blocks.csv"
        file.write_text(text, encoding="utf-8")
        code = main(["inspect", str(file), *options])
        printed = capsys.readouterr()
        return code, json.loads(printed.out) if "--json" in options else printed.out + printed.err

    return run


TWO_LINES = "line;speed;angle;mass\n30;4;20;100\n30;6;40;100\n55;9;30;100\n"


def test_json_gives_the_statistics_of_the_chosen_line(inspect):
    code, document = inspect(TWO_LINES, "--json", "--line", "30")
    assert (code, document["rows"], document["lines"]) == (0, 2, [30, 55])
    assert document["correlation"] == pytest.approx(1)
    speed = {"mean": 5, "cov": 2**0.5 / 5, "p95": 5.9, "p99": 5.98, "min": 4, "max": 6}
    assert document["quantities"]["speed"] == pytest.approx(speed)
    assert document["quantities"]["energy_kj"]["mean"] == pytest.approx(1.3)


def test_several_lines_are_listed_with_no_pooled_figures(inspect):
    code, document = inspect(TWO_LINES, "--json")
    assert (code, document["line_rows"], document["quantities"], document["correlation"]) == (0, [2, 1], {}, None)
    assert "--line 55" in inspect(TWO_LINES)[1]


@pytest.mark.parametrize(
    ("text", "options", "hint"),
    [
        ("speed\tmass\n8\t1,234\n", [], "blocks.csv, line 2: '1,234'"),
        ("speed\tmass\n8\t1,234\n", [], "Use --decimal."),
        ("speed;v\n8;9\n", [], "Use --column speed=..."),
        ("speed\n8\n", ["--unit", "speed=knots"], "'km/h'"),
        ("speed\n8\n", ["--column", "sped=1"], "Did you mean 'speed'?"),
        ("speed\n8\n", ["--density", "2.7"], "Use --density."),
    ],
)
def test_a_question_names_the_option_that_answers_it(inspect, text, options, hint):
    code, output = inspect(text, *options)
    assert (code, hint in output) == (2, True)


def test_a_mapping_is_saved_and_used_again(inspect):
    options = ["--column", "speed=A", "--unit", "speed=km/h", "--save-mapping", "office"]
    code, output = inspect("A;B\n36;1\n", *options)
    assert (code, "speed = 'A'" in output) == (0, True)
    assert inspect("B;A\n1;72\n", "--json", "--mapping", "office")[1]["quantities"]["speed"]["mean"] == 20
