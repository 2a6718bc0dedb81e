"""The kernel against a plain NumPy twin, across instruction sets, and on malformed input."""

import contextlib
import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from talusnet.core.fence import Ground, TreeFence, build_structure
from talusnet.core.impact import Block
from talusnet.core.impact._launch import _projectile
from talusnet.core.solver import Contact, Projectile, Simulation, _simulation, instruction_sets, safe_step, with_damping
from talusnet.ext import _kernel


def struck_panel(speed, *, length=1.2, height=0.8, damping=0.1):
    model = build_structure(TreeFence(tree_spacing=length + 1, bar_offset=0.5, height=height), None).model
    block = Projectile(mass=80, inertia=1, radius=0.2, position=(0.013, 0.41, -0.211), velocity=(0.5, -1, speed))
    fixed = model.fixed.copy()
    fixed[model.body_nodes] = True
    plain = {"bodies": (), "capsules": model.capsules[:0], "gauged_ties": model.gauged_ties[:0]}
    return with_damping(replace(model, fixed=fixed, block=block, **plain), damping)


def struck_skirt(shape, speed=12):
    """A rough, spinning block that comes down where the net meets its skirt, so that every kind of contact is met."""
    fence = TreeFence(tree_spacing=2.6, bar_offset=0.5, height=0.8)
    model = build_structure(fence, Ground(slope=20, skirt=0.48)).model
    block = replace(
        _projectile(Block(shape=shape), 80),
        position=(0.1, 0.44, -0.3),
        velocity=(1, -speed / 2, speed),
        spin=(20, 3, 0),
    )
    rough = Contact(normal_stiffness=1e7, shear_stiffness=3e6, friction=0.4)
    return with_damping(replace(model, block=block, contact=rough), 0.1)


def twin(model, dt, steps):
    """Leapfrog as docs/solver.md states it, with no trick."""
    x, v = model.positions.copy(), np.zeros_like(model.positions)
    block, centre, velocity = model.block, np.array(model.block.position), np.array(model.block.velocity)
    (i, j), rest = model.links.T, model.rest_lengths
    stiffness = model.stiffnesses([law.unload_stiffness for law in model.laws])
    most, plastic, whole = np.zeros(len(rest)), np.zeros(len(rest)), np.ones(len(rest), bool)
    for _ in range(steps):
        span = x[j] - x[i]
        length = np.linalg.norm(span, axis=1)
        stretch = length - rest
        for index, law in enumerate(model.laws):
            loading = (model.tie_laws == index) & (stretch >= most)
            strain = stretch[loading] / rest[loading]
            whole[loading] &= strain <= law.table[-1][0]
            plastic[loading] = stretch[loading] - np.interp(strain, *np.transpose(law.table)) / stiffness[loading]
        most = np.maximum(most, stretch)
        pull = (whole * stiffness * np.maximum(stretch - plastic, 0) / length)[:, None] * span
        distance = np.linalg.norm(x - centre, axis=1)
        overlap = np.maximum(block.radius + model.radii - distance, 0) * (model.radii > 0)
        force = (model.contact.normal_stiffness * overlap / distance)[:, None] * (x - centre)
        velocity = velocity + dt * (model.gravity - force.sum(axis=0) / block.mass)
        centre = centre + dt * velocity
        for axis in range(3):
            force[:, axis] += np.bincount(i, pull[:, axis], len(x)) - np.bincount(j, pull[:, axis], len(x))
        change = dt * (force / model.masses[:, None] + model.gravity) * ~model.fixed[:, None]
        v += change
        x += dt * v + model.retardation * change
    return x, velocity, plastic, whole


@pytest.fixture(scope="module")
def reference():
    model = struck_panel(25)
    return model, twin(model, safe_step(model), 1000)


@pytest.mark.parametrize("path", [*instruction_sets(), "double"])
def test_every_path_follows_the_numpy_twin_into_yield(reference, path, monkeypatch):
    model, (positions, velocity, plastic, _) = reference
    monkeypatch.setenv("TALUSNET_SIMD", path.replace("double", ""))
    simulation = Simulation(model, safe_step(model), vectorised=path != "double")
    rows = simulation.advance(1, 1000)
    assert (plastic > 1e-4).sum() > 50
    assert (simulation.vectorised_links > 0.8 * len(model.links)) == (path != "double")
    # Rounding grows where wires rattle, to about 1 % of the speed that the block has lost.
    assert np.abs(simulation.positions() - positions).mean() < (2e-5 if path == "double" else 2e-4)
    assert rows.velocity[-1] == pytest.approx(velocity, abs=5e-3)
    assert simulation.tie_states().plastic.sum() == pytest.approx(plastic.sum(), rel=5e-3)


