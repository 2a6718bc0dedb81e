"""A Dask cluster of real processes, on this machine's loopback address only."""

import os
import signal
import socket

import pytest

from talusnet.core import InputError
from talusnet.core.study import _simulator, run_study

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")


def test_a_cluster_gives_the_result_of_threads_although_a_worker_is_killed(small):
    project = small.changed("plan.points", 6)
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "worker_dashboard_address": None}
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            **options,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        killed = []

        def kill_a_busy_worker(progress):
            if progress.done and not killed:
                busy = max(client.processing().items(), key=lambda item: len(item[1]))[0]
                killed.append(client.run(os.getpid, workers=[busy])[busy])
                os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))

        result = run_study(project, scheduler=cluster.scheduler_address, progress=kill_a_busy_worker)
    assert killed and result.to_dict() == run_study(project).to_dict()


def test_a_scheduler_that_does_not_answer_is_named(small, monkeypatch):
    monkeypatch.setattr(_simulator, "_CONNECT_ATTEMPTS", 1)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))  # held, but not listening
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            run_study(small, scheduler=address)
