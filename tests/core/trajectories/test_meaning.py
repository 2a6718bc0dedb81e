"""Names, units, conventions and fence lines. Expected values are worked by hand from the geometry."""

import json
import math

import numpy as np
import pytest

from talusnet.core import InputError
from talusnet.core.trajectories import Crossings, mapping_names, read_crossings, save_mapping


@pytest.mark.parametrize(
    ("header", "quantity", "expected"),
    [
        ("Geschwindigkeit (km/h)", "speed", 10),
        ("velocity_ftps", "speed", 36 * 0.3048),
        ("vitesse en km/h", "speed", 10),
        ("Translational Velocity [ft/s]", "speed", 36 * 0.3048),
        ("V_KMH", "speed", 10),
        ("v / m s^-1", "speed", 36),
        ("angolo [gon]", "angle", 32.4),
        ("ImpactAngle°", "angle", 36),
        ("Winkel [Grad]", "angle", 36),
        ("mass_t", "mass", 36000),
        ("Rock Mass (lb)", "mass", 36 * 0.45359237),
        ("Poids [kN]", "mass", 36000 / 9.80665),
        ("V [m³]", "mass", 36 * 2700),
        ("volume_l", "mass", 0.036 * 2700),
        ("Flughoehe_cm", "height", 0.36),
        ("Height at fence (ft)", "height", 36 * 0.3048),
        ("Énergie cinétique [J]", "mass", 2 * 36 / 25),
        ("Translationsenergie_kJ", "mass", 2 * 36000 / 25),
        ("Rotational velocity [rpm]", "spin", 36 * math.pi / 30),
    ],
)
def test_names_and_units_are_recognised(read, header, quantity, expected):
    text = f"{header};other\n36;5" if quantity == "speed" else f"{header};speed\n36;5"
    assert getattr(read(text), quantity)[0] == pytest.approx(expected)


@pytest.mark.parametrize("header", ["angle_checkpoint", "slope angle", "fence height", "height_max", "Hangwinkel"])
def test_a_name_that_only_resembles_a_quantity_is_listed_as_not_used(read, header):
    crossings = read(f"speed;{header}\n8;40\n")
    assert list(crossings.quantities) == ["speed"]
    assert f"Not used: {header!r}." in crossings.assumptions


@pytest.mark.parametrize(
    ("text", "keys", "field"),
    [
        ("speed;velocity\n8;9", {}, "columns.speed"),
        ("speed;speed\n8;9", {}, "columns.speed"),
        ("speed;impact height;bounce height\n8;1;2", {}, "columns.height"),
        ("speed [knots];angle\n8;30", {}, "units.speed"),
        ("speed;angle (from vertical)\n8;30", {}, "units.angle"),
        ("speed;angle\n8;0.6\n9;0.7", {}, "units.angle"),
        ("energy;height\n800;1", {}, "units.energy"),
        ("speed;energy\n8;800", {}, "units.energy"),
        ("speed;vx;vz\n18;3;-4", {}, "columns.speed"),
        ("x;y;z;vx;vy\n1;2;3;4;5", {}, "up_axis"),
        ("vx;vy;vz\n4;-3;0", {}, "up_axis"),
        ("speed;angle\n8;30", {"angle_from": "fence_normal"}, "lean"),
        ("speed;height\n8;1", {"height_along": "slope_normal"}, "slope"),
        ("speed;height\n8;812", {"height_along": "elevation"}, "ground_level"),
        ("speed;angle\n8;30", {"columns": {"mass": "weight"}}, "columns.mass"),
        ("speed;angle\n8;30", {"line": 2}, "line"),
    ],
)
def test_what_the_file_does_not_say_is_asked(refusal, text, keys, field):
    assert refusal(text, **keys).field == field


def test_stated_columns_and_units_settle_the_question(read):
    crossings = read("18;9;0.5\n36;8;1\n", columns={"speed": 1, "angle": "3"}, units={"speed": "km/h", "angle": "rad"})
    assert crossings.speed == pytest.approx([5, 10])
    assert crossings.angle == pytest.approx([28.6479, 57.2958], rel=1e-5)


@pytest.mark.parametrize("text", ["vx;vz\n4;-3", "vx;vy\n-4;-3", "vx;vy;vz\n2.4;3.2;-3", "Vh;Vv\n4;-3"])
def test_speed_and_angle_come_from_components(read, text):
    crossings = read(text)
    assert (crossings.speed[0], crossings.angle[0]) == pytest.approx((5, 36.8699))


def test_plan_angle_and_position_refer_to_the_line_of_the_crossings(read):
    # The line runs north-east, the slope falls south-east, and every block heads due east.
    crossings = read("x;y;z;vx;vy;vz\n" + "".join(f"{k};{k};5;6;0;-3\n" for k in range(4)))
    assert crossings.plan_angle == pytest.approx(45)
    assert crossings.position == pytest.approx(np.arange(4) * math.sqrt(2))


@pytest.mark.parametrize(
    ("value", "keys"),
    [
        (-35, {"angle_positive": "up"}),
        (325, {"angle_positive": "up"}),
        (55, {"angle_from": "vertical"}),
        (5, {"angle_from": "slope", "slope": 30}),
        (20, {"angle_from": "fence_normal", "lean": 15}),
        (70, {"angle_from": "fence_plane", "lean": 15}),
        (20, {"mapping": "rocfall3", "lean": 15}),
    ],
)
def test_every_angle_convention_gives_the_same_path(read, value, keys):
    assert read(f"speed;angle\n8;{value}", **keys).angle[0] == pytest.approx(35)


