"""A file saved by the first release. It must open whole in every later one, so never write it again.

Its rows are random numbers; its impacts are this solver's, and its responses are Table 4 of Bourrier et al. (2015).
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from talusnet.core.study import (
    FaceQuestion,
    SizeQuestion,
    StudyStore,
    SweepQuestion,
    ZoneQuestion,
    assess_study,
    stored_answer,
    stored_result,
)


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copy(Path(__file__).parent / "data" / "format1.talus", tmp_path))


def written(path, query):
    with closing(sqlite3.connect(path)) as connection:
        return [json.loads(text) for (text,) in connection.execute(query)]


def assert_holds(loaded, saved):
    """Later versions may add keys, but must give back every value that was saved."""
    if isinstance(saved, dict):
        for key, value in saved.items():
            assert_holds(loaded[key], value)
    elif isinstance(saved, list):
        for mine, theirs in zip(loaded, saved, strict=True):
            assert_holds(mine, theirs)
    else:
        assert loaded == saved


def test_every_saved_value_is_read_back(path):
    (study,) = written(path, "SELECT data FROM inputs WHERE role = 'study'")
    impacts = written(path, "SELECT result FROM impacts ORDER BY key")
    kept = written(path, "SELECT body FROM records WHERE kind = 'kept' ORDER BY rowid")
    with StudyStore.open(path) as store:
        project = store.project()
        assert_holds(project.study.model_dump(), study)
        assert len(project.crossings) == 12 and project.files["logo"].data.startswith(b"\x89PNG")
        assert len(impacts) > 10
        assert_holds([item.to_dict() for item in store.impacts()], impacts)
        assert [item.study.fence.type for item in store.kept().values()] == ["tree", "post"]
        assert_holds([item.study.model_dump() for item in store.kept().values()], [item["study"] for item in kept])


def test_its_responses_still_give_their_result(path):
    with StudyStore.open(path) as store:
        project = store.project()
        assert stored_result(project, store).failure_probability == pytest.approx(0.01844, abs=2e-5)
        assert assess_study(project, store).annual_failure.total > 0
        # The questions were put to the fence without its ground: they must be readable, and not pass for current.
        for kind in (FaceQuestion, SizeQuestion, ZoneQuestion, SweepQuestion):
            assert stored_answer(project, kind, store) is None
