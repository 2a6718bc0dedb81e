# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Explicit dynamics of nodes, links, ropes, rigid bodies and one block. `talusnet.core.solver` prepares its input."""

cimport cython
from libc.math cimport INFINITY, fabs, floor, sqrt
from libc.stdint cimport SIZE_MAX, int32_t, uint32_t
from libc.stdlib cimport calloc, free

import numpy as np

include "vectors.pxi"
include "headers.pxi"
include "state.pxi"
include "ties.pxi"
include "motion.pxi"
include "lattice.pxi"
include "batch.pxi"
include "contact.pxi"
include "neighbours.pxi"
include "loading.pxi"
include "lattice_loading.pxi"

cdef enum:
    # Position, velocity, spin, mean force and latest force of the block; contacts; broken ties.
    BLOCK_COLUMNS = 17


def instruction_sets():
    """Return the instruction sets that this machine can run, fastest first."""
    return ["avx512"] * has_avx512() + ["avx2"] * has_avx2() + ["portable"]


cdef inline void step(State* s) noexcept nogil:
    if s.steps % s.close_steps == 0:
        write_back(s)
        if s.steps % s.near_steps == 0:
            list_near(s)
        list_close(s)
        fill_batch(s)
    share_positions(s)
    pull_links(s)
    pull_ropes(s)
    touch(s)
    if s.lattice.packs:
        s.loops.sweep(&s.lattice)
        if s.lead > 0 and s.steps % SAMPLING < 3:
            sample_damping(s, s.steps % SAMPLING)
    move_loose_nodes(s)
    move_bodies(s)
    if s.block.present:
        move_body(s, &s.block.body, 0)
    s.steps += 1


