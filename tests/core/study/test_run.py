import threading
import time
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from talusnet.core.impact import Mode
from talusnet.core.study import (
    Project,
    StudyStore,
    assess_study,
    plan_cost,
    plan_impacts,
    run_study,
    stored_result,
)
from talusnet.core.trajectories import Crossings

_SIGMA = np.sqrt(np.log(1 + 0.25**2))
SPEED = stats.lognorm(_SIGMA, scale=6.42 * np.exp(-(_SIGMA**2) / 2))


def figures(result):
    return result.to_dict() | {"simulated": None}


def test_the_impacts_that_last_longest_start_first(paper, toy):
    run_study(paper, workers=1)
    started = [(impact.speed, impact.angle) for impact in toy.calls]
    assert len(started) == 25 and started == sorted(started)


def test_the_plan_is_that_of_the_paper(paper):
    planned = plan_impacts(paper.changed("plan.correlated", False))
    # Bourrier et al. (2015), Table 3, recomputed from its means and CoVs.
    assert sorted({item.speed for item in planned}) == pytest.approx([3.082, 4.461, 6.228, 8.696, 12.586], abs=1e-3)
    assert sorted({item.angle for item in planned}) == pytest.approx([20.912, 27.342, 34.83, 44.37, 58.012], abs=1e-3)


@pytest.mark.parametrize(("masses", "count"), [((476, 476.00001), 25), ((100, 900), 125)])
def test_the_default_plan_takes_in_the_mass_only_if_it_varies(masses, count):
    rng = np.random.default_rng(1)
    rows = Crossings(speed=rng.uniform(4, 9, 300), angle=rng.uniform(10, 50, 300), mass=rng.uniform(*masses, 300))
    assert len(plan_impacts(Project().with_crossings(rows))) == count


@pytest.mark.parametrize(("method", "tolerance"), [("collocation", 0.01), ("adaptive", 0.1), ("monte_carlo", 0.1)])
def test_each_method_finds_the_probability_of_a_known_limit(toy, paper, method, tolerance):
    result = run_study(paper.changed("plan.method", method))
    truth = SPEED.sf(9.7)
    assert result.failure_probability == pytest.approx(truth, rel=tolerance)
    assert result.interval[0] <= truth <= result.interval[1]
    assert result.by_outcome == {"A": pytest.approx(result.failure_probability)}
    assert result.headline.startswith("About 1 block in 2")
    if method != "monte_carlo":
        assert result.critical_speed == pytest.approx(9.7, rel=0.02)
        assert result.critical_energy_kj == pytest.approx(476 * result.critical_speed**2 / 2000)


@pytest.mark.parametrize("method", ["collocation", "adaptive", "monte_carlo"])
def test_a_cancelled_run_resumes_to_the_same_result_and_is_rebuilt_without_simulating(toy, paper, method):
    project = paper.changed("plan", {"method": method, "samples": 64, "max_impacts": 30})
    whole = run_study(project, workers=1)
    store, cancelled = StudyStore(), threading.Event()

    def stop_after_twenty(progress):
        if progress.done == 20:
            cancelled.set()

    assert run_study(project, store, workers=1, cancelled=cancelled, progress=stop_after_twenty) is None
    held = len(store.impacts())
    assert 20 <= held < len(whole.impacts) and stored_result(project, store) is None

    resumed = run_study(project, store, workers=3)
    assert resumed.simulated == len(whole.impacts) - held and figures(resumed) == figures(whole)

    toy.calls.clear()
    reopened = StudyStore()
    reopened.absorb(store)
    again = stored_result(project, reopened)
    assert figures(again) == figures(whole) and not toy.calls
    assert plan_cost(project, reopened).seconds == 0
    if method != "monte_carlo":
        assert (again.estimate.predict(np.array([[0.0, 0.0], [3.0, 0.0]])) > 0).tolist() == [False, True]


@pytest.mark.parametrize("method", ["collocation", "adaptive"])
@pytest.mark.parametrize(
    ("path", "value"),
    [("fence.clip_spacing", 0.5), ("block.density", 2700), ("solver.step_factor", 0.5), ("loading.mass", 500)],
)
def test_a_result_does_not_outlive_an_input_that_bears_on_it(toy, speed_only, method, path, value):
    project, store = speed_only.changed("plan.method", method), StudyStore()
    result = run_study(project, store)
    edited = project.changed(path, value)
    assert edited.result_key != result.key and stored_result(edited, store) is None


def test_a_result_outlives_the_inputs_that_do_not_bear_on_it(toy, speed_only):
    store = StudyStore()
    run_study(speed_only, store)
    edited = speed_only.changed("title", "Road").changed("site.event_rate", 1).changed("plan.seed", 4)
    assert stored_result(edited, store).study.title == "Road"