@pytest.mark.skipif("avx512" not in instruction_sets(), reason="needs a processor with AVX-512")
@pytest.mark.parametrize("length", [1.2, 6])
def test_avx2_and_avx512_agree_to_the_last_bit_through_tearing(length, monkeypatch):
    model, ends = struck_panel(40, length=length), []
    for name in ("avx2", "avx512"):
        monkeypatch.setenv("TALUSNET_SIMD", name)
        simulation = Simulation(model, safe_step(model))
        assert simulation.advance(1, 4000).broken[-1] > 0
        ends.append(simulation.positions())
    assert np.array_equal(*ends)


@pytest.mark.parametrize("shape", ["sphere", "ead"])
def test_the_lattice_meets_a_rough_block_and_the_ground_as_plain_nodes_do(shape, monkeypatch):
    model, ends = struck_skirt(shape), {}
    plain = Simulation(model, safe_step(model), vectorised=False)
    before, expected = sum(plain.energies().values()), plain.advance(1, 3000)
    assert plain.energies()["friction"] > 50 and expected.contacts[-1] > 10
    for name in instruction_sets():
        monkeypatch.setenv("TALUSNET_SIMD", name)
        simulation = Simulation(model, safe_step(model))
        rows = simulation.advance(1, 3000)
        ends[name] = simulation.positions()
        # Contacts stick and slip. Plain runs 1e-7 m/s apart scatter by a sixth of these tolerances, or less.
        assert rows.velocity == pytest.approx(expected.velocity, abs=0.05)
        assert rows.spin == pytest.approx(expected.spin, abs=0.3)
        assert simulation.energies()["friction"] == pytest.approx(plain.energies()["friction"], rel=0.15)
        assert sum(simulation.energies().values()) == pytest.approx(before, rel=0.01)
    assert "avx512" not in ends or np.array_equal(ends["avx512"], ends["avx2"])


@pytest.mark.parametrize("instruction_set", instruction_sets())
@pytest.mark.parametrize(("length", "height"), [(1, 0.5), (1, 3), (3.1, 0.6), (5, 1.3), (20, 3)])
def test_a_net_of_any_shape_falls_freely_far_beyond_the_range_of_its_integers(
    instruction_set, length, height, monkeypatch
):
    monkeypatch.setenv("TALUSNET_SIMD", instruction_set)
    model = struck_panel(0, length=length, height=height)
    model = replace(
        model,
        block=None,
        fixed=np.zeros_like(model.fixed),
        masses=np.maximum(model.masses, 0.003),
        gauged_nodes=model.gauged_nodes[:0],
        gravity=(300, -2000, 100),
    )
    simulation = Simulation(model, safe_step(model))
    simulation.advance(1, round(0.04 / simulation.dt))
    # The integers wrap around every metre. Leapfrog from rest, and the damping's lead, add under 0.1 %.
    fallen = np.array(model.gravity) * simulation.time**2 / 2
    assert np.abs(simulation.positions() - model.positions - fallen).max() < 1e-3 * 1.6


def test_a_node_that_a_cable_pulls_is_followed_at_any_speed_of_a_block():
    model = struck_panel(0)
    free = {"fixed": np.zeros_like(model.fixed), "gauged_nodes": model.gauged_nodes[:0]}
    cables = np.flatnonzero(model.rest_lengths > 0.3)
    model = replace(
        model, block=None, masses=np.maximum(model.masses, 0.003), gravity=(0, 0, 3e4), gauged_ties=cables, **free
    )
    simulation = Simulation(model, safe_step(model))
    # At the end the net flies at 300 m/s, in one piece. A node that was lost by a turn of its integers would tear it.
    simulation.advance(1, round(0.01 / simulation.dt))
    assert not simulation.tie_states().broken.any() and simulation.tie_states().plastic.max() < 1e-6


def test_a_frame_holds_the_positions_and_the_states_of_its_ties():
    model = struck_panel(40)
    simulation, ties = Simulation(model, safe_step(model)), np.append(np.arange(model.tie_count)[::-1], -1)
    simulation.advance(1, 4000)
    positions, (tensions, strains) = np.ones_like(model.positions, np.float32), np.ones((2, len(ties)), np.float32)
    broken, states = np.ones(len(ties), bool), simulation.tie_states()
    simulation.record_into(ties, positions, tensions, strains, broken)
    assert positions == pytest.approx(simulation.positions()) and states.broken.any()
    assert tensions == pytest.approx([*states.tension[::-1], 0])
    assert strains == pytest.approx([*(states.plastic / model.rest_lengths)[::-1], 0])
    assert broken.tolist() == [*states.broken[::-1], False]
    with pytest.raises(ValueError, match="each tie"):
        simulation.record_into(ties, positions, tensions[1:], strains, broken)
    with pytest.raises(ValueError, match="each node"):
        simulation.record_into(ties, positions[1:], tensions, strains, broken)


def test_some_positions_are_those_rows_of_all():
    model = struck_panel(25)
    simulation, some = Simulation(model, safe_step(model)), np.array([len(model.positions) - 1, 7, 0, 7])
    simulation.advance(1, 500)
    assert np.array_equal(simulation.positions(some), simulation.positions()[some])
    for index in (-1, len(model.positions)):
        with pytest.raises(ValueError, match="Node"):
            simulation.positions(np.array([index]))