@cython.final
cdef class Kernel:
    """One running simulation, for one thread at a time. The stub beside this file describes the arguments."""

    cdef State s
    cdef Arena arena
    cdef Indices gauged_ties, gauged_nodes

    def __cinit__(self, *, dt, gravity, damping, retardation, gathering, nodes, laws, ties, bodies, capsules, surface,
                  block, ground, lattice, neighbours, gauges):
        cdef State* s = &self.s
        cdef int n
        self.arena = Arena()
        s.dt, s.gravity, s.damping, s.gathering = dt, vec(gravity), damping, gathering
        s.lead = retardation / dt
        laws = list(laws)
        load_nodes(s, self.arena, nodes[0], nodes[1], nodes[2], nodes[3])
        load_laws(s, self.arena, laws)
        load_ties(s, self.arena, ties[0], ties[1], ties[2], ties[3], len(laws), ties[4])
        load_bodies(s, self.arena, bodies)
        load_contacts(s, self.arena, capsules[0], capsules[1])
        s.surface = surface_of(surface)
        if block is not None:
            load_block(s, self.arena, block[0], block[1], block[2], block[3], block[4], block[5])
        if ground is not None:
            normal, s.ground.cover, under_nodes, under_block = ground
            s.has_ground, s.ground.normal = True, vec(normal)
            s.ground.under_nodes = surface_of(under_nodes)
            s.ground.under_block = surface_of(under_block)
        s.closing_speed = neighbours[0]
        s.close_steps = 1 + checked(neighbours[1] - 1, 1 << 15, "Steps")
        s.near_steps = s.close_steps * (1 + checked(neighbours[2] - 1, 1 << 15, "Steps"))

        slots, pitch, s.unit, eligible, instruction_set = lattice
        self.choose_loops(instruction_set)
        load_lattice(s, self.arena, slots, pitch)
        load_lattice_links(s, self.arena, slots, eligible)
        load_batch(s, self.arena)
        in_body = {s.members[n].node for n in range(s.bodies[s.body_count - 1].last if s.body_count else 0)}
        for n in range(s.node_count):
            if s.nodes[n].at >= 0 and n in in_body:
                raise ValueError(f"Node {n} is in the lattice and in a body.")
            if not s.marks[n] & FIXED and s.nodes[n].at < 0 and n not in in_body:
                append(&s.loose, n)
        self.gauged_ties = self.checked_indices(list(gauges[0]), s.tie_count)
        self.gauged_nodes = self.checked_indices(list(gauges[1]), s.node_count)

    cdef choose_loops(self, name):
        if name not in instruction_sets():
            raise ValueError(f"This machine cannot run {name!r}.")
        if name == "avx512":
            self.s.loops = loops_avx512
        elif name == "avx2":
            self.s.loops = loops_avx2
        else:
            self.s.loops = loops_portable

    cdef Indices checked_indices(self, list items, int count) except *:
        cdef Indices indices = self.arena.indices(len(items))
        for item in items:
            append(&indices, checked(item, count, "Gauge"))
        return indices

    @property
    def steps(self):
        return self.s.steps

    @property
    def overflowed(self):
        return self.s.overflowed

    @property
    def vectorised_links(self):
        return self.s.link_count - self.s.plain_links.count

    def advance(self, int rows, int steps_per_row):
        cdef int forces = self.gauged_nodes.count + self.s.body_count, row
        history = np.zeros((rows, BLOCK_COLUMNS + self.gauged_ties.count + 3 * forces))
        cdef double[:, ::1] values = history
        with nogil:
            for row in range(rows):
                self.run_row(&values[row, 0], steps_per_row)
        return history

    cdef void run_row(self, double* row, int steps) noexcept nogil:
        cdef State* s = &self.s
        cdef double* tensions = row + BLOCK_COLUMNS
        cdef double* forces = tensions + self.gauged_ties.count
        cdef int n, _
        cdef Node* node
        for _ in range(steps):
            step(s)
            for n in range(self.gauged_ties.count):
                tensions[n] += s.ties[self.gauged_ties.items[n]].tension
        write(row, s.block.body.position)
        write(row + 3, s.block.body.velocity)
        write(row + 6, s.block.body.spin)
        write(row + 9, times(1 / (steps * s.dt), s.block.fence_impulse))
        write(row + 12, s.block.fence_force)
        row[15], row[16] = s.batch.contacts, s.broken
        s.block.fence_impulse = ZERO
        for n in range(self.gauged_ties.count):
            tensions[n] /= steps
        for n in range(self.gauged_nodes.count):
            node = &s.nodes[self.gauged_nodes.items[n]]
            write(forces + 3 * n, times(1.0 / steps, node.force))
            node.force = ZERO
        for n in range(s.body_count):
            write(forces + 3 * (self.gauged_nodes.count + n), times(1 / (steps * s.dt), s.bodies[n].reaction))
            s.bodies[n].reaction = ZERO

    def positions(self, const long long[:] nodes=None):
        cdef int n, count = self.s.node_count if nodes is None else checked(nodes.shape[0], 1 << 30, "Node count")
        cdef bint all_nodes = nodes is None
        for n in range(0 if all_nodes else count):
            checked(nodes[n], self.s.node_count, "Node")
        result = np.empty((count, 3))
        cdef double[:, ::1] values = result
        with nogil:
            for n in range(count):
                write(&values[n, 0], position_of(&self.s, &self.s.nodes[n if all_nodes else nodes[n]]))
        return result

    def block_rotation(self):
        cdef Vec* rows = self.s.block.body.rotation
        return np.array([[rows[n].x, rows[n].y, rows[n].z] for n in range(3)])

    def tie_states(self):
        cdef State* s = &self.s
        cdef int n
        result = np.empty((3, s.tie_count))
        cdef double[:, ::1] values = result
        with nogil:
            for n in range(s.node_count):
                s.nodes[n].position = position_of(s, &s.nodes[n])
            for n in range(s.tie_count):
                values[0, n] = elastic_tension(&s.ties[n], length_of(s, n))
                values[1, n], values[2, n] = s.ties[n].plastic, s.ties[n].limit
        return result

    def record_into(self, const long long[:] ties, float[:, ::1] positions, float[:] tensions, float[:] strains,
                    unsigned char[:] broken):
        """Write a frame in place. It takes 0.5 ms on the default fence; through NumPy's copies it would take 0.9."""
        cdef State* s = &self.s
        cdef int n, count = checked(ties.shape[0], 1 << 30, "Tie count")
        cdef Vec position
        cdef Tie* tie
        if positions.shape[0] != s.node_count or positions.shape[1] != 3:
            raise ValueError("A frame needs a position for each node.")
        if not tensions.shape[0] == strains.shape[0] == broken.shape[0] == count:
            raise ValueError("A frame needs a value for each tie asked for.")
        with nogil:
            for n in range(s.node_count):
                s.nodes[n].position = position = position_of(s, &s.nodes[n])
                positions[n, 0], positions[n, 1], positions[n, 2] = position.x, position.y, position.z
            for n in range(count):
                tensions[n], strains[n], broken[n] = 0, 0, False
                if 0 <= ties[n] < s.tie_count:
                    tie = &s.ties[ties[n]]
                    tensions[n] = elastic_tension(tie, length_of(s, ties[n]))
                    strains[n], broken[n] = tie.plastic / tie.rest, tie.limit == INFINITY

    def energies(self):
        cdef State* s = &self.s
        cdef int n
        cdef Node* node
        cdef Tie* tie
        cdef Vec span
        cdef double length, tension, kinetic = 0, potential = 0, elastic = s.batch.contact_energy, dissipated = 0
        with nogil:
            write_back(s)
            for n in range(s.node_count):
                node = &s.nodes[n]
                fetch(s, n)
                kinetic += 0.5 * node.mass * dot(node.velocity, node.velocity)
                potential -= node.mass * dot(s.gravity, node.position)
            for n in range(s.tie_count):
                tie = &s.ties[n]
                dissipated += tie.dissipated
                length = length_of(s, n)
                tension = elastic_tension(tie, length)
                if tension > 0:
                    elastic += 0.5 * tension * tension / tie.stiffness
                    if n < s.link_count:
                        # Leapfrog conserves the product of the velocities before and after a kick, not the square.
                        span = minus(s.nodes[tie.second].position, s.nodes[tie.first].position)
                        kinetic -= 0.5 * s.dt * tension / length * dot(
                            span, minus(s.nodes[tie.second].velocity, s.nodes[tie.first].velocity)
                        )
        return {
            "block": kinetic_energy_of(&s.block.body),
            "fence_motion": kinetic,
            "gravity": potential - s.block.body.mass * dot(s.gravity, s.block.body.position),
            "elastic": elastic,
            "plastic": dissipated,
            "friction": s.batch.friction_work,
            "damping": s.damping_work,
        }

    def slow_down(self, double factor):
        cdef State* s = &self.s
        cdef int n
        with nogil:
            scale_lattice_velocities(s, factor)
            read_all_taps(s)
            for n in range(s.loose.count):
                s.nodes[s.loose.items[n]].velocity = times(factor, s.nodes[s.loose.items[n]].velocity)
            for n in range(s.body_count):
                s.bodies[n].velocity = times(factor, s.bodies[n].velocity)
                s.bodies[n].momentum = times(factor, s.bodies[n].momentum)

    def place(self, node, position):
        cdef int index = checked(node, self.s.node_count, "Node")
        if not self.s.marks[index] & FIXED:
            raise ValueError("Only a fixed node can be placed.")
        self.s.nodes[index].position = vec(position)
