"""The `[loading]` table of a study."""

import difflib
from collections.abc import Collection, Mapping
from typing import Any, Literal, Self, get_args

from numpy.typing import ArrayLike
from pydantic import field_validator, model_validator

from talusnet.core._schema import Section, entry
from talusnet.core.errors import InputError
from talusnet.core.loading._fitting import fit_law
from talusnet.core.loading._joint import JointLaw
from talusnet.core.loading._laws import BY_MOMENTS, POSITIVE_LAWS, Fixed, Marginal, Uniform
from talusnet.core.loading._resolve import FITTED_BY_DEFAULT, Resolver
from talusnet.core.loading._variables import RANGES, VARIABLES, AngleConvention

_LawName = Literal["best", "fixed", "normal", "lognormal", "gamma", "weibull", "uniform", "empirical"]
LAWS: tuple[str, ...] = get_args(_LawName)

_BY_SPREAD = [{"mean", "cov"}, {"mean", "std"}]
_PARAMETERS = {
    "best": [],
    "fixed": [{"mean"}],
    "uniform": [{"low", "high"}, *_BY_SPREAD],
    "empirical": [{"values"}],
}


class Law(Section):
    """The law of one variable, in that variable's unit. With no parameters it is fitted to the trajectories."""

    law: _LawName = entry("best", "Law", "'best' takes the law that fits the trajectories best in their upper tail.")
    mean: float | None = entry(None, "Mean", "The average value.", ge=-1e9, le=1e9)
    cov: float | None = entry(None, "CoV", "Standard deviation over the mean: 0.25 for 25 %.", ge=0, le=10)
    std: float | None = entry(None, "Standard deviation", "In place of the CoV, as for a mean of zero.", ge=0, le=1e9)
    low: float | None = entry(None, "Lowest", "Lower end of a uniform law.", ge=-1e9, le=1e9)
    high: float | None = entry(None, "Highest", "Upper end of a uniform law.", ge=-1e9, le=1e9)
    values: tuple[float, ...] | None = entry(None, "Values", "The sample of an empirical law.", min_length=1)

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        given = {name for name, value in self if value is not None} - {"law"}
        choices = _PARAMETERS.get(self.law, _BY_SPREAD)
        if given and not choices:
            raise InputError(f"Name the law that these parameters belong to: {', '.join(LAWS[1:])}.", field="law")
        if given and given not in choices:
            takes = ", or ".join(" and ".join(sorted(choice, key=list(Law.model_fields).index)) for choice in choices)
            nearest = min(choices, key=lambda choice: len(choice ^ given))
            raise InputError(
                f"The {self.law} law takes {takes}; or nothing, to be fitted to the trajectories.",
                field=min(nearest ^ given),
            )
        if self.law in POSITIVE_LAWS and self.mean is not None and self.mean <= 0:
            raise InputError(f"The mean of a {self.law} law must be above 0; got {self.mean:g}.", field="mean")
        if self.cov and self.mean == 0:
            raise InputError("A mean of 0 has no CoV. Give the standard deviation, std, instead.", field="cov")
        if self.low is not None and self.high is not None and self.low > self.high:
            raise InputError(f"The lowest value, {self.low:g}, is above the highest, {self.high:g}.", field="low")
        return self

    def marginal(self) -> Marginal | None:
        """Return the law as stated, or None if it has no parameters and awaits the trajectories."""
        if self.values is not None:
            return fit_law(self.values, "empirical")
        if self.low is not None and self.high is not None:
            return Uniform.between(self.low, self.high) if self.low < self.high else Fixed(self.low)
        if self.mean is None:
            return None
        std = self.std or abs(self.mean) * (self.cov or 0.0)
        return BY_MOMENTS[self.law](self.mean, std) if std > 1e-6 * abs(self.mean) + 1e-12 else Fixed(self.mean)


_Variable = float | Law | Literal["rows"] | None


def _variable(name: str, label: str, explanation: str) -> Any:
    return entry(None, label, explanation, unit=RANGES[name].unit)


