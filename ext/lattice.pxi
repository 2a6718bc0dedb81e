# Where the vectorised lattice (lattice.h) meets the double-precision state.

cdef double SERIES_LIMIT = 0.02  # the sweep's series is exact to single precision up to here


cdef inline int32_t travel(State* s, Node* node, int axis) noexcept nogil:
    cdef uint32_t now = s.lattice.words[node.at + (NODE_POSITION + axis) * s.lanes].integer
    cdef int32_t change = <int32_t>(now - node.seen[axis])
    node.seen[axis] = now
    return change


cdef inline void fetch_position(State* s, Node* node) noexcept nogil:
    node.position = plus_times(node.position, s.unit, Vec(travel(s, node, 0), travel(s, node, 1), travel(s, node, 2)))


cdef inline Vec velocity_of(State* s, const Node* node) noexcept nogil:
    if node.at < 0:
        return node.velocity
    cdef Word* v = s.lattice.words + node.at + NODE_VELOCITY * s.lanes
    return times(s.unit / s.dt, Vec(v[0].real, v[s.lanes].real, v[2 * s.lanes].real))


cdef inline void fetch(State* s, Node* node) noexcept nogil:
    if node.at >= 0:
        fetch_position(s, node)
        node.velocity = velocity_of(s, node)


cdef void fetch_all(State* s) noexcept nogil:
    cdef int n
    for n in range(s.node_count):
        fetch(s, &s.nodes[n])


cdef void fetch_shared(State* s) noexcept nogil:
    cdef int n
    for n in range(s.shared.count):
        fetch_position(s, &s.nodes[s.shared.items[n]])


cdef void kick_shared(State* s) noexcept nogil:
    """Hand the forces of the other elements to the lattice, as changes of velocity."""
    cdef int n, lanes = s.lanes
    cdef Node* node
    cdef Word* v
    cdef double mobility, per_metre = 1 / s.unit
    for n in range(s.shared.count):
        node = &s.nodes[s.shared.items[n]]
        v = s.lattice.words + node.at + NODE_VELOCITY * lanes
        mobility = s.lattice.words[node.at + NODE_MOBILITY * lanes].real * per_metre
        v[0].real += <float>(mobility * node.force.x)
        v[lanes].real += <float>(mobility * node.force.y)
        v[2 * lanes].real += <float>(mobility * node.force.z)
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
    link[LINK_STIFFNESS * s.lanes].real = tie.stiffness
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
