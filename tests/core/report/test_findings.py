"""What a report says, and above all that it never flatters a fence."""

import math

import pytest

from talusnet.core import InputError
from talusnet.core.report import governing_impact, needs_simulation, outline_report, write_report
from talusnet.core.study import Project, StudyStore, import_responses, plan_csv, stored_result


def sampled(project, samples):
    return project.changed("plan.method", "monte_carlo").changed("plan.samples", samples)


def test_a_quick_look_never_shows_that_the_target_is_met(project, finished, limit, table_of):
    limit["speed"], project = 50, project.changed("design.target", 0.05)
    store = finished(project)
    assert outline_report(project, store).verdict == "The fence is not shown to meet the target of 0.05 a year"
    assert "quick look" in dict(table_of(project, store, "summary"))["Failure probability per block"]


def test_no_failure_seen_is_a_bound(project, finished, limit, table_of):
    limit["speed"], project = 50, sampled(project, 64)
    store = finished(project)
    summary = dict(table_of(project, store, "summary"))
    bound = 1 - 0.05 ** (1 / 64)  # Clopper and Pearson
    assert summary["Failure probability per block"] == f"Below {100 * bound:.1f} %. A bound: no failure was seen."
    assert summary["Failure probability per year"] == f"Below {1000 * -math.expm1(-0.1 * bound):.2f}e-3, a bound."
    # The bound is above the target, which is no evidence that the fence misses it.
    assert "not shown to meet" in outline_report(project, store).verdict
    assert outline_report(project.changed("design.target", 0.01), store).verdict.startswith("The fence meets")


def test_one_stopped_block_shows_nothing(project, finished):
    project = project.changed("loading.speed", 5)
    assert "not shown to meet" in outline_report(project, finished(project)).verdict


def test_a_weak_fence_misses_the_target(project, finished, limit):
    limit["speed"], project = 6, sampled(project, 64)
    assert outline_report(project, finished(project)).verdict == "The fence misses the target of 1e-3 a year"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "The fence meets the target of 1e-3 a year"),
        ({"rating.energy_kj": 10}, "The fence misses the target of 1e-3 a year"),
        ({"site.pareto_shape": 2}, "The fence meets the target of 1e-3 a year only for blocks up to 600 kg"),
        (
            {"rating.elongation": 5, "design.clear_distance": 2},
            "The fence meets the target of 1e-3 a year, but fails a code check",
        ),
        (
            {"design.element.exposure": 1, "design.element.acceptable_risk": 1e-30, "rating.energy_kj": 250},
            "The fence meets the target of 1e-3 a year, but leaves too great a risk",
        ),
        ({"rating.energy_kj": None}, "No verdict: the fence's capacity is not known"),
    ],
)
def test_the_verdict_on_a_rated_kit(rated, changes, words):
    for path, value in changes.items():
        rated = rated.changed(path, value)
    assert outline_report(rated).verdict == words


def test_a_rating_does_not_hide_a_simulation_that_fails(project, finished, limit, table_of):
    limit["speed"], project = 6, sampled(project, 64).changed("rating", {"energy_kj": 500, "height": 4})
    project = project.changed("design.element.exposure", 0.01)
    assert outline_report(project).verdict.startswith("The fence meets")
    store = finished(project)
    assert "not shown to meet" in outline_report(project, store).verdict
    assert dict(table_of(project, store, "summary"))["Risk behind the fence"].endswith("not shown to be acceptable.")


def test_sections_with_no_data_are_left_out(rated, project, finished):
    outline = outline_report(rated)
    assert outline.sections == (
        "Summary",
        "Result per year",
        "Design checks",
        "Warnings and assumptions",
        "Repeating the study",
    )
    assert outline.left_out["The fence"] == "The fence has not been simulated."
    project = project.changed("site", {})
    outline = outline_report(project, finished(project))
    assert outline.verdict.startswith("No verdict")
    assert set(outline.left_out) == {"Trajectory data", "Capacity and sizing", "Result per year", "Design checks"}


def test_results_that_are_out_of_date_are_refused(project, finished, tmp_path):
    store, earlier = finished(project), tmp_path / "report.csv"
    earlier.write_text("the earlier report")
    with pytest.raises(InputError, match="out of date.*Run it again"):
        write_report(project.changed("fence.height", 2), store, earlier)
    assert earlier.read_text() == "the earlier report"
    assert write_report(project.changed("report.client", "The commune"), store, earlier)


def test_an_empty_study_has_nothing_to_report():
    with pytest.raises(InputError, match="nothing to report"):
        outline_report(Project())


def test_only_a_study_about_a_fence_needs_simulation(project, rated):
    with_loading = rated.changed("loading", project.study.loading)
    assert [*map(needs_simulation, (rated, with_loading))] == [False, False]
    assert [*map(needs_simulation, (project, with_loading.changed("fence.height", 4)))] == [True, True]


def test_the_governing_impact_is_the_likeliest_failure_or_else_the_hardest_catch(project, finished, limit):
    for limit["speed"], place in ((5, 2), (50, 4)):  # the speeds are 3.1, 4.5, 6.2, 8.7 and 12.6 m/s
        result = stored_result(project, finished(project))
        assert governing_impact(result) is result.impacts[place]


def test_anchor_forces_are_the_greatest_of_the_catches_and_of_all(project, finished, table_of):
    _, row = table_of(project, finished(project), "anchor_forces")
    assert row == ["Left tree", pytest.approx(86.96, abs=0.01), 4, pytest.approx(125.86, abs=0.01), 5]


def test_an_unconfirmed_default_is_listed_until_it_is_replaced(project, finished, table_of):
    def listed(project):
        return {(part, name): basis for part, name, _, basis in table_of(project, finished(project), "unconfirmed")}

    assert listed(project)["Fence", "Clip spacing"] == "calibrated"
    assert listed(project)["Tails", "Slip length"] == "unconfirmed"
    assert ("Tails", "Slip length") not in listed(project.changed("fence.tail.slip_length", 0.7))
    # The barrier's ropes have defaults of their own, which are no better confirmed than those of a cable.
    assert listed(project.changed("fence", {"type": "post"}))["Top and bottom ropes", "Breaking load"] == "unconfirmed"


def test_responses_from_outside_borrow_no_credit_from_the_solver(project, tmp_path, table_of):
    header, *rows = plan_csv(project).splitlines()
    lines = [f"{header},G", *(f"{row},{G}" for row, G in zip(rows, (-0.4, -0.3, -0.2, -0.1, 0.5), strict=True))]
    (tmp_path / "abaqus.csv").write_text("\n".join(lines))
    with StudyStore() as store:
        import_responses(project, tmp_path / "abaqus.csv", store)
        left_out = outline_report(project, store).left_out
        assert "responses from abaqus.csv" in dict(table_of(project, store, "summary"))["Evidence"]
    assert {"What the solver has been checked against", "Anchor and rope forces"} <= set(left_out)
