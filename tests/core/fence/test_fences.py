import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import coo_array, csgraph

from talusnet.core import InputError
from talusnet.core.fence import Ground, HexagonalMesh, PostFence, TreeFence, build_structure
from talusnet.core.fence._members import wire_members
from talusnet.core.impact import Setup
from talusnet.core.solver import Simulation


@pytest.mark.parametrize(
    ("lambda_k", "lambda_eps", "stiffness", "yields", "breaks", "elongation"),
    [
        (0.38, 0.1, 23.70e6, 1823, 4127, 1.4e-3),
        (0.73, 0.47, 11.26e6, 866, 1960, 6.58e-3),
        (0.1, 0.62, 33.66e6, 2589, 5861, 8.68e-3),
    ],
)
def test_twist_law_matches_the_table_that_yade_builds(lambda_k, lambda_eps, stiffness, yields, breaks, elongation):
    law = wire_members(HexagonalMesh(lambda_k=lambda_k, lambda_eps=lambda_eps))[1].law
    found = (law.unload_stiffness / 0.04, law.table[1][1], law.table[-1][1], law.table[-1][0] * 0.04)
    assert found == pytest.approx((stiffness, yields, breaks, elongation), rel=1e-3)


@given(st.floats(0, 0.95), st.floats(0.02, 1))
def test_no_twist_gives_back_more_energy_than_it_took(lambda_k, lambda_eps):
    law = wire_members(HexagonalMesh(lambda_k=lambda_k, lambda_eps=lambda_eps))[1].law
    assert all(strain - force / law.unload_stiffness >= -1e-12 for strain, force in law.table)


def test_default_mesh_has_the_papers_strength():
    mesh = HexagonalMesh()
    assert wire_members(mesh)[1].law.table[-1][1] / mesh.opening == pytest.approx(51e3, rel=0.02)


def test_default_fence_has_the_papers_size_and_the_mass_of_its_steel():
    structure = build_structure(TreeFence(), None)
    model = structure.model
    assert np.ptp(model.positions[structure.net_nodes], axis=0) == pytest.approx((16, 3, 0))
    assert len(model.positions) == pytest.approx(17_400, rel=0.01)
    wire = 7850 * math.pi * 0.0027**2 / 4 * (0.04 + 0.05) * 2 / (0.08 * 0.07) * 48
    cables, bars = 7850 * math.pi * 0.012**2 / 4 * 44, 2 * 3 * 5
    assert model.masses.sum() == pytest.approx(wire + cables + bars, rel=0.02)  # the selvedges add the rest
    assert Simulation(model, 1e-5).vectorised_links > 0.99 * len(model.links)


@pytest.mark.parametrize("spacing", [0.02, 0.14, 0.42, 1.0])
def test_clips_stand_at_their_spacing(spacing):
    scene = build_structure(TreeFence(clip_spacing=spacing), None).scene
    (clips,) = (part for part in scene.parts if part.name == "clip")
    x, y, _ = scene.positions[scene.segments[clips.segments, 0]].T
    assert np.diff(np.sort(x[y == 0])).mean() == pytest.approx(max(spacing, 0.07), rel=0.02)


def test_barrier_has_the_ropes_brakes_and_rings_of_its_modules():
    structure = build_structure(PostFence(modules=5), None)
    assert sum(name.startswith("upslope") for name in structure.cables) == 12
    assert sorted(structure.brakes) == ["bottom left", "bottom right", "top left", "top right"]
    assert sum(support.kind == "post base" for support in structure.scene.supports) == 6
    rings = sum(rope[0] == rope[-1] for rope in structure.model.ropes)
    assert rings == pytest.approx(50 * 4.4 * 1.1 / 0.3**2, rel=0.05)


GROUNDS = st.none() | st.builds(Ground, slope=st.floats(0, 40), gap=st.floats(0, 0.5), skirt=st.sampled_from([0, 0.8]))
SHARED = {"height": st.floats(1.5, 3), "lean": st.floats(-25, 45), "clip_spacing": st.floats(0.1, 3)}
MESHES = st.builds(HexagonalMesh, opening=st.floats(0.06, 0.2), twist_length=st.floats(0.03, 0.1))
FENCES = st.builds(
    TreeFence, tree_spacing=st.floats(4, 8), bar_offset=st.floats(0.2, 1), mesh=MESHES, **SHARED
) | st.builds(
    PostFence,
    modules=st.integers(1, 3),
    post_spacing=st.floats(2, 4),
    mesh=MESHES | st.just({"type": "ring"}),
    **SHARED,
)


@settings(max_examples=40)
@given(FENCES, GROUNDS)
def test_any_fence_is_built_unstressed_in_one_piece_above_the_ground(fence, ground):
    structure = build_structure(fence, ground)
    model = structure.model
    net = model.of_ties([member.role == "net" for member in structure.members]) > 0
    tension = Simulation(model, 1.0).tie_states().tension
    # A skirt is fitted to whole meshes, which can leave it slightly taut.
    assert tension[~net].max() < 200 and (tension[net].max() < 1 or ground.skirt)
    if ground:
        assert (model.positions @ model.floor.normal).min() > -1e-9
    i, j = structure.scene.segments.T
    _, groups = csgraph.connected_components(coo_array((np.ones(len(i)), (i, j)), (len(model.positions),) * 2))
    assert len(set(groups[~model.fixed])) == 1


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"fence": {"bar_offset": 12}}, "fence.bar_offset"),
        ({"fence": {"bar_offset": -1}}, "fence.bar_offset"),
        ({"fence": {"tree_spacing": 250, "height": 10}}, "fence.mesh"),
        ({"fence": {"mesh": {"opening": 0.001}}}, "fence.mesh.opening"),
        ({"fence": {"mesh": {"wire_curve_mpa": [[0.2, 250], [35, 560]]}}}, "fence.mesh.wire_curve_mpa"),
        ({"fence": {"height": float("nan")}}, "fence.height"),
        ({"fence": {"height": True}}, "fence.height"),
        ({"fence": {"heigth": 3}}, "fence.heigth"),
        ({"fence": {"type": "post", "brake": {"curve_kn": [[0.1, 100], [0.05, 120]]}}}, "fence.brake.curve_kn"),
        ({"fence": {"type": "post", "brake": {"breaking_load_kn": 100}}}, "fence.brake.breaking_load_kn"),
        ({"fence": {"type": "post", "post_spacing": 3, "bypass_length": 2}}, "fence.bypass_length"),
        ({"ground": {"gap": 1, "skirt": 0.5}}, "ground.skirt"),
        ({"ground": {"slope": 55}, "fence": {"lean": -25}}, "fence.lean"),
    ],
)
def test_an_impossible_fence_is_refused_by_field(values, field):
    with pytest.raises(InputError) as error:
        Setup(**values)
    assert error.value.field == field


def test_a_partly_stated_rope_keeps_the_barriers_other_defaults():
    assert PostFence(rope={"diameter_mm": 20}).rope.breaking_load_kn == PostFence().rope.breaking_load_kn
