"""`talusnet sizes`: the critical energy against the size of the block."""

from functools import partial

from talusnet.app.cli._question import add_question_arguments, ask
from talusnet.core.study import SizeQuestion

add_arguments = partial(add_question_arguments, kind=SizeQuestion)
execute = partial(ask, kind=SizeQuestion)
