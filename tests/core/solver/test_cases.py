import json
import shutil

import numpy as np
import pytest

from talusnet.core import InputError
from talusnet.core.solver import solve_case
from talusnet.resources import resource_path


@pytest.fixture
def case(tmp_path):
    return shutil.copytree(resource_path("verification", "panel-perforate-large"), tmp_path / "case")


def edit(case, **changes):
    settings = json.loads((case / "case.json").read_text()) | changes
    (case / "case.json").write_text(json.dumps({key: value for key, value in settings.items() if value is not None}))


def test_result_and_history_have_the_keys_and_columns_of_the_format(case, tmp_path):
    theirs = json.loads((case / "result.json").read_text())
    solve_case(case, tmp_path / "out")
    ours = json.loads((tmp_path / "out" / "result.json").read_text())
    assert set(theirs) - set(ours) == {"collider_runs"}
    assert (ours["steps"], ours["nodes"], ours["node_mass"]) == (
        theirs["steps"],
        theirs["nodes"],
        pytest.approx(theirs["node_mass"]),
    )
    history = np.genfromtxt(tmp_path / "out" / "history.csv", delimiter=",", names=True)
    assert ",".join(history.dtype.names) == "t,x,y,z,vx,vy,vz,fx,fy,fz,fx_now,fy_now,fz_now,contacts,broken"
    assert history["fz"][1:] == pytest.approx(476 * np.diff(history["vz"]) / np.diff(history["t"]), abs=0.1)


def test_an_unsafe_step_is_divided_rather_than_tearing_the_net(tmp_path):
    case = shutil.copytree(resource_path("verification", "panel-stop-small"), tmp_path / "case")
    edit(case, dt=1e-5)
    result = solve_case(case)
    assert (result["broken_links"], result["G"]) == (0, pytest.approx(-0.4505, abs=0.005))
    assert "unsafe" in result["warnings"][0]


def test_shuffled_nodes_and_turned_axes_give_the_same_result(case):
    nodes = np.loadtxt(case / "nodes.csv", delimiter=",", skiprows=1)
    order = np.random.default_rng(1).permutation(len(nodes))
    np.savetxt(
        case / "nodes.csv",
        nodes[order][:, [2, 0, 1, 3, 4, 5]],
        delimiter=",",
        header="x,y,z,mass,radius,fixed",
        comments="",
    )
    header, *rows = (line.split(",") for line in (case / "links.csv").read_text().splitlines())
    new = np.argsort(order)
    rows = [[str(new[int(j)]), str(new[int(i)]), *rest] for i, j, *rest in rows]
    (case / "links.csv").write_text("\n".join(map(",".join, [header, *rows])))
    block = json.loads((case / "case.json").read_text())["block"]
    turned = {key: np.roll(block[key], 1).tolist() for key in ("position", "velocity")}
    edit(case, block=block | turned, impact_axis=[1, 0, 0])
    assert solve_case(case)["G"] == pytest.approx(0.8087, abs=0.015)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"dt": -1}, "dt"),
        ({"block": None}, "block"),
        ({"duration": 1e9}, "duration"),
        ({"impact_axis": [1, 0, 0]}, "impact_axis"),
        ({"rigid_groups": [[5, 10**7]]}, "rigid_groups"),
        ({"gravty": [0, 0, 0]}, "gravty"),
        ({"laws": {"single": {"table": [[0, 0], [0, 1]], "unload_stiffness": 1, "breaks": True}}}, "laws.single"),
    ],
)
def test_bad_settings_are_refused_by_key(case, changes, field):
    edit(case, **changes)
    with pytest.raises(InputError) as error:
        solve_case(case)
    assert (error.value.path.name, error.value.field) == ("case.json", field)


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("links.csv", "0,99999,single,0.05"),
        ("links.csv", "0,-1,single,0.05"),
        ("links.csv", "0,5,rope,0.05"),
        ("links.csv", "5,5,single,0.05"),
        ("links.csv", "0,5,single"),
        ("nodes.csv", "0,0,nan,1,0.01,0"),
        ("nodes.csv", "0,0,0,0,0.01,0"),
    ],
)
def test_a_bad_row_is_refused_by_line(case, name, row):
    lines = (case / name).read_text().splitlines()
    (case / name).write_text("\n".join([*lines[:3], row, *lines[4:]]))
    with pytest.raises(InputError) as error:
        solve_case(case)
    assert (error.value.path.name, error.value.line) == (name, 4)
