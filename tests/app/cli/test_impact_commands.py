import json

import numpy as np
import pytest

from talusnet.app.cli import main

IMPACT = ["--speed", "5", "--angle", "10"]


@pytest.fixture
def study(tmp_path):
    path = tmp_path / "small.toml"
    path.write_text("[loading]\nmass = 150\n[fence]\ntree_spacing = 4\nbar_offset = 0.5\nheight = 1.5\n")
    return str(path)


def test_impact_prints_the_promised_keys_and_takes_the_studys_mass(study, tmp_path, capsys):
    assert main(["impact", study, *IMPACT, "--json", "--history", str(tmp_path / "h.csv")]) == 0
    document = json.loads(capsys.readouterr().out)
    promised = (
        "G mode peak_force_kn elongation braking_time energy_error links steps simulated_seconds solver_cpu_seconds"
    )
    assert set(promised.split()) <= set(document)
    assert document["impact"]["mass"] == 150 and document["G"] < 0
    history = np.genfromtxt(tmp_path / "h.csv", delimiter=",", names=True)
    assert history["top_cable_kn"].max() == pytest.approx(document["cable_forces_kn"]["top cable"])


def test_export_then_solve(study, tmp_path, capsys):
    case, out = str(tmp_path / "case"), tmp_path / "out"
    assert main(["export", study, *IMPACT, "--duration", "0.3", "--out", case]) == 0
    assert main(["solve", case, "--out", str(out)]) == 0
    assert f"G = {json.loads((out / 'result.json').read_text())['G']:.4f}" in capsys.readouterr().out


def test_ead_says_that_it_is_no_certificate(study, capsys):
    assert main(["ead", study, "--mel-kj", "100"]) == 0
    output = capsys.readouterr().out
    assert "not stopped" in output and "not a certificate" in output


@pytest.mark.parametrize(
    ("words", "place"),
    [
        (["impact", "STUDY", *IMPACT, "--mass", "-4"], "--mass"),
        (["impact", "STUDY", "--speed", "nan", "--angle", "0"], "--speed"),
        (["impact", "STUDY", "--speed", "5", "--angle", "95"], "--angle"),
        (["ead", "STUDY"], "--mel-kj"),
        (["solve", "nowhere", "--out", "STUDY"], "nowhere"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_place(study, words, place, capsys):
    assert main([study if word == "STUDY" else word for word in words]) == 2
    assert place in capsys.readouterr().err
