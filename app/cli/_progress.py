"""The progress bar of a command that simulates many impacts."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from talusnet.core.study import Progress, StudyStore


@contextmanager
def progress_bar(store: StudyStore) -> Iterator[Callable[[Progress], None]]:
    """Give a listener that draws on standard error. After Ctrl-C, say what became of the finished impacts."""
    bar: tqdm | None = None

    def show(state: Progress) -> None:
        nonlocal bar
        if bar is None:
            # A log file gets a line now and then, where a terminal gets a moving bar.
            pause = 0.1 if sys.stderr.isatty() else 5.0
            bar = tqdm(desc="Simulating", total=state.total, unit=" impacts", mininterval=pause, miniters=1)
        bar.total = state.total
        if state.estimate is not None:
            low, high = state.estimate.interval
            bar.set_postfix_str(f"Pf {state.estimate.probability:.2g} ({low:.2g} to {high:.2g})", refresh=False)
        bar.update(state.done - bar.n)

    try:
        yield show
        if bar is not None:
            bar.total = bar.n  # it was an upper limit
    except KeyboardInterrupt:
        if bar is not None:
            bar.close()
        kept = (
            f"are in {store.path}; run it again to resume" if store.path else "are lost; --save FILE.talus keeps them"
        )
        print(f"The finished impacts {kept}.", end="", file=sys.stderr)
        raise
    finally:
        if bar is not None:
            bar.close()
