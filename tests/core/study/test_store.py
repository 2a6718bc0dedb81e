import os
import random
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from talusnet.core import InputError
from talusnet.core import impact as impacts
from talusnet.core.study import (
    StudyInUseError,
    StudyReadOnlyError,
    StudyStore,
    _database,
    _project,
    read_project,
    run_study,
    stored_result,
)


@pytest.fixture
def saved(toy, paper, tmp_path):
    path = tmp_path / "road #3, 100% ?.talus" if os.name == "posix" else tmp_path / "road #3.talus"
    with StudyStore.create(path, paper) as store:
        store.keep("first", run_study(paper, store))
    return path


def alter(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def test_a_study_file_holds_its_own_crossings(talus, tmp_path):
    StudyStore.create(tmp_path / "a.talus", talus).close()
    again = read_project(tmp_path / "a.talus")
    assert again == talus and again.result_key == talus.result_key
    assert [item.name for item in tmp_path.iterdir()] == ["a.talus"]


def test_a_kept_result_survives_an_edit_until_it_is_forgotten(saved, paper):
    with StudyStore.open(saved) as store:
        probability = stored_result(paper, store).failure_probability
        store.save(paper.changed("fence.height", 4))
    with StudyStore.open(saved) as store:
        kept = store.kept()["first"]
        assert (kept.failure_probability, kept.study, len(kept.impacts)) == (probability, paper.study, 25)
        store.forget("first")
        assert not store.kept()


def test_impacts_of_another_solver_version_are_readable_but_not_reused(saved, paper, monkeypatch, request):
    key = impacts.impact_key
    monkeypatch.setattr(impacts, "impact_key", lambda setup, impact: f"next {key(setup, impact)}")
    _project.setup_key.cache_clear()
    request.addfinalizer(_project.setup_key.cache_clear)
    with StudyStore.open(saved) as store:
        project = store.project()
        assert len(store.impacts()) == 25 and not store.impacts(project.study.setup)
        assert stored_result(project, store) is None


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: path.write_bytes(b""), "cut short"),
        (lambda path: path.write_bytes(path.read_bytes()[:60]), "cut short"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "cut short"),
        (lambda path: path.write_bytes(path.read_bytes()[:-1]), "cut short"),
        (lambda path: path.write_bytes(b"PK\3\4" + bytes(999)), "not a Talusnet study"),
        (lambda path: alter(path, "PRAGMA application_id = 7"), "not a Talusnet study"),
        (lambda path: alter(path, "PRAGMA user_version = 99"), "newer Talusnet"),
        (lambda path: alter(path, "DROP TABLE inputs"), "damaged"),
        (lambda path: alter(path, "UPDATE inputs SET data = '[1'"), "damaged"),
        (lambda path: alter(path, "CREATE TRIGGER t INSERT ON impacts BEGIN DELETE FROM records; END"), "damaged"),
    ],
)
@pytest.mark.parametrize("read_only", [False, True])
def test_an_unusable_file_is_named_and_left_as_it_was(saved, spoil, words, read_only):
    spoil(saved)
    before = saved.read_bytes()
    with pytest.raises(InputError, match=words) as caught, StudyStore.open(saved, read_only=read_only) as store:
        store.project()
    assert caught.value.path == saved and saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_random_damage_never_raises_anything_but_an_input_error(saved):
    whole, rng, refused = saved.read_bytes(), random.Random(0), 0
    for _ in range(60):
        at = rng.randrange(len(whole))
        saved.write_bytes(whole[:at] + rng.randbytes(200) + whole[at + 200 :])
        try:
            with StudyStore.open(saved, read_only=True) as store:
                store.project(), store.impacts(), store.kept()
        except InputError:
            refused += 1
    assert refused > 20


def test_a_file_that_is_open_elsewhere_can_be_read_but_not_written(saved, paper):
    with StudyStore.open(saved):
        with pytest.raises(StudyInUseError):
            StudyStore.open(saved)
        with pytest.raises(StudyInUseError):
            StudyStore().copy_to(saved)
        assert read_project(saved) == paper
    StudyStore.open(saved).close()


def test_a_read_only_file_opens_as_a_copy(saved, paper):
    saved.chmod(0o444)
    before = saved.read_bytes()
    with pytest.raises(StudyReadOnlyError):
        StudyStore.open(saved)
    with StudyStore.open(saved, read_only=True) as copy:
        assert run_study(paper.changed("plan.points", 4), copy).simulated == 16
        with pytest.raises(StudyReadOnlyError):
            copy.copy_to(saved)
    assert saved.read_bytes() == before


def test_a_full_disk_stops_the_run_and_leaves_the_file_whole(saved, paper):
    with StudyStore.open(saved) as store:
        store._connection.execute("PRAGMA max_page_count = 1")  # SQLite then reports a full disk rather than grow
        with pytest.raises(InputError, match="disk is full"):
            run_study(paper.changed("plan.points", 9), store)
    with StudyStore.open(saved) as store:
        assert len(stored_result(paper, store).impacts) == 25


@pytest.mark.skipif(os.name != "posix", reason="limits the size of files as POSIX does")
def test_a_copy_that_runs_out_of_space_leaves_the_original_whole(saved):
    before = saved.read_bytes()
    script = (
        "import resource, sys\nfrom talusnet.core.study import StudyStore\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))\nStudyStore().copy_to(sys.argv[1])"
    )
    ended = subprocess.run([sys.executable, "-B", "-c", script, saved], capture_output=True, text=True)
    assert "disk is full" in ended.stderr
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize("read_only", [False, True])
def test_a_writer_killed_in_mid_transaction_loses_only_that_transaction(saved, read_only):
    script = (
        "import os, sqlite3, sys\nc = sqlite3.connect(sys.argv[1])\nc.execute('PRAGMA cache_size = 1')\n"
        "c.execute('UPDATE impacts SET result = zeroblob(50000)')\nos._exit(9)"
    )
    subprocess.run([sys.executable, "-c", script, saved])
    assert saved.with_name(f"{saved.name}-journal").exists()
    with StudyStore.open(saved, read_only=read_only) as store:
        assert len(store.impacts()) == 25


def test_an_older_format_is_migrated_but_not_by_a_reader(saved, paper, monkeypatch):
    monkeypatch.setattr(_database, "_MIGRATIONS", (*_database._MIGRATIONS, ("CREATE TABLE later (x)",)))
    before = saved.read_bytes()
    assert read_project(saved) == paper and saved.read_bytes() == before
    with StudyStore.open(saved) as store:
        assert store._query("SELECT * FROM later") == [] and len(store.impacts()) == 25
