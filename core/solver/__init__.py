"""The discrete element solver. It knows models, never fences.

Only the names in `__all__` are promised to other programs; the rest serve the fence builders.
"""

from talusnet.core.solver._case_run import solve_case
from talusnet.core.solver._case_write import write_case as write_case
from talusnet.core.solver._model import Contact as Contact
from talusnet.core.solver._model import Floor as Floor
from talusnet.core.solver._model import Law as Law
from talusnet.core.solver._model import Model as Model
from talusnet.core.solver._model import Projectile as Projectile
from talusnet.core.solver._model import RigidBody as RigidBody
from talusnet.core.solver._model import rope_length as rope_length
from talusnet.core.solver._settle import settle as settle
from talusnet.core.solver._simulation import Rows as Rows
from talusnet.core.solver._simulation import Simulation as Simulation
from talusnet.core.solver._simulation import TieStates as TieStates
from talusnet.core.solver._simulation import instruction_set, instruction_sets
from talusnet.core.solver._step import safe_step as safe_step
from talusnet.core.solver._step import with_damping as with_damping
from talusnet.core.solver._verify import CaseCheck, verify_cases

__all__ = ["CaseCheck", "instruction_set", "instruction_sets", "solve_case", "verify_cases"]
