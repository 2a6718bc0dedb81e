"""Everything that Talusnet computes, with no display needed.

Public values are in SI units and degrees; any other unit is in the name (`energy_kj`). The public names are those
in the `__all__` of this package and of its direct subpackages.
"""

from talusnet.core.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "__version__"]
