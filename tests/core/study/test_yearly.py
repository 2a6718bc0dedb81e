from talusnet.core.study import FaceQuestion, StudyStore, answer_question, assess_study, run_study


def test_with_no_failure_seen_the_yearly_figure_is_a_bound_that_cannot_miss_the_target(talus, toy):
    toy.outcome = lambda setup, impact: -0.4
    project = talus.changed("design.target", 1e-6)
    with StudyStore() as store:
        run_study(project, store)
        yearly = assess_study(project, store)
    assert yearly.is_bound and yearly.annual_failure.total > 1e-6 and yearly.meets_target is None
    assert "is below" in yearly.headline and "not shown to meet" in yearly.headline


def test_a_stated_position_leaves_the_count_of_rows_as_it_is(talus):
    yearly = assess_study(talus.changed("loading.across", {"law": "uniform", "low": -5, "high": 5}))
    assert yearly.speed.rows == 6000


SITE = {"event_rate": 0.2, "threshold_mass": 50, "pareto_shape": 3, "surveyed_blocks": 400, "largest_mass": 150}


def yearly_of(project, *, with_map=False):
    with StudyStore() as store:
        run_study(project, store)
        if with_map:
            answer_question(project, FaceQuestion(rows=1, columns=1, tolerance=0.3), store)
        return assess_study(project, store)


def test_height_is_that_of_the_sagged_fence_and_a_random_place_does_not_hide_high_blocks(small, toy):
    project = small.changed("site", SITE | {"height": {"p95": 2, "p99": 3}})
    fixed, spread = (
        yearly_of(project),
        yearly_of(project.changed("loading.up", {"law": "uniform", "low": -0.1, "high": 0.1})),
    )
    assert 1.4 < fixed.capacity.height < 1.49
    assert spread.annual_failure.height == fixed.annual_failure.height > 0.01
    assert any("centre of the net" in warning for warning in fixed.warnings)


def test_a_capacity_map_does_not_overrule_blocks_that_roll_under(small, toy):
    toy.outcome = lambda setup, impact: 0.5 if impact.up < -0.6 else (impact.speed - 90) / 100
    project = small.changed("site", SITE).changed("ground", {"slope": 0, "gap": 0.6}).changed("loading.height", 0.2)
    both = yearly_of(project, with_map=True)
    alone = yearly_of(project.changed("design.capacity", "simulated_capacity"), with_map=True)
    assert both.meets_target is alone.meets_target is False
    assert both.annual_failure.total > 0.17 and alone.annual_failure.total > 0.17
