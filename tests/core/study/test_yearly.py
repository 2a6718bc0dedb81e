from talusnet.core.study import StudyStore, assess_study, run_study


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
