# Lays the loaded nodes and links out in the lattice, and makes room for the batch.

cdef inline int word_of(State* s, int cell, int row) noexcept:
    return (cell % s.lattice.packs * PACK_ROWS + row) * s.loops.lanes + cell // s.lattice.packs


cdef inline double snapped(State* s, double coordinate) noexcept:
    return floor(coordinate / s.unit + 0.5) * s.unit


cdef inline double whole_turns(State* s, double coordinate) noexcept:
    return floor(coordinate / s.unit / 2.0**32) * 2.0**32 * s.unit


cdef int pattern_word(State* s, int a, int b) noexcept:
    """Return the word of the link between the slots `a` and `b`, or -1 if the pattern has none there."""
    if a % 2:
        a, b = b, a
    cdef int offset = a // 2 - b // 2
    if a % 2 or b % 2 == 0 or not (offset == 0 or offset == s.lattice.pitch or offset == s.lattice.pitch + 1):
        return -1
    return word_of(s, b // 2, PACK_LINKS + LINK_ROWS * (offset - s.lattice.pitch + 1 if offset else 0))


@cython.boundscheck(True)
cdef load_lattice(State* s, Arena arena, const long long[:] slots, int pitch):
    """Put each node with a slot (twice its cell, plus 1 for a B node) in the lattice."""
    cdef Lattice* lattice = &s.lattice
    cdef int n, axis, size, lanes = s.loops.lanes, cells = 0
    cdef double[3] gravity
    for n in range(s.node_count):
        if slots[n] >= 0 and cells == 0:
            s.origin = s.nodes[n].position
        cells = max(cells, 0 if slots[n] == -1 else checked(slots[n], 1 << 24, "Slot") // 2 + 1)
    s.origin = Vec(whole_turns(s, s.origin.x), whole_turns(s, s.origin.y), whole_turns(s, s.origin.z))
    lattice.pitch = 1 + checked(<long long>pitch - 1, 1 << 16, "Pitch")
    lattice.packs = max(pitch + 1, (cells + lanes - 1) // lanes) if cells else 0
    size = (lattice.packs + pitch + 1) * PACK_ROWS * lanes
    # Short stretches spare the second-level cache: 12 to 17 % of a step with a skirt, 1.5 % on the default fence with
    # 16 lanes. With fewer lanes a lattice that fits that cache does not wait for it, and one stretch is 3 % faster.
    lattice.stretch = 128 // lanes if lanes == 16 or size * sizeof(Word) > 1_000_000 else lattice.packs + 1
    lattice.words = <Word*>arena.take(size + <size_t>(s.link_count + lanes) * STRAY_ROWS, sizeof(Word))
    lattice.strays = lattice.words + size
    s.lattice.notes = <int32_t*>arena.take(size + <size_t>(s.link_count + lanes) * STRAY_ROWS, sizeof(int32_t))
    lattice.ring = <Word*>arena.take(3 * pitch * lanes, sizeof(Word))
    lattice.waiting = <Word*>arena.take(3 * (pitch + 2) * lanes, sizeof(Word))
    s.sampled = <Word*>arena.take(12 * <size_t>lattice.packs * lanes, sizeof(Word))
    lattice.full_law, lattice.context, lattice.lead = full_law, s, s.lead
    write(gravity, s.gravity)
    for axis in range(3):
        lattice.gravity[axis] = gravity[axis] * s.dt * s.dt / s.unit
    for n in range(s.node_count):
        if slots[n] >= 0:
            load_lattice_node(s, n, word_of(s, slots[n] // 2, slots[n] % 2 * NODE_ROWS))


cdef load_lattice_node(State* s, int index, int at):
    cdef Node* node = &s.nodes[index]
    cdef int axis, lanes = s.loops.lanes
    cdef double[3] place
    cdef long long units
    if s.marks[index] & FIXED or s.lattice.notes[at + NODE_MOBILITY * lanes]:
        raise ValueError(f"Node {index} is fixed, or its slot in the lattice is taken.")
    node.at = at
    s.lattice.words[at + NODE_MOBILITY * lanes].real = s.dt * s.dt / node.mass
    s.lattice.notes[at + NODE_MOBILITY * lanes] = index + 1
    s.marks[index] &= ~NEAR
    s.largest_radius = max(s.largest_radius, node.radius)
    # On whole units every later sum is exact, so the batch and `position_of` agree on where a node is.
    node.position = Vec(snapped(s, node.position.x), snapped(s, node.position.y), snapped(s, node.position.z))
    write(place, times(1 / s.unit, minus(node.position, s.origin)))
    for axis in range(3):
        units = <long long>place[axis] if fabs(place[axis]) < 2.0**62 else 0
        s.lattice.words[at + (NODE_POSITION + axis) * lanes].integer = <uint32_t>units
        s.lattice.notes[at + (NODE_POSITION + axis) * lanes] = <int32_t>(units >> COARSE_BITS)


cdef inline void tie_from_outside(State* s, int index) noexcept:
    if s.nodes[index].at >= 0:
        enlist(s, index, TIED)


@cython.boundscheck(True)
cdef load_lattice_links(State* s, Arena arena, const long long[:] slots, const unsigned char[:] eligible):
    """Put each link in its place in the pattern, or among the strays, or else leave it to the scalar loop."""
    cdef int n, at, lanes = s.loops.lanes, strays = 0
    cdef Tie* tie
    s.stray_taps = <Tap*>arena.take(2 * s.link_count, sizeof(Tap))
    for n in range(s.link_count):
        tie = &s.ties[n]
        if tie.stiffness == 0:
            continue
        if not eligible[n] or s.nodes[tie.first].at < 0 or s.nodes[tie.second].at < 0:
            append(&s.plain_links, n)
            tie_from_outside(s, tie.first)
            tie_from_outside(s, tie.second)
            continue
        at = pattern_word(s, slots[tie.first], slots[tie.second])
        if at < 0 or s.lattice.words[at + LINK_HALF_STIFFNESS * lanes].real != 0:
            at = load_stray(s, strays, s.nodes[tie.first].at, s.nodes[tie.second].at)
            strays += 1
        s.lattice.notes[at] = n
        write_link(s, at)
    s.lattice.stray_packs, s.stray_tap_count = (strays + lanes - 1) // lanes, 2 * strays
    for n in range(s.link_count, s.tie_count):
        for at in range(s.ties[n].first, s.ties[n].second):
            tie_from_outside(s, s.rope_nodes[at])
    s.tied = s.listed.count


cdef int load_stray(State* s, int stray, int first, int second) noexcept:
    """Return the word of the stray link between the nodes at the words `first` and `second`."""
    cdef int lanes = s.loops.lanes
    cdef Word* mobilities = s.lattice.words + NODE_MOBILITY * lanes
    cdef Word* link = s.lattice.strays + stray // lanes * STRAY_ROWS * lanes + stray % lanes
    link[STRAY_FIRST_MOBILITY * lanes].real = mobilities[first].real
    link[STRAY_SECOND_MOBILITY * lanes].real = -mobilities[second].real  # it is pulled the other way
    s.stray_taps[2 * stray].node, s.stray_taps[2 * stray + 1].node = s.lattice.words + first, s.lattice.words + second
    return link - s.lattice.words


cdef load_batch(State* s, Arena arena):
    cdef Batch* batch = &s.batch
    cdef int n, stray, end, stray_ports = 2 * (s.stray_tap_count // (2 * GROUP) + 1)
    cdef int groups = s.node_count // GROUP + 2  # attached nodes and the others each end in a part of one
    s.lattice.ports = <Port*>arena.take(stray_ports + groups, sizeof(Port))
    for n in range(s.stray_tap_count):
        stray, end = n // 2, n % 2
        s.stray_taps[n].port = port_at(s.lattice.ports + 2 * (stray // GROUP) + end, stray % GROUP)
    s.lattice.taps = <Tap*>arena.take(s.node_count + s.stray_tap_count, sizeof(Tap))
    s.lattice.first_taps = <int*>arena.take(stretch_count(s) + 2, sizeof(int))
    s.attached = <Node**>arena.take(s.node_count, sizeof(Node*))
    s.outside, s.by_block = arena.indices(s.node_count), arena.indices(s.node_count)
    s.pushed = arena.indices(s.node_count)
    batch.groups, batch.ports = <Group*>arena.take(groups, sizeof(Group)), s.lattice.ports + stray_ports
    batch.has_velocities = s.lattice.taps_velocity = s.has_ground or s.surface.friction > 0
    batch.dt, batch.lead, batch.unit = s.dt, s.lead, s.unit
    batch.centre, batch.velocity = &s.block.body.position, &s.block.body.velocity
    batch.spin, batch.rotation = &s.block.body.spin, s.block.body.rotation
    batch.shape, batch.surface, batch.ground = &s.block.shape, &s.surface, &s.ground
