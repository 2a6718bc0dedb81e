# Copies a model's arrays into the state. Every index is checked here, so that the steps can trust them all.

cdef class Arena:
    """Zeroed, cache-aligned memory that lives as long as the simulation. One allocation each, for the sanitizers."""

    cdef list blocks

    def __cinit__(self):
        self.blocks = []

    cdef void* take(self, size_t count, size_t size) except NULL:
        cdef size_t address = <size_t>calloc(count * size + 64, 1)
        if address == 0:
            raise MemoryError()
        self.blocks.append(address)
        return <void*>((address + 64) & ~<size_t>63)

    cdef Indices indices(self, size_t capacity) except *:
        return Indices(<int*>self.take(capacity, sizeof(int)), 0)

    def __dealloc__(self):
        for address in self.blocks or ():
            free(<void*><size_t>address)


cdef inline int checked(long long index, long long count, str what) except -1:
    if not 0 <= index < count:
        raise ValueError(f"{what} {index} is outside 0 to {count - 1}.")
    return index


@cython.boundscheck(True)
cdef load_nodes(State* s, Arena arena, const double[:, :] positions, const double[:] masses, const double[:] radii,
                const unsigned char[:] fixed):
    cdef int n
    s.node_count = checked(positions.shape[0], 1 << 24, "Node count")
    s.nodes = <Node*>arena.take(s.node_count, sizeof(Node))
    for n in range(s.node_count):
        s.nodes[n].position = Vec(positions[n, 0], positions[n, 1], positions[n, 2])
        s.nodes[n].mass, s.nodes[n].radius, s.nodes[n].movable, s.nodes[n].at = masses[n], radii[n], not fixed[n], -1
        s.nodes[n].mobility = 0 if fixed[n] else s.dt / masses[n]
    s.loose, s.shared = arena.indices(s.node_count), arena.indices(s.node_count)


@cython.boundscheck(True)
cdef load_laws(State* s, Arena arena, laws):
    cdef const double[:, :] table
    cdef double* columns
    cdef int index, n, points
    s.laws = <Law*>arena.take(len(laws), sizeof(Law))
    for index, (table, breaks) in enumerate(laws):
        points = 1 + checked(table.shape[0] - 1, 1 << 20, "Last point")
        columns = <double*>arena.take(3 * points, sizeof(double))
        s.laws[index] = Law(columns, columns + points, columns + 2 * points, points, breaks)
        for n in range(points):
            columns[n], columns[points + n] = table[n, 0], table[n, 1]
            if n:
                columns[2 * points + n] = columns[2 * points + n - 1] + (
                    0.5 * (table[n, 1] + table[n - 1, 1]) * (table[n, 0] - table[n - 1, 0])
                )


@cython.boundscheck(True)
cdef load_ties(State* s, Arena arena, const long long[:, :] links, const long long[:] rope_ends,
               const long long[:] rope_nodes, const long long[:] laws, int law_count, const double[:, :] properties):
    cdef int n, start = 0
    cdef Tie* tie
    s.link_count = checked(links.shape[0], 1 << 25, "Link count")
    s.tie_count = s.link_count + checked(rope_ends.shape[0], 1 << 25, "Rope count")
    s.ties = <Tie*>arena.take(s.tie_count, sizeof(Tie))
    s.plain_links = arena.indices(s.link_count)
    s.rope_nodes = <int*>arena.take(checked(rope_nodes.shape[0], 1 << 28, "Rope length"), sizeof(int))
    s.directions = <Vec*>arena.take(rope_nodes.shape[0], sizeof(Vec))
    for n in range(rope_nodes.shape[0]):
        s.rope_nodes[n] = checked(rope_nodes[n], s.node_count, "Node")
    for n in range(s.tie_count):
        tie = &s.ties[n]
        if n < s.link_count:
            tie.first = checked(links[n, 0], s.node_count, "Node")
            tie.second = checked(links[n, 1], s.node_count, "Node")
        else:
            tie.first, tie.second = start, checked(rope_ends[n - s.link_count], rope_nodes.shape[0] + 1, "End of rope")
            start = tie.second
            checked(tie.first, tie.second, "Start of rope")
        tie.law = checked(laws[n], law_count, "Law")
        tie.rest, tie.stiffness = properties[n, 0], properties[n, 1]
        tie.limit, tie.scale = properties[n, 2], properties[n, 3]
        if properties[n, 4] > tie.limit:
            load_further(s, tie, properties[n, 4])