@pytest.mark.parametrize(
    ("value", "keys"),
    [
        (2 * math.cos(math.radians(38)), {"height_along": "slope_normal", "slope": 38}),
        (2 * math.cos(math.radians(38)), {"height_along": "fence", "slope": 38, "lean": 38}),
        (2, {"height_along": "fence", "lean": 0}),
        (814, {"height_along": "elevation", "ground_level": 812}),
        (2 - 0.36278, {"height_to": "underside"}),  # the radius of a sphere of 0.2 m3
    ],
)
def test_every_height_convention_gives_the_same_centre(read, value, keys):
    assert read(f"speed;volume;height\n8;0.2;{value}", **keys).height[0] == pytest.approx(2, rel=1e-5)


def test_missing_quantities_are_derived(read):
    assert read("speed;volume\n10;2", density=2500).mass[0] == 5000
    assert read("speed;volume;density [t/m3]\n10;2;2.5").mass[0] == 5000
    assert read("speed;volume;energy\n10;2;250").mass[0] == 5000  # in J, the density would be 2.5 kg/m3
    assert read("mass;energy [kJ]\n5000;250").speed[0] == 10
    assert read("speed;total energy [kJ];rotational energy [kJ]\n10;300;50").mass[0] == 5000
    assert list(read("energy [kJ];height\n250;1").quantities) == ["height", "energy_kj"]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("speed;volume\n10;2", "density of 2700"),
        ("speed;mass;energy [kJ]\n10;5000;325", "1.3 times"),
        ("speed;mass;energy\n10;5000;3240", "whether in J or kJ"),
        ("speed;mass;volume\n10;50;2", "density of 25 kg"),
        ("vx;vz;angle\n4;-3;53", "The components are used"),
        ("speed;angle\n8;-35", "read as positive upwards"),
        ("vx;vz\n4;3", "100% of the blocks rise"),
        ("speed;mass\n54;400", "Implausible speed"),
        ("speed;mass\n12;1.4", "Implausible mass"),
        ("speed;height\n12;812", "elevation"),
        ("speed;height\n12;-0.5\n11;1", "below ground in 1 of 2"),
        ("speed;mass\n12;0\n11;400\n9;300", "1 row with zero mass (line 2)"),
        ("speed;angle\n12;-9999\n11;40\n9;30", "1 row with no angle (line 2)"),
        ("block;speed\n1;12\n1;11", "repeat a value"),
        ("speed;angle\n8;30\nspeed;angle\n9;31", "split the file"),
        ("speed;exit angle\n8;30", "If it is 'exit angle'"),
        ("x;speed\n1;8\n40;9\n90;7", "points all along the slope"),
        ("speed\n12", "sample is small"),
    ],
)
def test_doubts_are_shown(read, text, warning):
    assert warning in " ".join(read(text).warnings)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("Barriera;speed\nA;8\nB;20\na;9\nB;21", "b"),
        ("line;speed\n1.1;8\n1.10;20\n1.1;9\n1.10;21", "1.10"),
        ("block;time;x;speed\n1;2;30;8\n1;4;55.25;20\n2;2;30;9\n2;5;55.25;21", "x=55,25"),
        ("Fence 1\nspeed;angle\n8;30\n9;30\n\nFence 2\nspeed;angle\n20;30\n21;30", "Fence 2"),
    ],
)
def test_fence_lines_are_chosen_from_and_never_pooled(read, refusal, text, line):
    assert "2 fence lines" in refusal(text).message
    assert "no fence line '77'" in refusal(text, line=77).message
    crossings = read(text, line=line)
    assert (crossings.speed.tolist(), list(crossings.lines.values())) == ([20, 21], [2, 2])


def test_heights_along_an_inclined_platrock_line_are_converted_once_the_slope_is_known(read):
    text = "x_checkpoint;height_checkpoint;angle_checkpoint;vx;vz;height;Ec_t\n55;4;70;4;-3;1;5000"
    warnings = " ".join(read(text).warnings)
    assert "leans 20°" in warnings and "only 4 m high" in warnings
    # The point is sin 70 above the foot and cos 70 downslope of it, where the ground is lower.
    assert read(text, slope=35).height[0] == pytest.approx(0.93969 + 0.34202 * 0.70021, rel=1e-5)


def test_a_saved_mapping_reads_the_next_file_but_not_its_site(read, refusal, tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_config_path", lambda *_, **__: tmp_path)
    keys = {"columns": {"speed": "A", "angle": "B"}, "units": {"speed": "km/h"}, "angle_from": "slope", "slope": 30}
    save_mapping("Büro 2", read("A;B\n36;5", **keys).source)
    assert "Büro 2" in mapping_names()
    assert refusal("B;A\n10;72", mapping="büro 2").field == "slope"
    crossings = read("B;A\n10;72", mapping="büro 2", slope=20)
    assert (crossings.speed[0], crossings.angle[0]) == (20, 30)
    assert refusal("speed\n1", mapping="other").field == "mapping"
    with pytest.raises(InputError, match="letters"):
        save_mapping("a/b", crossings.source)


def test_crossings_survive_as_a_record_a_table_and_their_own_source(read, talus):
    crossings = read_crossings(talus)
    facts, arrays = crossings.to_record()
    assert Crossings.from_record(json.loads(json.dumps(facts)), arrays) == crossings
    assert read_crossings(crossings.source) == crossings
    again = read(crossings.to_csv()).quantities
    assert all(again[name] == pytest.approx(values, rel=1e-14) for name, values in arrays.items())
    with pytest.raises(InputError, match="damaged"):
        Crossings.from_record(facts, arrays | {"mass": arrays["mass"][:5]})