def test_an_adaptive_run_starts_from_the_impacts_that_apply(toy, paper):
    store = StudyStore()
    grid = run_study(paper, store)
    run_study(paper.changed("loading.mass", 900), store)
    result = run_study(paper.changed("plan.method", "adaptive").changed("loading.speed.mean", 7), store)
    used = {item.impact for item in result.impacts}
    assert used > {item.impact for item in grid.impacts} and {item.mass for item in used} == {476}
    assert result.simulated == len(used) - 25


def test_undecided_impacts_are_counted_and_widen_the_interval(toy, speed_only):
    project = speed_only.changed("plan.method", "monte_carlo").changed("plan.samples", 128)
    decided = run_study(project)
    toy.outcome = lambda setup, impact: Mode.UNDECIDED if impact.speed < 4.5 else impact.speed - 9.7
    result = run_study(project)
    assert result.undecided == pytest.approx(128 * SPEED.cdf(4.5), abs=1)
    assert result.interval[1] > decided.interval[1] + 0.9 * result.undecided / 128
    assert any(str(result.undecided) in warning for warning in result.warnings)


@pytest.mark.parametrize("method", ["adaptive", "monte_carlo"])
def test_blocks_that_fly_over_are_failures_of_height_and_cost_nothing(toy, speed_only, method):
    project = speed_only.changed("loading.angle", 0).changed("loading.height", {"law": "uniform", "low": 0, "high": 5})
    result = run_study(project.changed("plan.method", method).changed("plan.samples", 512))
    clear = 3 + project.study.block.radius(476)  # a level block clears the 3 m fence with its centre a radius higher
    assert result.height_failure == pytest.approx((5 - clear) / 5, rel=0.1)
    assert result.failure_probability > result.height_failure
    assert not any(map(project.study.setup.flies_over, toy.calls))


def test_with_no_failure_the_headline_and_the_yearly_figure_give_a_bound(toy, talus):
    toy.outcome = lambda setup, impact: -0.3
    store = StudyStore()
    result = run_study(talus, store)
    assert result.failure_probability == 0 < result.interval[1] and "below" in result.headline
    assert assess_study(talus, store).annual_failure.total > 0


def test_a_fixed_block_is_an_ordinary_study(toy, speed_only):
    for method in ("collocation", "adaptive", "monte_carlo"):
        result = run_study(speed_only.changed("loading.speed", 12).changed("plan.method", method))
        assert (result.failure_probability, len(result.impacts)) == (1, 1)


def test_warnings_name_what_could_flatter_the_fence(toy, talus):
    result = run_study(talus)
    assert set(result.warnings) > set(result.assumptions) != set()
    text = " ".join(result.warnings)
    for words in ("imported heights", "centre of the net", "476 kg", "rotation", "no ground", "Twist weakening"):
        assert words in text
    assert "Twist weakening" not in " ".join(run_study(talus.changed("fence.mesh.lambda_k", 0.3)).warnings)


def test_the_yearly_figure_uses_a_result_only_while_it_is_current(toy, talus):
    toy.outcome = lambda setup, impact: impact.speed - 7
    store = StudyStore()
    run_study(talus, store)
    assert assess_study(talus, store).capacity.source == "simulated_probability"
    assert assess_study(talus.changed("fence.height", 4), store).annual_failure is None


def test_the_yearly_figure_takes_stated_laws_over_the_trajectories(talus):
    stated = talus.changed("loading.speed", {"law": "normal", "mean": 20, "std": 2})
    typed = talus.changed("site.speed", {"p95": 20 + 2 * 1.644854, "p99": 20 + 2 * 2.326348})
    assert assess_study(stated).required.energy_kj == pytest.approx(assess_study(typed).required.energy_kj, rel=0.01)


def test_an_error_in_one_impact_stops_the_others_and_keeps_those_finished(toy, paper):
    def fail_last(setup, impact):
        if impact.speed > 12:
            time.sleep(0.2)
            raise MemoryError
        return -0.3

    toy.outcome, store = fail_last, StudyStore()
    with pytest.raises(MemoryError):
        run_study(paper, store, workers=2)
    assert len(store.impacts()) == 20
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("impact")]


def test_the_real_solver_gives_the_same_result_on_any_number_of_threads(small):
    one, three = run_study(small, workers=1), run_study(small, workers=3)
    assert figures(one) == figures(three) and 0 < one.failure_probability < 1


def test_a_very_wide_interval_leads_the_headline(toy, paper):
    toy.outcome = lambda setup, impact: impact.speed / 9 - 1
    result = run_study(paper)
    wide = replace(result, estimate=replace(result.estimate, probability=0.0005, interval=(0.0002, 0.04)))
    assert wide.headline.startswith("Up to 1 block in 25 may get past")


def test_a_rating_does_not_hide_a_simulated_fence_that_fails(toy, talus):
    toy.outcome, store = lambda setup, impact: impact.speed / 6 - 1, StudyStore()
    rated = talus.changed("rating", {"energy_kj": 100, "height": 3})
    run_study(rated, store)
    assert any("simulated fence lets" in warning for warning in assess_study(rated, store).warnings)