cdef Surface surface_of(values) except *:
    return Surface(values[0], values[1], values[2], values[3])


cdef start_body(Body* body, position, double mass, inverse_inertia):
    body.position, body.mass, body.turn_cos = vec(position), mass, 1
    for axis in range(3):
        body.inverse_inertia[<int>axis] = vec(inverse_inertia[axis])
    turn(body, 0)


cdef load_bodies(State* s, Arena arena, bodies):
    cdef int index, count = 0
    cdef Member* member
    cdef list groups = [list(body[0]) for body in bodies]
    s.body_count = len(groups)
    s.bodies = <Body*>arena.take(s.body_count, sizeof(Body))
    s.members = <Member*>arena.take(sum([len(group) for group in groups]), sizeof(Member))
    for index in range(s.body_count):
        _, position, mass, inverse_inertia = bodies[index]
        start_body(&s.bodies[index], position, mass, inverse_inertia)
        s.bodies[index].first = count
        for node in groups[index]:
            member = &s.members[count]
            member.node = checked(node, s.node_count, "Node")
            member.arm = minus(s.nodes[member.node].position, s.bodies[index].position)
            count += 1
        s.bodies[index].last = count


@cython.boundscheck(True)
cdef load_contacts(State* s, Arena arena, const long long[:, :] capsules, const double[:] radii):
    cdef int n
    cdef Neighbours* level
    s.capsule_count = checked(capsules.shape[0], 1 << 26, "Capsule count")
    s.capsules = <Capsule*>arena.take(s.capsule_count, sizeof(Capsule))
    for n in range(s.capsule_count):
        s.capsules[n].first = checked(capsules[n, 0], s.node_count, "Node")
        s.capsules[n].second = checked(capsules[n, 1], s.node_count, "Node")
        s.capsules[n].tie = -1 if capsules[n, 2] == -1 else checked(capsules[n, 2], s.tie_count, "Link or rope")
        s.capsules[n].radius = radii[n]
    s.node_grips = <Grip*>arena.take(s.node_count, sizeof(Grip))
    s.ground_grips = <Grip*>arena.take(s.node_count, sizeof(Grip))
    s.capsule_grips = <Grip*>arena.take(s.capsule_count, sizeof(Grip))
    for n in range(2):
        level = &s.close if n else &s.near
        level.nodes, level.grounded = arena.indices(s.node_count), arena.indices(s.node_count)
        level.capsules = arena.indices(s.capsule_count)


@cython.boundscheck(True)
cdef load_block(State* s, Arena arena, motion, double mass, double inertia, double radius, const double[:, :] faces,
                const double[:, :] corners):
    cdef int n
    cdef Block* block = &s.block
    start_body(&block.body, motion[0], mass, np.eye(3) / inertia)
    block.body.velocity, block.body.spin = vec(motion[1]), vec(motion[2])
    block.body.momentum = times(inertia, block.body.spin)
    block.present, block.radius = True, radius
    block.faces = checked(faces.shape[0], 1024, "Face count")
    block.corner_count = checked(corners.shape[0], 1024, "Corner count")
    block.normals = <Vec*>arena.take(block.faces, sizeof(Vec))
    block.offsets = <double*>arena.take(block.faces, sizeof(double))
    block.corners = <Vec*>arena.take(block.corner_count + 1, sizeof(Vec))
    s.corner_grips = <Grip*>arena.take(block.corner_count + 1, sizeof(Grip))
    for n in range(block.faces):
        block.normals[n], block.offsets[n] = Vec(faces[n, 0], faces[n, 1], faces[n, 2]), faces[n, 3]
    for n in range(block.corner_count):
        block.corners[n] = Vec(corners[n, 0], corners[n, 1], corners[n, 2])


cdef inline int word_of(State* s, int cell, int row) noexcept:
    return (cell % s.lattice.packs * PACK_ROWS + row) * s.lanes + cell // s.lattice.packs


cdef inline double snapped(State* s, double coordinate) noexcept:
    return floor(coordinate / s.unit + 0.5) * s.unit


