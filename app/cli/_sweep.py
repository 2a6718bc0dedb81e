"""`talusnet sweep`: the failure probability against one input."""

from functools import partial

from talusnet.app.cli._question import add_question_arguments, ask
from talusnet.core.study import SweepQuestion

add_arguments = partial(add_question_arguments, kind=SweepQuestion)
execute = partial(ask, kind=SweepQuestion)