@pytest.mark.parametrize("build", [lambda: struck_panel(25), lambda: struck_skirt("ead")], ids=["smooth", "rough"])
def test_looking_at_a_run_does_not_change_it(build):
    model = build()
    left, watched = Simulation(model, safe_step(model)), Simulation(model, safe_step(model))
    left.advance(1, 3000)
    for _ in range(30):
        watched.advance(1, 100), watched.positions(), watched.tie_states(), watched.energies()
    assert np.array_equal(left.positions(), watched.positions())


def test_a_fence_far_from_the_origin_behaves_the_same():
    model, shift = struck_panel(25), np.array([4096.0, -512, 1024])
    far = replace(
        model,
        positions=model.positions + shift,
        block=replace(model.block, position=tuple(model.block.position + shift)),
    )
    near, far = (Simulation(each, safe_step(model)).advance(1, 1000).velocity for each in (model, far))
    assert far == pytest.approx(near, abs=5e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_wrong_grid_hint_costs_speed_but_not_the_result(reference, seed):
    model, (_, velocity, _, _) = reference
    random = np.random.default_rng(seed)
    grid = model.grid.copy()
    wrong = random.random(len(grid)) < (0.1, 0.3, 0.6, 1)[seed]
    grid[wrong] = random.integers(-1, 30, (wrong.sum(), 2))
    rows = Simulation(replace(model, grid=grid), safe_step(model)).advance(1, 1000)
    assert rows.velocity[-1] == pytest.approx(velocity, abs=5e-3)


def test_stepping_releases_the_gil():
    model = struck_panel(5, length=6)
    simulation = Simulation(model, safe_step(model))
    thread = threading.Thread(target=simulation.advance, args=(1, 30_000))
    seen = set()
    thread.start()
    while thread.is_alive():
        seen.add(simulation.steps)
    assert any(0 < steps < 30_000 for steps in seen)


@pytest.fixture(scope="module")
def arguments():
    captured = {}
    model = struck_skirt("ead")
    model = replace(
        model,
        ropes=(np.array([3, 40, 80]),),
        tie_laws=np.append(model.tie_laws, 0),
        rest_lengths=np.append(model.rest_lengths, 2.0),
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_simulation._kernel, "Kernel", lambda **values: captured.update(values))
        Simulation(model, 1e-5)
    return captured


def spoil(value, draw):
    """Return `value` with one thing wrong somewhere inside it."""
    if isinstance(value, tuple | list) and value:
        place = draw(st.integers(0, len(value) - 1))
        return [*value[:place], spoil(value[place], draw), *value[place + 1 :]]
    whole, real = st.sampled_from([-(2**40), -2, -1, 0, 1, 999, 2**23, 2**31, 2**40]), st.floats()
    if isinstance(value, np.ndarray) and value.size:
        if draw(st.booleans()):
            return value[..., : draw(st.integers(0, 2))] if draw(st.booleans()) else value[: len(value) // 2]
        value = value.copy()
        value.flat[draw(st.integers(0, value.size - 1))] = draw(
            {"f": real, "i": whole, "u": st.integers(0, 1)}[value.dtype.kind]
        )
        return value
    return draw(real if isinstance(value, float) else whole)


@settings(max_examples=400)
@given(data=st.data())
def test_malformed_arrays_are_refused_or_harmless(arguments, data):
    """The sanitizer benchmark runs this too, where a stray read would stop it."""
    key = data.draw(st.sampled_from(sorted(arguments)))
    arguments = arguments | {"lattice": (*arguments["lattice"][:4], data.draw(st.sampled_from(instruction_sets())))}
    with contextlib.suppress(ValueError, IndexError, TypeError, OverflowError):
        kernel = _kernel.Kernel(**arguments | {key: spoil(arguments[key], data.draw)})
        kernel.energies(), kernel.slow_down(0.5), kernel.advance(2, 40)
        kernel.energies(), kernel.tie_states(), kernel.positions(), kernel.slow_down(0.5)
        assert kernel.steps == 80
        ties, count = spoil(np.arange(20), data.draw), len(kernel.positions())
        frame = np.zeros((count, 3), np.float32), *np.zeros((2, len(ties)), np.float32), np.zeros(len(ties), np.uint8)
        kernel.record_into(ties, *frame), kernel.positions(ties), kernel.place(ties[0], (0, 0, 0))


@pytest.mark.parametrize("index", [-1, 10**6])
def test_a_link_to_no_node_is_refused_by_the_kernel_itself(arguments, index):
    links = arguments["ties"][0].copy()
    links[5, 1] = index
    with pytest.raises(ValueError, match="Node"):
        _kernel.Kernel(**arguments | {"ties": (links, *arguments["ties"][1:])})
