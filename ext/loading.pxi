# Copies a model's arrays into the state. Every index is checked here, so that the steps can trust them all.

cdef extern from *:
    """
    #ifdef __SANITIZE_ADDRESS__
    #include <sanitizer/asan_interface.h>
    #define forbid ASAN_POISON_MEMORY_REGION
    #else
    #define forbid(start, size) ((void)0)
    #endif
    """
    void forbid(void* start, size_t size) noexcept


cdef class Arena:
    """Zeroed, cache-aligned memory that lives as long as the simulation. One allocation each, for the sanitizers."""

    cdef list blocks

    def __cinit__(self):
        self.blocks = []

    cdef void* take(self, size_t count, size_t size) except NULL:
        cdef size_t address = <size_t>calloc(count * size + 64, 1) if count < (SIZE_MAX - 64) // size else 0
        if address == 0:
            raise MemoryError()
        self.blocks.append(address)
        cdef size_t start = (address + 64) & ~<size_t>63
        # The slack for alignment must not hide an overrun from the address sanitizer.
        forbid(<void*>address, start - address)
        forbid(<void*>(start + count * size), address + 64 - start)
        return <void*>start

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
    s.marks = <unsigned char*>arena.take(s.node_count, 1)
    for n in range(s.node_count):
        s.nodes[n].position = Vec(positions[n, 0], positions[n, 1], positions[n, 2])
        s.nodes[n].mass, s.nodes[n].radius, s.nodes[n].at = masses[n], radii[n], -1
        s.marks[n] = NEAR | (FIXED if fixed[n] else 0)
        s.nodes[n].mobility = 0 if fixed[n] else s.dt / masses[n]
    s.loose, s.listed = arena.indices(s.node_count), arena.indices(s.node_count)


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
    s.near = Neighbours(arena.indices(s.node_count), arena.indices(s.capsule_count), arena.indices(s.node_count))
    s.close_capsules = arena.indices(s.capsule_count)


@cython.boundscheck(True)
cdef load_block(State* s, Arena arena, motion, double mass, double inertia, double radius, const double[:, :] faces,
                const double[:, :] corners):
    cdef int n
    cdef Block* block = &s.block
    start_body(&block.body, motion[0], mass, np.eye(3) / inertia)
    block.body.velocity, block.body.spin = vec(motion[1]), vec(motion[2])
    block.body.momentum = times(inertia, block.body.spin)
    block.present, block.shape.radius = True, radius
    block.shape.faces = checked(faces.shape[0], 1024, "Face count")
    block.corner_count = checked(corners.shape[0], 1024, "Corner count")
    block.shape.normals = <Vec*>arena.take(block.shape.faces, sizeof(Vec))
    block.shape.offsets = <double*>arena.take(block.shape.faces, sizeof(double))
    block.corners = <Vec*>arena.take(block.corner_count + 1, sizeof(Vec))
    s.corner_grips = <Grip*>arena.take(block.corner_count + 1, sizeof(Grip))
    for n in range(block.shape.faces):
        block.shape.normals[n], block.shape.offsets[n] = Vec(faces[n, 0], faces[n, 1], faces[n, 2]), faces[n, 3]
    for n in range(block.corner_count):
        block.corners[n] = Vec(corners[n, 0], corners[n, 1], corners[n, 2])
