"""Real files against figures computed apart from the reader, with the standard library."""

import json

import pytest

from talusnet.core import InputError
from talusnet.core.trajectories import TrajectorySource, read_crossings

NAMES = {
    "velocity_mps": "speed",
    "angle_deg": "angle",
    "height_m": "height",
    "mass_kg": "mass",
    "energy_trans_kJ": "energy_kj",
    "energy_total_kJ": "total_energy_kj",
    "plan_angle_deg": "plan_angle",
    "rotation_abs_radps": "spin",
    "position_y_m": "position",
}


def seven_digits(figure):
    return None if figure is None else pytest.approx(figure, rel=2e-6, abs=1e-7)


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "data" / "trajectories"


@pytest.mark.parametrize(
    ("file", "group", "keys"),
    [
        ("platrock2d_talus38_checkpoints.csv", "all", {}),
        ("platrock2d_cliff_two_lines_checkpoints.csv", "x_checkpoint=30", {"line": 30}),
        ("platrock2d_cliff_two_lines_checkpoints.csv", "x_checkpoint=55", {"line": "x_checkpoint=55.0"}),
        ("platrock3d_talus38_checkpoints.csv", "all", {"ground_level": 104.78138401783747}),
        ("rockgis_Pantalles_first12000.csv", "all", {}),
        ("swiss_road_original_out_1.csv", "all", {}),
        ("swiss_road_original_out_2.csv", "mass>0", {}),
        ("swiss_road_out_1_getrennt.csv", "all", {}),
        ("pyrockfall_talus38_all_sliding.csv", "all", {}),
        ("pyrockfall_cliff_below_ground.csv", "all", {}),
        ("pyrockfall_cliff_25blocks.npz", "x=18", {"line": 18}),
        ("chant_sura_contact_events_extended.csv", "all", {}),
    ],
)
def test_sample_gives_its_figures(folder, file, group, keys):
    facts = json.loads((folder / "expected.json").read_text())["files"][file]
    expected = facts["groups"][group]
    crossings = read_crossings(TrajectorySource(file=file, **keys), folder=folder)
    assert (len(crossings), crossings.sha256) == (expected["rows_used"], facts["sha256"])
    statistics = crossings.statistics()
    for name, figures in expected["stats"].items():
        for key in ("mean", "cov", "p95", "p99", "min", "max"):
            assert getattr(statistics[NAMES[name]], key) == seven_digits(figures[key]), (name, key)
    assert crossings.correlation == seven_digits(expected.get("pearson_velocity_angle"))
    if below := expected.get("rows_height_negative"):
        assert any(f"below ground in {below} " in warning for warning in crossings.warnings)


@pytest.mark.parametrize(
    ("file", "explanation"),
    [
        ("platrock2d_cliff_two_lines_checkpoints.csv", "2 fence lines.*'30', '55'"),
        ("pyrockfall_cliff_25blocks.npz", "whole trajectories of 25 blocks"),
        ("chant_sura_observed_trajectories.csv", "time series.* 3 blocks"),
        ("tschamut_observed_deposition.csv", "stop points"),
        ("platrock2d_cliff_stops.csv", "stop points"),
        ("platrock3d_talus38_Ec_quantile-95.asc", "raster"),
    ],
)
def test_what_is_not_one_line_of_crossings_is_explained(folder, file, explanation):
    with pytest.raises(InputError, match=f"{file}.*{explanation}"):
        read_crossings(folder / file)


def test_the_talus_example_matches_a_direct_computation(talus):
    crossings = read_crossings(talus)
    assert (crossings.program, len(crossings), crossings.warnings) == ("PlatRock 2D", 6000, ())
    # Computed from vx, vz and Ec_t with the standard library.
    assert crossings.speed.mean() == pytest.approx(6.09071, rel=1e-6)
    assert crossings.angle.mean() == pytest.approx(35.37659, rel=1e-6)
    assert crossings.correlation == pytest.approx(0.5922689, rel=1e-6)
    assert crossings.mass == pytest.approx(476)
    assert (crossings.height == 0).sum() == 1715
