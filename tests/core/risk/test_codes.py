import math

import pytest

from talusnet.core import InputError
from talusnet.core.risk import Design, Rating, assess_risk, read_kits, user_kits_path, write_kits

KIT = Rating(name="Kit", energy_kj=2000, height=4, elongation=4.5)


@pytest.fixture
def site(make_site):
    """A site whose blocks are easy to work by hand: the 95 % block has 2,000 kg and the 96 % block 2,500 kg."""
    return make_site((20, 22), (2, 2.5), threshold_mass=100, pareto_shape=1)


def utilisations(code):
    return [check.utilisation for check in code.checks]


def test_uni_matches_a_hand_calculation(site):
    design = Design(clear_distance=6, uni={"trajectory_model": "back_analysed", "consequences": "high"})
    uni = assess_risk(site, KIT, design).codes[0]
    energy = 0.5 * 2000 * 1.1 * (20 * 1.02 * 1.1) ** 2 * 1.1 / 1000  # 609.3 kJ
    height = 2 * 1.02 * 1.1 + 0.5613  # the block's radius is above the least freeboard
    assert utilisations(uni) == pytest.approx([1.2 * energy / 2000, energy / 660, height / 4, 1.3 * 4.5 / 6], rel=1e-4)
    assert (uni.passes, uni.energy_class, uni.class_energy_kj) == (True, "3", 1000)


def test_onr_matches_a_hand_calculation(site):
    onr = assess_risk(site, KIT, Design(clear_distance=5.4, onr={"consequence_class": "CC3"})).codes[1]
    energy = 1.15 * 0.5 * 2500 * 22**2 / 1000
    expected = [1.15 * energy / 2000, 1.15 * energy / 660, 1.3 * (2 + 0.6046) * 1.1 / 4, (4.5 + 1) / 5.4]
    assert utilisations(onr) == pytest.approx(expected, rel=1e-4)
    assert onr.passes is False and [check.passes for check in onr.checks if check.governs] == [True, True, False]


@pytest.mark.parametrize(("rate", "percentile"), [(0.02, 95), (0.5, 96), (5, 97), (20, 98)])
def test_onr_block_follows_the_frequency_class(site, rate, percentile):
    assert assess_risk(site.changed("event_rate", rate)).codes[1].factors[0].value == percentile


def test_small_blocks_get_the_least_freeboard(site):
    assert assess_risk(site.changed("threshold_mass", 1)).codes[0].required_height == pytest.approx(2 * 1.21 + 0.5)


def test_every_written_step_works_out_to_its_result(site):
    steps = [step for code in assess_risk(site, KIT).codes for step in code.steps]
    spelt = {", ": ";", ",": "", ";": ",", "×": "*", "−": "-", "^": "**", "²": "**2", "½": "0.5", "4π": "4*pi"}
    for step in steps:
        text = step.numbers
        for sign, python in spelt.items():
            text = text.replace(sign, python)
        assert eval(text, {"pi": math.pi}) == pytest.approx(step.value, rel=2e-4), step
    assert len(steps) > 20


def test_a_check_that_lacks_a_value_never_passes(site):
    for code in assess_risk(site, KIT).codes:
        assert code.passes is None and code.checks[-1].missing == "the clear distance"


def test_design_at_sel_picks_the_class_by_its_sel(site):
    uni = assess_risk(site, KIT, Design(uni={"level": "SEL"})).codes[0]
    assert uni.required_energy_kj == pytest.approx(644.2, abs=0.1)
    assert (uni.energy_class, uni.class_energy_kj) == ("5", 2000)
    assert [check.governs for check in uni.checks[:2]] == [False, True]


def test_compliant_fence_has_the_failure_probability_of_that_rating(make_site):
    for code, name in zip(assess_risk(make_site()).codes, ("7", "7"), strict=True):
        fence = Rating(energy_kj=code.class_energy_kj, height=code.required_height)
        assert code.energy_class == name
        assert code.compliant_failure == assess_risk(make_site(), fence).annual_failure
        assert code.compliant_failure.total > 5e-3  # far above the usual target of 1e-3


def test_top_class_is_open_but_a_users_table_is_not(make_site):
    site = make_site((29.03, 31.01))
    uni = assess_risk(site).codes[0]
    assert (uni.energy_class, round(uni.class_energy_kj)) == ("8", 16_745)
    own = assess_risk(site, design=Design(energy_classes=[{"name": "A", "energy_kj": 5000}])).codes[0]
    assert own.energy_class is own.compliant_failure is None


def test_every_factor_is_marked_and_can_be_replaced(site):
    result = assess_risk(site, KIT)
    tables = {table.key: table for table in result.tables()}
    for index, code in enumerate(result.codes):
        key = code.code[:3].lower()
        for factor in code.factors:
            assert factor.status in ("second-hand", "unconfirmed") and factor.source
            assert all(factor.symbol in tables[f"{key}_{part}"].notes[-1] for part in ("steps", "checks"))
            design = Design().changed(factor.field.removeprefix("design."), factor.value + 1)
            changed = assess_risk(site, KIT, design).codes[index]
            assert [item.field for item in changed.factors if item.status == "entered"] == [factor.field]
            assert [step.value for step in changed.steps] != [step.value for step in code.steps]


def test_kits_are_judged_as_the_studys_own_fence_is(site):
    design, rating = Design(clear_distance=8, target=3e-3), Rating(zones="published")
    weak = Rating(name="Weak", energy_kj=250, height=4, elongation=3)
    strong, failing = assess_risk(site, rating, design, kits=[KIT, weak]).kits
    assert strong.annual_failure == assess_risk(site, KIT.changed("zones", "published")).annual_failure
    assert strong.meets_target and set(strong.passes.values()) == {True}
    assert not failing.meets_target and set(failing.passes.values()) == {False}


def test_users_catalogue_survives_a_round_trip(tmp_path, monkeypatch):
    monkeypatch.setenv("TALUSNET_HOME", str(tmp_path / "new"))
    assert read_kits() == ()
    kits = (KIT, Rating(name='É "2"', energy_kj=500, height=3, zones="published"))
    write_kits(kits)
    with pytest.raises(InputError, match="needs a name"):
        write_kits([Rating(energy_kj=1)])
    assert read_kits() == read_kits(user_kits_path()) == kits


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[[kit]\n", "not a TOML"),
        ("[[kit]]\nname='a'\nenergy=1", "energy_kj"),
        ("[[kit]]\nname='a'", "kit.0.energy_kj"),
    ],
)
def test_a_bad_catalogue_names_the_file_and_the_place(tmp_path, text, words):
    (tmp_path / "kits.toml").write_text(text)
    with pytest.raises(InputError, match=f"kits.toml.*{words}"):
        read_kits(tmp_path / "kits.toml")
