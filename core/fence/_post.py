"""A barrier on hinged steel posts, as the user describes it."""

from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from talusnet.core._schema import Section, entry
from talusnet.core.errors import InputError
from talusnet.core.fence._parts import Brake, Cable, HexagonalMesh, RingNet, check_net


class Post(Section):
    """A rigid post, whose base hinge passes no moment: its ropes hold it in every direction."""

    mass_per_metre: float = entry(42.0, "Mass", "Mass of the post.", unit="kg/m", basis="unconfirmed", ge=2, le=500)
    width: float = entry(0.16, "Width", "Width that the block bears on.", unit="m", basis="unconfirmed", ge=0.02, le=1)


class Anchors(Section):
    """Where the ropes meet the ground."""

    upslope_distance: float = entry(
        5.0,
        "Upslope distance",
        "Horizontal distance from the line of posts to the upslope anchors, which lie midway between posts.",
        unit="m",
        basis="unconfirmed",
        ge=0.5,
        le=40,
    )
    side_distance: float = entry(
        5.0,
        "Side distance",
        "Distance from each end post to its side anchors.",
        unit="m",
        basis="unconfirmed",
        ge=1.5,
        le=40,
    )
    capacity_kn: float = entry(
        500.0, "Capacity", "An anchor pulls out at this load.", unit="kN", basis="unconfirmed", ge=1, le=20000
    )


def _rope(diameter_mm: float, breaking_load_kn: float) -> Cable:
    return Cable(diameter_mm=diameter_mm, modulus_gpa=110.0, fill_factor=0.5, breaking_load_kn=breaking_load_kn)


class PostFence(Section):
    """A net that slides on a top and a bottom rope, between posts held by upslope and side ropes.

    The defaults are a generic 1000 kJ kit, under no maker's name.
    """

    type: Literal["post"] = "post"
    modules: int = entry(3, "Modules", "Number of spans between posts.", ge=1, le=30)
    post_spacing: float = entry(10.0, "Post spacing", "Width of one module.", unit="m", ge=2, le=20)
    height: float = entry(4.4, "Height", "Distance between the two ropes at the posts.", unit="m", ge=1, le=12)
    lean: float = entry(
        0.0, "Lean", "Tilt of the posts from the vertical; positive downslope.", unit="°", ge=-30, le=45
    )
    rope_slack: float = entry(
        0.2, "Rope slack", "Spare length of the top and of the bottom rope.", unit="m", basis="calibrated", ge=0, le=5
    )
    net_slack: float = entry(
        0.1, "Net slack", "Spare width of the net, as a share of the height.", basis="calibrated", ge=0, le=1
    )
    bypass_length: float = entry(
        0.3,
        "Bypass",
        "On each side of an inner post, the length of net that hangs on a bypass rope. The net can slide "
        "this far before it gathers at the post.",
        unit="m",
        basis="calibrated",
        ge=0.1,
        le=5,
    )
    clip_spacing: float = entry(
        0.28,
        "Clip spacing",
        "Distance between the shackles of a hexagonal mesh on its ropes. Rings are all threaded.",
        unit="m",
        basis="unconfirmed",
        ge=0.1,
        le=3,
    )
    mesh: RingNet | HexagonalMesh = entry(RingNet(), "Net", "Rings or hexagonal mesh.", discriminator="type")
    post: Post = entry(Post(), "Posts", "The steel posts.")
    rope: Cable = entry(
        _rope(26, 400), "Top and bottom ropes", "With the bypass and edge ropes. One may stand for a pair."
    )
    retaining_rope: Cable = entry(_rope(24, 340), "Upslope and side ropes", "Two hold each post, and one each end.")
    brake: Brake | None = entry(Brake(), "Brakes", "One at each end of the top and of the bottom rope.")
    upslope_brake: Brake | None = entry(None, "Upslope brakes", "One in each upslope rope.")
    anchors: Anchors = entry(Anchors(), "Anchors", "Their places and strength.")

    @property
    def net_length(self) -> float:
        """Distance between the end posts, in m."""
        return self.modules * self.post_spacing

    @field_validator("mesh", "rope", "retaining_rope", mode="before")
    @classmethod
    def _fill_from_default(cls, value: Any, info: Any) -> Any:
        """What a table leaves out takes this fence's default, not that of the tree fence's cable or mesh."""
        if not isinstance(value, dict):
            return value
        default = cls.model_fields[info.field_name].default
        return ({"type": default.type} if info.field_name == "mesh" else default.model_dump()) | value

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_net(self.mesh, self.net_length, self.height)
        if self.modules > 1 and 2 * self.bypass_length + 2 * self.mesh.repeat > self.post_spacing:
            raise InputError("The bypasses leave no net on the main ropes. Shorten them.", field="bypass_length")
        return self
