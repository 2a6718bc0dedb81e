# Where the vectorised lattice (lattice.h) meets the double-precision state.

cdef double SERIES_LIMIT = 0.0125  # beyond it a link goes to the full law, elastic or not


cdef inline void fetch_position(Node* node, const Word* words, int lanes, double unit) noexcept nogil:
    cdef const Word* at = words + node.at + NODE_POSITION * lanes
    cdef uint32_t x = at[0].integer, y = at[lanes].integer, z = at[2 * lanes].integer
    cdef Vec travel = Vec(<int32_t>(x - node.seen[0]), <int32_t>(y - node.seen[1]), <int32_t>(z - node.seen[2]))
    node.position = plus_times(node.position, unit, travel)
    node.seen[0], node.seen[1], node.seen[2] = x, y, z


cdef inline Vec velocity_of(State* s, const Node* node) noexcept nogil:
    if node.at < 0:
        return node.velocity
    cdef Word* v = s.lattice.words + node.at + NODE_VELOCITY * s.lanes
    cdef Vec stored = times(s.unit / s.dt, Vec(v[0].real, v[s.lanes].real, v[2 * s.lanes].real))
    return plus_times(stored, -s.lead * node.mobility, node.last_force) if node.shared else stored


cdef inline void fetch(State* s, Node* node) noexcept nogil:
    if node.at >= 0:
        fetch_position(node, s.lattice.words, s.lanes, s.unit)
        node.velocity = velocity_of(s, node)


cdef void fetch_all(State* s) noexcept nogil:
    cdef int n
    for n in range(s.node_count):
        fetch(s, &s.nodes[n])


cdef void fetch_shared(State* s) noexcept nogil:
    cdef int n, lanes = s.lanes
    cdef double unit = s.unit
    for n in range(s.shared.count):
        fetch_position(&s.nodes[s.shared.items[n]], s.lattice.words, lanes, unit)


cdef void kick_shared(State* s) noexcept nogil:
    """Hand the forces of the other elements to the lattice, as changes of velocity."""
    cdef int n, lanes = s.lanes
    cdef Node* node
    cdef Word* v
    cdef Vec change
    cdef double lead = s.lead, to_lattice = s.dt / s.unit
    for n in range(s.shared.count):
        node = &s.nodes[s.shared.items[n]]
        v = s.lattice.words + node.at + NODE_VELOCITY * lanes
        change = times(node.mobility * to_lattice, plus_times(node.force, lead, minus(node.force, node.last_force)))
        v[0].real += <float>change.x
        v[lanes].real += <float>change.y
        v[2 * lanes].real += <float>change.z
        node.last_force = node.force
        node.force = Vec(0, 0, 0)


cdef inline void share(State* s, int index) noexcept nogil:
    if s.nodes[index].at >= 0 and not s.nodes[index].shared:
        s.nodes[index].shared = True
        append(&s.shared, index)


cdef void write_link(State* s, int at) noexcept nogil:
    cdef Tie* tie = &s.ties[s.tie_at[at]]
    cdef Word* link = s.lattice.words + at
    cdef double unloaded = tie.rest + tie.plastic, ratio = (tie.rest + tie.limit) / unloaded
    link[LINK_INVERSE_SQUARE * s.lanes].real = (s.unit / unloaded) * (s.unit / unloaded) if tie.stiffness > 0 else 0
    link[LINK_HALF_STIFFNESS * s.lanes].real = 0.5 * tie.stiffness
    link[LINK_LIMIT * s.lanes].real = min(ratio * ratio - 1, SERIES_LIMIT)


cdef float full_law(void* context, int at, float squared_length) noexcept nogil:
    cdef State* s = <State*>context
    cdef Tie* tie = &s.ties[s.tie_at[at]]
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
            v = s.lattice.words + (pack * PACK_ROWS + side * NODE_ROWS + NODE_VELOCITY) * s.lanes
            for n in range(3 * s.lanes):
                v[n].real *= factor


cdef enum:
    SAMPLING = 127  # steps; a prime, so as not to beat with a vibration


cdef void sample_damping(State* s, int stage) noexcept nogil:
    """Count the energy that damping takes from the lattice, from the velocities of three steps in every `SAMPLING`.

    That takes 2 % of the time, and closes the balance to about 0.1 % of the block's energy.
    """
    cdef int pack, side, axis, lane, lanes = s.lanes, count = 6 * s.lattice.packs * s.lanes
    cdef float* first = s.sampled
    cdef const Word* node
    cdef const Word* v
    cdef double total = 0
    cdef float mobility
    for pack in range(s.lattice.packs):
        for side in range(2):
            node = s.lattice.words + (pack * PACK_ROWS + side * NODE_ROWS) * lanes
            v = node + NODE_VELOCITY * lanes
            if stage < 2:
                memcpy(first + stage * count, v, 3 * lanes * sizeof(float))
            else:
                for lane in range(lanes):
                    mobility = node[NODE_MOBILITY * lanes + lane].real
                    if mobility > 0:
                        total += (
                            product(first + lane, count, v + lane)
                            + product(first + lane + lanes, count, v + lane + lanes)
                            + product(first + lane + 2 * lanes, count, v + lane + 2 * lanes)
                        ) / mobility
            first += 3 * lanes
    s.damping_work += SAMPLING * 0.5 * s.lead * s.unit * s.unit * total


cdef inline float product(const float* first, int to_second, const Word* third) noexcept nogil:
    return (first[to_second] - first[0]) * (third.real - first[0])
