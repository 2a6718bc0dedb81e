import pytest

from talusnet.core import impact as impacts
from talusnet.core.fence import TreeFence
from talusnet.core.impact import ImpactResult, Mode
from talusnet.core.study import Project, Study, example_project


class ToySolver:
    """Stands in for the solver where a test needs a limit that is known exactly. Set `outcome` to change it."""

    def __init__(self):
        self.calls = []
        self.outcome = lambda setup, impact: (impact.speed - 9.7) / 10

    def __call__(self, setup, impact, *, cancelled=None, record=False):
        self.calls.append(impact)
        answer = Mode.FLEW_OVER if setup.flies_over(impact) else self.outcome(setup, impact)
        if isinstance(answer, ImpactResult):
            return answer
        if isinstance(answer, Mode):
            return ImpactResult(impact=impact, mode=answer, G={True: 0.5, False: -0.3, None: None}[answer.failed])
        return ImpactResult(impact=impact, mode=Mode.THROUGH if answer > 0 else Mode.SENT_BACK, G=answer)


@pytest.fixture
def toy(monkeypatch):
    solver = ToySolver()
    monkeypatch.setattr(impacts, "simulate_impact", solver)
    return solver


@pytest.fixture
def paper():
    """The paper's laws, with the angle below the horizontal."""
    loading = {
        "speed": {"law": "lognormal", "mean": 6.42, "cov": 0.25},
        "angle": {"law": "lognormal", "mean": 35.39, "cov": 0.18},
        "correlation": -0.477,
        "mass": 476,
    }
    return Project(Study(loading=loading))


@pytest.fixture
def speed_only(paper):
    return paper.changed("loading.correlation", None).changed("loading.angle", 34.8)


@pytest.fixture
def small():
    """A study that the real solver runs in a moment, in which the fastest blocks get through."""
    loading = {"speed": {"law": "lognormal", "mean": 14, "cov": 0.7}, "angle": 10, "mass": 150}
    fence = TreeFence(tree_spacing=4, bar_offset=0.5, height=1.5)
    return Project(Study(loading=loading, fence=fence, plan={"points": 4}))


@pytest.fixture(scope="session")
def talus():
    return example_project("talus")
