import random

import pytest

from talusnet.core import InputError
from talusnet.core.study import StudyStore, import_responses, plan_csv, plan_impacts, run_study, stored_result

# Bourrier et al. (2015), Table 4, as printed.
TABLE_4 = "speed,G\n3.10,-0.495\n4.47,-0.516\n6.23,-0.438\n8.69,-0.258\n12.55,0.529\n"


@pytest.fixture
def table(tmp_path):
    def write(text):
        path = tmp_path / "abaqus.csv"
        path.write_text(text)
        return path

    return write


def test_the_papers_responses_give_its_probability_labelled_as_from_outside(speed_only, table):
    result = import_responses(speed_only, table(TABLE_4))
    # Recomputed from the table; the paper prints 1.7 %, 10.4 m/s and 26 kJ.
    assert result.failure_probability == pytest.approx(0.01844, abs=2e-5)
    assert (result.critical_speed, result.critical_energy_kj) == pytest.approx((10.413, 25.8), abs=0.01)
    assert (result.source, result.simulated) == ("abaqus.csv", 0) and "abaqus.csv" in result.warnings[0]


@pytest.mark.parametrize("method", ["collocation", "monte_carlo"])
@pytest.mark.parametrize("decimals", [1, 2, 6])
def test_rows_are_matched_when_shuffled_rounded_and_saved_by_a_french_spreadsheet(toy, paper, table, method, decimals):
    project = paper.changed("plan.method", method).changed("plan.samples", 200)
    ours = run_study(project)
    rows = [f"{item.G};{item.impact.angle:.{decimals}f};{item.impact.speed:.{decimals}f}" for item in ours.impacts]
    random.Random(0).shuffle(rows)
    theirs = import_responses(project, table("\n".join(["G;angle;speed", *rows]).replace(".", ",")))
    assert theirs.failure_probability == pytest.approx(ours.failure_probability)


def test_the_exported_plan_with_g_added_reads_back(paper, table):
    header, *rows = plan_csv(paper).splitlines()
    text = "\n".join([f"{header},G", *(f"{row},{place - 20.5}" for place, row in enumerate(rows))])
    result = import_responses(paper, table(text))
    assert [(item.impact, item.G + 20.5) for item in result.impacts] == list(
        zip(plan_impacts(paper), range(25), strict=True)
    )


@pytest.mark.parametrize(
    ("text", "words", "line"),
    [
        (TABLE_4.replace("6.23,-0.438\n", ""), "No row gives G for 1 of the 5", None),
        (TABLE_4.replace("6.23", "6.9"), "not in the plan", 4),
        (TABLE_4 + "6.23,0.2\n", "another G on line 4", 7),
        (TABLE_4.replace("-0.258", "torn"), "torn", 5),
        (TABLE_4.replace(",G", ",result"), "no column 'G'", None),
        (TABLE_4.replace(",", ",900,").replace("speed,900", "speed,mass"), "5 of the 5", 2),
    ],
)
def test_responses_that_are_not_those_of_the_plan_are_refused(speed_only, table, text, words, line):
    with pytest.raises(InputError, match=words) as caught:
        import_responses(speed_only, table(text))
    assert caught.value.line == line


def test_an_empty_cell_is_an_undecided_impact(speed_only, table):
    assert import_responses(speed_only, table(TABLE_4.replace("-0.516", ""))).undecided == 1


def test_responses_are_kept_for_their_own_fence_until_the_solver_runs(toy, speed_only, table, tmp_path):
    path = tmp_path / "study.talus"
    with StudyStore.create(path, speed_only) as store:
        import_responses(speed_only, table(TABLE_4), store)
    with StudyStore.open(path) as store:
        assert stored_result(speed_only, store).source == "abaqus.csv"
        assert stored_result(speed_only.changed("fence.height", 4), store) is None
        assert stored_result(speed_only.changed("loading.speed.mean", 7), store) is None
        assert run_study(speed_only, store).simulated == 5
    with StudyStore.open(path) as store:
        assert stored_result(speed_only, store).source == "solver"
