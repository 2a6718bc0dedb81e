import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from talusnet.core import InputError
from talusnet.core.fence import TreeFence
from talusnet.core.study import (
    Project,
    Study,
    example_names,
    example_project,
    plan_impacts,
    read_project,
    study_from_toml,
    study_to_toml,
    write_toml,
)
from talusnet.core.trajectories import Crossings


def refusal(text):
    with pytest.raises(InputError) as caught:
        plan_impacts(Project(study_from_toml(text)))
    return caught.value


def test_a_fence_with_no_type_is_a_tree_fence():
    assert study_from_toml("[fence]\nheight = 2").fence == TreeFence(height=2)


@pytest.mark.parametrize("name", example_names())
def test_each_example_has_a_title_and_a_plan_and_survives_export(name):
    project = example_project(name)
    assert project.study.title and plan_impacts(project)
    assert study_from_toml(study_to_toml(project.study)) == project.study


def test_a_misspelt_example_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'vaujany'"):
        example_project("vaujani")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_give_the_same_study(tmp_path, encoding, line_end):
    path = tmp_path / "study.toml"
    path.write_bytes(line_end.join(['title = "Forêt, 38°"', "[fence]", "height = 2.5"]).encode(encoding))
    assert read_project(path).study == Study(title="Forêt, 38°", fence={"height": 2.5})


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("height = 2,5", "with a point"),
        ("height = .5", "both sides"),
        ("height = 3 m", "number alone"),
        ("type = tree", "double quotes"),
        ("type = “tree”", "straight quotes"),
        ('type = "C:\\Users\\x"', "single quotes"),
        ("[fence]", "once"),
    ],
)
def test_a_syntax_error_names_its_line_and_the_cure(line, cure):
    error = refusal(f'title = "x"\n[fence]\n{line}\n')
    assert error.line == 3 and cure in error.message


@pytest.mark.parametrize(
    ("text", "field", "line", "words"),
    [
        ("[fense]", "fense", 1, "Did you mean 'fence'"),
        ("[fence]\n\nclip_spaceing = 1", "fence.clip_spaceing", 3, "Did you mean 'clip_spacing'"),
        ("[fence]\nbar_offset = 12", "fence.bar_offset", 2, "no room"),
        ("[loading]\nspeed = 5\nmass = -476", "loading.mass", 3, "-476"),
        ("[loading]\nspeed = { law = 'normal', mean = 5, cv = 1 }", "loading.speed.cv", 2, "'cov'"),
        ("[plan]\npoints = 50", "plan.points", 2, "at most 9"),
        ("[plan]\nsamples = 1000000", "plan.samples", 2, "20000"),
        ("[plan]\nvariables = ['sped']", "plan.variables", 2, "Did you mean 'speed'"),
        ("title = 'nothing arrives'", "loading.speed", None, "No speed"),
    ],
)
def test_an_impossible_study_names_the_field(text, field, line, words):
    error = refusal(text)
    assert (error.field, error.line) == (field, line) and words in error.message


def test_a_grid_beyond_the_stated_size_is_refused():
    laws = "".join(
        f"{name} = {{ law = 'uniform', low = 1, high = 2 }}\n" for name in ("speed", "angle", "mass", "spin", "up")
    )
    error = refusal(f"[plan]\npoints = 9\n[loading]\n{laws}")
    assert error.field == "plan.points" and "59,049" in error.message


@settings(max_examples=25)
@given(st.text(max_size=40), st.floats(0.5, 10))
def test_any_title_and_height_survive_export(title, height):
    study = Study(title=title, fence={"height": height})
    assert study_from_toml(study_to_toml(study)) == study


_TABLES = ["", "[fence]", "[fence.mesh]", "[plan]", "[loading]", "[ground]", "[[site]]", "[rating]", "[trajectories]"]
_KEYS = ["type", "height", "fence", "speed", "variables", "points", "mesh", "zones", "file", "self", "title"]
_VALUES = ["1", "-1e400", "nan", "'x'", "[]", "[[1]]", "[{}]", "{}", "{ type = [] }", "true", "1979-05-27", "9" * 5000]


@settings(max_examples=300)
@given(st.sampled_from(_TABLES), st.sampled_from(_KEYS), st.sampled_from(_VALUES))
def test_any_value_in_any_place_is_a_study_or_an_input_error(table, key, value):
    try:
        assert isinstance(study_from_toml(f"{table}\n{key} = {value}"), Study)
    except InputError as error:
        assert error.message


def test_an_exported_study_stands_alone_and_overwrites_no_other_file(tmp_path):
    logo = io.BytesIO()
    Image.new("RGB", (2, 2)).save(logo, "PNG")
    (tmp_path / "firm.png").write_bytes(logo.getvalue())
    rng = np.random.default_rng(0)
    crossings = Crossings(speed=rng.uniform(4, 9, 50), angle=rng.uniform(-5, 50, 50), mass=rng.uniform(90, 900, 50))
    project = Project().with_crossings(crossings).with_file("logo", tmp_path / "firm.png")
    (tmp_path / "out-crossings.csv").write_text("someone else's")

    write_toml(project, tmp_path / "out.toml")
    again = read_project(tmp_path / "out.toml")

    assert (tmp_path / "out-crossings.csv").read_text() == "someone else's"
    assert plan_impacts(again) == plan_impacts(project)
    assert again.files["logo"].data == logo.getvalue()


@pytest.mark.parametrize("text", ["[trajectories]\nfile = 'gone.csv'", "[report]\nlogo = 'gone.png'"])
def test_a_missing_file_is_named(tmp_path, text):
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(InputError, match="gone"):
        read_project(tmp_path / "study.toml")