cdef inline uint32_t wrapped(State* s, double coordinate) noexcept:
    cdef double units = fmod(coordinate / s.unit, 2.0**32)
    return <uint32_t><long long>units if fabs(units) <= 2.0**32 else 0


cdef int pattern_word(State* s, int a, int b) noexcept:
    """Return the word of the link between the slots `a` and `b`, or -1 if the pattern has none there."""
    if a % 2:
        a, b = b, a
    cdef int offset = a // 2 - b // 2
    if a % 2 or b % 2 == 0 or not (offset == 0 or offset == s.lattice.pitch or offset == s.lattice.pitch + 1):
        return -1
    return word_of(s, b // 2, PACK_LINKS + LINK_ROWS * (offset - s.lattice.pitch + 1 if offset else 0))


@cython.boundscheck(True)
cdef load_lattice(State* s, Arena arena, const long long[:] slots, int pitch, const unsigned char[:] eligible):
    """Put each node with a slot (twice its cell, plus 1 for a B node) in the lattice, with the links between them."""
    cdef Lattice* lattice = &s.lattice
    cdef int n, axis, at, size, cells = 0, strays = 0
    cdef double[3] place
    cdef Tie* tie
    cdef Node* node
    for n in range(s.node_count):
        cells = max(cells, (checked(slots[n] + 1, 1 << 24, "Slot") + 1) // 2)
    lattice.pitch, lattice.ring = 1 + checked(pitch - 1, 1 << 16, "Pitch"), 1
    lattice.packs = max(pitch + 1, (cells + s.lanes - 1) // s.lanes) if cells else 0
    while lattice.ring < pitch + 2:
        lattice.ring *= 2
    size = (lattice.packs + pitch + 1) * PACK_ROWS * s.lanes
    lattice.words = <Word*>arena.take(size + <size_t>(s.link_count + s.lanes) * STRAY_ROWS, sizeof(Word))
    lattice.strays = lattice.words + size
    s.tie_at = <int*>arena.take(size + <size_t>(s.link_count + s.lanes) * STRAY_ROWS, sizeof(int))
    lattice.pulls = <Word*>arena.take(3 * (lattice.ring + pitch + 2) * s.lanes, sizeof(Word))
    s.sampled = <float*>arena.take(12 * <size_t>lattice.packs * s.lanes, sizeof(float))
    lattice.full_law, lattice.context, lattice.lead = full_law, s, s.lead
    write(place, s.gravity)
    for axis in range(3):
        lattice.gravity[axis] = place[axis] * s.dt * s.dt / s.unit

    for n in range(s.node_count):
        node = &s.nodes[n]
        if slots[n] >= 0:
            node.at = word_of(s, slots[n] // 2, slots[n] % 2 * NODE_ROWS)
            lattice.words[node.at + NODE_MOBILITY * s.lanes].real = s.dt * s.dt / node.mass
            # On whole units every later sum is exact, so looking at a run (to record it) cannot change it.
            node.position = Vec(snapped(s, node.position.x), snapped(s, node.position.y), snapped(s, node.position.z))
            write(place, node.position)
            for axis in range(3):
                node.seen[axis] = wrapped(s, place[axis])
                lattice.words[node.at + (NODE_POSITION + axis) * s.lanes].integer = node.seen[axis]

    for n in range(s.link_count):
        tie = &s.ties[n]
        if tie.stiffness == 0:
            continue
        if not eligible[n] or slots[tie.first] < 0 or slots[tie.second] < 0:
            append(&s.plain_links, n)
            share(s, tie.first)
            share(s, tie.second)
            continue
        at = pattern_word(s, slots[tie.first], slots[tie.second])
        if at < 0 or lattice.words[at + LINK_HALF_STIFFNESS * s.lanes].real != 0:
            at = size + strays // s.lanes * STRAY_ROWS * s.lanes + strays % s.lanes
            lattice.words[at + STRAY_FIRST * s.lanes].integer = s.nodes[tie.first].at
            lattice.words[at + STRAY_SECOND * s.lanes].integer = s.nodes[tie.second].at
            strays += 1
        s.tie_at[at] = n
        write_link(s, at)
    lattice.stray_packs = (strays + s.lanes - 1) // s.lanes
    for n in range(s.link_count, s.tie_count):
        for at in range(s.ties[n].first, s.ties[n].second):
            share(s, s.rope_nodes[at])
    s.always_shared = s.shared.count
