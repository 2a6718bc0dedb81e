import json
import os
import signal
import subprocess
import sys
import time

import pytest

from talusnet.app.cli import main
from talusnet.core.study import StudyStore

SMALL = """
[loading]
speed = { law = "lognormal", mean = 14, cov = 0.7 }
angle = 10
mass = 150
[fence]
tree_spacing = 4
bar_offset = 0.5
height = 1.5
[plan]
points = 3
"""


@pytest.fixture
def study(tmp_path):
    path = tmp_path / "small.toml"
    path.write_text(SMALL)
    return path


@pytest.fixture
def ask(capsys):
    def run(*words):
        assert main([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_run_saves_and_a_second_run_simulates_nothing(study, tmp_path, ask, capsys):
    saved = tmp_path / "small.talus"
    first = ask("run", study, "--save", saved)
    assert first["simulated"] == 3 and first["interval"][0] <= first["failure_probability"] <= first["interval"][1]
    assert [item["speed"] for item in first["impacts"]] == [item["speed"] for item in ask("plan", study)["impacts"]]
    for again in (ask("run", study, "--save", saved), ask("run", saved)):
        assert again == first | {"simulated": 0}

    assert main(["run", str(saved)]) == 0
    assert capsys.readouterr().out.splitlines()[0] == first["headline"]

    study.write_text(SMALL.replace("points = 3", "points = 5"))
    assert ask("run", study, "--save", saved)["simulated"] == 4  # the median is in both grids
    with StudyStore.open(saved) as store:
        assert store.kept()["Earlier run"].failure_probability == first["failure_probability"]


def test_the_plan_with_g_added_stands_in_for_the_solver(study, tmp_path, ask, capsys):
    assert main(["plan", str(study)]) == 0
    lines = capsys.readouterr().out.splitlines()
    (tmp_path / "g.csv").write_text("\n".join(map(",".join, zip(lines, ["G", "-1", "0", "1"], strict=True))))
    result = ask("run", study, "--responses", tmp_path / "g.csv", "--save", tmp_path / "s.talus")
    assert result["failure_probability"] == pytest.approx(0.5) and result["simulated"] == 0
    assert ask("run", tmp_path / "s.talus")["source"] == "g.csv"


@pytest.mark.parametrize(
    ("edit", "options", "words"),
    [
        (("mass = 150", "mass = -150"), [], "small.toml, line 5, loading.mass"),
        (
            ("angle = 10", "angle = { law = 'uniform', low = 0, high = 9 }\ncorrelation = 0.99"),
            [],
            "small.toml, loading.correlation",
        ),
        (("", ""), ["--workers", "0"], "workers"),
    ],
)
def test_an_impossible_run_exits_with_2_and_writes_no_file(study, tmp_path, capsys, edit, options, words):
    study.write_text(SMALL.replace(*edit))
    assert main(["run", str(study), "--save", str(tmp_path / "s.talus"), *options]) == 2
    assert words in capsys.readouterr().err and list(tmp_path.iterdir()) == [study]


def test_save_never_overwrites_a_file_of_another_kind(study, capsys):
    assert main(["run", str(study), "--save", str(study)]) == 2
    assert "not a Talusnet study" in capsys.readouterr().err and study.read_text() == SMALL


def test_the_questions_take_their_fields_as_options(study, ask, capsys):
    face = ask("map", study, "--columns", 1, "--rows", 1, "--mass", 900, "--tolerance", 0.4)
    (point,) = face["points"]
    assert point["mass"] == 900 and 0 < point["critical_speed"] < point["failed_speed"]
    assert main(["zones", str(study), "--areas", "0.5", "0.2"]) == 2
    assert "--areas" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize(("stop", "code"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_a_stopped_run_resumes_with_only_the_rest(study, tmp_path, ask, stop, code):
    study.write_text(SMALL.replace("points = 3", "points = 9"))
    saved = tmp_path / "s.talus"
    script = (
        "import signal, sys\nfrom talusnet.app.cli import main\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\nsys.exit(main())"
    )
    command = [sys.executable, "-c", script, "run", study, "--save", saved, "--workers", "1"]

    def held():
        with StudyStore.open(saved, read_only=True) as store:
            return len(store.impacts())

    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        while run.poll() is None and not (saved.exists() and held() >= 2):
            time.sleep(0.02)
        run.send_signal(getattr(signal, stop))
        assert "Traceback" not in run.communicate()[1] and run.returncode == code
    finished = held()
    assert 2 <= finished < 9 and ask("run", saved)["simulated"] == 9 - finished
    assert sorted(tmp_path.iterdir()) == [saved, study]
