import pytest

from talusnet.core.risk import Site


@pytest.fixture(scope="session")
def make_site():
    """Build the site of Marchelli et al. (2021), by default with the speed and height of its case C1/9."""

    def make(speed=(14.27, 17.67), height=(0.43, 2.18), **changes):
        law = {"event_rate": 0.5, "threshold_mass": 1350, "pareto_shape": 1.1, "surveyed_blocks": 400}
        pairs = {"speed": speed, "height": height}
        stated = {name: {"p95": pair[0], "p99": pair[1]} for name, pair in pairs.items() if pair}
        return Site(**law | {"max_return_period": 500} | stated | changes)

    return make


@pytest.fixture(scope="session")
def warned():
    """Whether an assessment carries a warning with these words."""
    return lambda result, words: any(words in warning for warning in result.warnings)
