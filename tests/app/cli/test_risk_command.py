import io
import json
import math

import pytest

from talusnet.app.cli import main

# Case C1/9 of Marchelli et al. (2021), with the fence that the partial factors give.
STUDY = """
[site]
event_rate = 0.5
threshold_mass = 1350
pareto_shape = 1.1
surveyed_blocks = 400
density = 2700
max_return_period = 500
speed = { p95 = 14.27, p99 = 17.67 }
height = { p95 = 0.43, p99 = 2.18 }

[rating]
energy_kj = 4046.2
height = 1.741
"""


@pytest.fixture
def risk(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("TALUSNET_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)

    def run(text, *options):
        (tmp_path / "road.toml").write_text(text)
        code = main(["risk", "road.toml", *options])
        out, err = capsys.readouterr()
        return code, json.loads(out) if "--json" in options and not code else out + err

    return run


@pytest.mark.parametrize(("variant", "energy", "required"), [("design", 0.00212, 8867), ("published", 0.00221, 9145)])
def test_json_has_the_documented_keys(risk, variant, energy, required):
    code, result = risk(f"{STUDY}[design]\ntarget = 1e-3\nvariant = '{variant}'", "--json")
    failure = [result["annual_failure"][key] for key in ("energy", "height", "total")]
    assert failure == pytest.approx([energy, 0.01503, energy + 0.01503], rel=0.005)
    assert [result["required"][key] for key in ("energy_kj", "height")] == pytest.approx([required, 4.885], rel=0.005)
    assert (code, result["variant"], result["larger_blocks_rate"]) == (0, variant, pytest.approx(0.002))
    assert any("left out" in warning for warning in result["warnings"])


def test_text_writes_the_checks_out(risk):
    code, text = risk(STUDY)
    assert code == 0
    for words in ("Capacity used", "14.27 × 1.1 × 1.1", "Utilisation", "ONR 24810", "unconfirmed", "Warning: Blocks"):
        assert words in text


@pytest.mark.parametrize(
    ("text", "place"),
    [
        (STUDY.replace("17.67", "12"), "site.speed.p99"),
        (STUDY.replace("event_rate = 0.5", ""), "site.event_rate"),
        (STUDY + "zones = 'four'", "rating.zones"),
        ("", "site.threshold_mass"),
    ],
)
def test_bad_input_names_the_file_and_the_key(risk, text, place):
    code, message = risk(text)
    assert code == 2 and "road.toml" in message and place in message


def test_text_survives_a_code_page_without_greek(risk, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("sys.stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True))
        assert risk(STUDY)[0] == 0
    assert "γ_Tr" in stream.buffer.getvalue().decode("utf-8")


def test_speed_and_height_come_from_the_trajectories(risk, tmp_path):
    lines = (f"{index / 10},30,{index / 100}" for index in range(1, 102))
    (tmp_path / "rows.csv").write_text("speed,angle,height\n" + "\n".join(lines))
    text = "\n".join(line for line in STUDY.splitlines() if "p95" not in line)
    _, result = risk(f"{text}\n[trajectories]\nfile = 'rows.csv'", "--json")
    assert (result["speed"]["p95"], result["height"]["p99"]) == pytest.approx((9.6, 1.0))
    assert result["speed"]["source"] == "trajectory_rows"


def test_survey_and_kits_come_from_their_files(risk, tmp_path):
    (tmp_path / "blocks.csv").write_text("volume\n0.5\n2.0\n")
    (tmp_path / "mine.toml").write_text("[[kit]]\nname = 'Big'\nenergy_kj = 9000\nheight = 5")
    _, result = risk(STUDY.replace("pareto_shape = 1.1", ""), "--survey", "blocks.csv", "--kits", "mine.toml", "--json")
    assert result["mass"]["pareto_shape"] == pytest.approx(2 / math.log(4))
    assert [kit["name"] for kit in result["kits"]] == ["Big"]


def test_a_saved_run_becomes_a_yearly_figure(risk, tmp_path, capsys):
    fence = "[fence]\ntree_spacing = 4\nbar_offset = 0.5\nheight = 1.5\n[plan]\npoints = 3\n"
    loading = "[loading]\nspeed = { law = 'lognormal', mean = 8, cov = 0.6 }\nangle = 10\nmass = 2500\n"
    _, before = risk(STUDY.partition("[rating]")[0] + fence + loading, "--json")
    assert before["annual_failure"]["total"] is None

    assert main(["run", "road.toml", "--save", "road.talus", "--json"]) == 0
    per_block = json.loads(capsys.readouterr().out)["failure_probability"]
    assert main(["risk", "road.talus", "--json"]) == 0
    after = json.loads(capsys.readouterr().out)
    assert per_block > 0 and after["annual_failure"]["energy"] == pytest.approx(1 - math.exp(-0.5 * per_block))
    assert after["capacity"]["source"] == "simulated_probability"
    assert after["larger_blocks_rate"] == pytest.approx(0.5 * (1350 / 2500) ** 1.1)