class Loading(Section):
    """How blocks arrive. Each variable is a number, a `Law`, or "rows" to take it from the trajectories as it is."""

    speed: _Variable = _variable("speed", "Speed", "Speed at the fence. Left out, it is fitted to the trajectories.")
    angle: _Variable = _variable(
        "angle", "Angle", "Inclination of the path. Left out, it is fitted to the trajectories."
    )
    plan_angle: _Variable = _variable(
        "plan_angle", "Angle in plan", "Seen from above, from the fence's normal. Left out, it is 0."
    )
    mass: _Variable = _variable("mass", "Mass", "Gives the block its size. Left out, it is fitted to the trajectories.")
    spin: _Variable = _variable("spin", "Spin", "Positive as when rolling downslope. Left out, it is 0.")
    across: _Variable = _variable("across", "Across", "Along the fence from the centre of the net. Left out, it is 0.")
    up: _Variable = _variable("up", "Up", "Up the fence from the centre of the net. Left out, it is 0.")
    height: _Variable = _variable(
        "height", "Height", "Of the block's centre, vertically above the ground at the fence; in place of 'up'."
    )
    angle_from: Literal["horizontal", "fence_normal", "fence_plane"] = entry(
        "horizontal",
        "Angle measured from",
        "What the angle, its law and its correlation refer to: below the horizontal, below the fence's normal, or "
        "from the plane of the fence (90° is square on).",
    )
    correlation: float | None = entry(
        None,
        "Correlation",
        "Pearson correlation of the speed and the angle as it is measured here. Left out, it is that of the "
        "trajectories, or else 0.",
        ge=-1,
        le=1,
    )

    @field_validator(*VARIABLES, mode="before")
    @classmethod
    def _read_variable(cls, value: Any) -> Any:
        if isinstance(value, Mapping):
            return Law(**value)
        if not isinstance(value, str) or value == "rows":
            return value
        if value in LAWS:
            return Law(law=value)
        nearest = difflib.get_close_matches(value.lower(), (*LAWS, "rows"), n=1)
        cure = f"Did you mean '{nearest[0]}'?" if nearest else "Give a number without quotes, a law, or 'rows'."
        raise InputError(f"{value[:60]!r} is not a law. {cure}")

    @model_validator(mode="after")
    def _check_variables(self) -> Self:
        if self.up is not None and self.height is not None:
            raise InputError("'up' and 'height' both place the block on the fence. Keep one of them.", field="height")
        if self.correlation is not None and "rows" in (self.speed, self.angle):
            raise InputError(
                "Imported rows bring their own dependence. Remove the correlation, or give speed and angle laws.",
                field="correlation",
            )
        # The fence's lean shifts the range of an angle measured from it, so that one waits for `resolve`.
        checked = [name for name in VARIABLES if name != "angle" or self.angle_from == "horizontal"]
        resolver = Resolver({}, AngleConvention())
        for name in checked:
            if (law := self._stated(name)) is not None:
                resolver.add_stated(name, law)
        return self

    def _stated(self, name: str) -> Marginal | None:
        value = getattr(self, name)
        return Fixed(value) if isinstance(value, float) else value.marginal() if isinstance(value, Law) else None

    def resolve(
        self,
        data: Mapping[str, ArrayLike] | None = None,
        *,
        lean: float = 0.0,
        variables: Collection[str] | None = None,
        correlated: bool = True,
    ) -> JointLaw:
        """Return the joint law of the variables. What is stated here wins over `data`.

        `data` holds the imported rows by variable name, with the angle below the horizontal and NaN for a missing
        value. `lean` is the fence's tilt downslope in degrees, which an angle measured from the fence needs.
        `variables` names those that may be random: any other is held at its median, and a named one that is left out
        here comes from the rows if they give it. Without `correlated` all are independent.
        """
        try:
            resolver = Resolver(data or {}, AngleConvention.named(self.angle_from, lean))
            asked = [name for name in variables or () if resolver.has_rows(name)]
            by_height = self.height is not None or (self.up is None and "height" in asked)
            for name in VARIABLES:
                value = getattr(self, name)
                if name == ("up" if by_height else "height"):
                    continue
                if (law := self._stated(name)) is not None:
                    resolver.add_stated(name, law)
                elif value is not None:
                    resolver.add_fitted(name, value.law if isinstance(value, Law) else value)
                elif name in asked and name not in FITTED_BY_DEFAULT:
                    resolver.add_fitted(name, "rows" if self.correlation is None else "empirical")
                else:
                    resolver.add_default(name)
                if variables is not None and name not in variables:
                    resolver.hold(name)
            return resolver.join(self.correlation, correlated=correlated)
        except InputError as error:
            error.field = ".".join(filter(None, ("loading", error.field)))
            raise
