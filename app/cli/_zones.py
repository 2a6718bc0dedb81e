"""`talusnet zones`: the capacity factor of each zone of a module."""

from functools import partial

from talusnet.app.cli._question import add_question_arguments, ask
from talusnet.core.study import ZoneQuestion

add_arguments = partial(add_question_arguments, kind=ZoneQuestion)
execute = partial(ask, kind=ZoneQuestion)
