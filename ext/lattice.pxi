# Where the vectorised lattice (lattice.h) meets the double-precision state.

cdef double SERIES_LIMIT = 0.0125  # beyond it a link goes to the full law, elastic or not


cdef inline double coordinate_at(State* s, int at) noexcept nogil:
    cdef int32_t coarse = s.lattice.notes[at]
    return s.unit * (<long long>coarse * (1 << COARSE_BITS) + beyond_coarse(s.lattice.words[at], coarse))


cdef inline Vec position_of(State* s, const Node* node) noexcept nogil:
    if node.at < 0:
        return node.position
    cdef int lanes = s.loops.lanes, at = node.at + NODE_POSITION * lanes
    return plus(s.origin, Vec(coordinate_at(s, at), coordinate_at(s, at + lanes), coordinate_at(s, at + 2 * lanes)))


cdef inline void fetch(State* s, int index) noexcept nogil:
    """Bring a node up to date. If it is in the batch, `write_back` must have been called since the last step."""
    cdef Node* node = &s.nodes[index]
    if node.at < 0:
        return
    cdef int lanes = s.loops.lanes
    cdef Word* v = s.lattice.words + node.at + NODE_VELOCITY * lanes
    cdef Vec velocity = times(s.unit / s.dt, Vec(v[0].real, v[lanes].real, v[2 * lanes].real))
    if s.marks[index] & IN_BATCH:
        velocity = plus_times(velocity, -s.lead * node.mobility, node.last_force)
    node.position, node.velocity = position_of(s, node), velocity


cdef void write_link(State* s, int at) noexcept nogil:
    cdef Tie* tie = &s.ties[s.lattice.notes[at]]
    cdef Word* link = s.lattice.words + at
    cdef double unloaded = tie.rest + tie.plastic, ratio = (tie.rest + tie.limit) / unloaded
    cdef int lanes = s.loops.lanes
    link[LINK_INVERSE_SQUARE * lanes].real = (s.unit / unloaded) * (s.unit / unloaded) if tie.stiffness > 0 else 0
    link[LINK_HALF_STIFFNESS * lanes].real = 0.5 * tie.stiffness
    link[LINK_LIMIT * lanes].real = min(ratio * ratio - 1, SERIES_LIMIT)


cdef float full_law(void* context, int at, float squared_length) noexcept nogil:
    cdef State* s = <State*>context
    cdef Tie* tie = &s.ties[s.lattice.notes[at]]
    cdef double length = s.unit * sqrt(squared_length)
    cdef double tension = tension_at(s, tie, length)
    if tension > 0 and length > s.unit * 2.0**30:
        s.overflowed = True
    write_link(s, at)
    return tension / length


cdef void scale_lattice_velocities(State* s, float factor) noexcept nogil:
    cdef int pack, side, n
    cdef Word* v
    for pack in range(s.lattice.packs):
        for side in range(2):
            v = s.lattice.words + (pack * PACK_ROWS + side * NODE_ROWS + NODE_VELOCITY) * s.loops.lanes
            for n in range(3 * s.loops.lanes):
                v[n].real *= factor


cdef enum:
    SAMPLING = 127  # steps; a prime, so as not to beat with a vibration


cdef void sample_damping(State* s, int stage) noexcept nogil:
    """Count the energy that damping takes from the lattice, from the velocities of three steps in every `SAMPLING`.

    That takes 1 % of the time, and closes the balance to about 0.1 % of the block's energy.
    """
    s.damping_work += SAMPLING * 0.5 * s.lead * s.unit * s.unit * s.loops.sample_damping(&s.lattice, s.sampled, stage)
