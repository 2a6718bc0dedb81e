"""`talusnet map`: the critical energy over the face of the net."""

from functools import partial

from talusnet.app.cli._question import add_question_arguments, ask
from talusnet.core.study import FaceQuestion

add_arguments = partial(add_question_arguments, kind=FaceQuestion)
execute = partial(ask, kind=FaceQuestion)
