# Fills the batch (batch.h), and carries its attached nodes to and from the scalar loops.

cdef inline Vec taken(const Vecs* values, int lane) noexcept nogil:
    return Vec(values.x[lane], values.y[lane], values.z[lane])


cdef inline void give(Vecs* values, int lane, Vec value) noexcept nogil:
    values.x[lane], values.y[lane], values.z[lane] = value.x, value.y, value.z


cdef inline Group* group_of(State* s, unsigned slot) noexcept nogil:
    return &s.batch.groups[slot // GROUP]


cdef inline int lane_of(unsigned slot) noexcept nogil:
    return slot % GROUP


cdef inline void enlist(State* s, int index, int mark) noexcept nogil:
    if not s.marks[index] & IN_BATCH:
        append(&s.listed, index)
    s.marks[index] |= mark


cdef void write_back(State* s) noexcept nogil:
    """Copy to each node of the batch what it must remember once it has left."""
    cdef int n, index, lane
    cdef Node* node
    cdef Group* group
    for n in range(s.listed.count if s.batch.count else 0):
        index = s.listed.items[n]
        node = &s.nodes[index]
        group, lane = group_of(s, node.slot), lane_of(node.slot)
        if node.at >= 0:
            node.last_force = taken(&group.last_force, lane)
        if s.marks[index] & BY_BLOCK and s.surface.friction > 0:
            s.node_grips[index] = Grip(taken(&group.block_grip.shear, lane), group.block_grip.viscous[lane])
        if s.marks[index] & BY_GROUND:
            s.ground_grips[index] = Grip(taken(&group.ground_grip.shear, lane), group.ground_grip.viscous[lane])


cdef inline int kind_of(State* s, int index) noexcept nogil:
    """Return a number below 8 that sorts attached nodes first, and keeps those with the same contacts together."""
    cdef bint attached = s.marks[index] & (TIED | ON_CAPSULE) or s.nodes[index].at < 0
    return 4 * (not attached) + (s.marks[index] & (BY_BLOCK | BY_GROUND))


cdef inline void vacate(State* s, int slot) noexcept nogil:
    group_of(s, slot).radius[lane_of(slot)], group_of(s, slot).viscosity[lane_of(slot)] = 0, -1


cdef inline double viscosity_of(const Surface* surface, double mass) noexcept nogil:
    return 2 * surface.damping_ratio * sqrt(surface.stiffness * mass)


cdef inline void seat(State* s, int index, int slot) noexcept nogil:
    cdef Node* node = &s.nodes[index]
    cdef Group* group = group_of(s, slot)
    cdef int axis, at, lane = lane_of(slot)
    node.slot = slot
    vacate(s, slot)
    if s.marks[index] & BY_BLOCK:
        group.by_block, group.radius[lane] = True, node.radius
        if s.surface.friction > 0:
            give(&group.block_grip.shear, lane, s.node_grips[index].shear)
            group.block_grip.viscous[lane] = s.node_grips[index].viscous
    if s.marks[index] & BY_GROUND:
        group.by_ground, group.viscosity[lane] = True, viscosity_of(&s.ground.under_nodes, node.mass)
        give(&group.ground_grip.shear, lane, s.ground_grips[index].shear)
        group.ground_grip.viscous[lane] = s.ground_grips[index].viscous
    if slot < s.attached_count:
        s.attached[slot] = node
    if node.at < 0:
        append(&s.outside, slot)
        return
    group.mobility[lane] = node.mobility
    give(&group.last_force, lane, node.last_force)
    give(&group.origin, lane, position_of(s, node))
    for axis in range(3):
        at = node.at + (NODE_POSITION + axis) * s.loops.lanes
        group.seen[axis][lane] = s.lattice.words[at]
        s.lattice.notes[at] = refreshed(s.lattice.words[at], s.lattice.notes[at])


cdef void fill_batch(State* s) noexcept nogil:
    cdef int n, kind, count, slot = 0
    cdef int[8] slots = [0, 0, 0, 0, 0, 0, 0, 0]
    for n in range(s.listed.count):
        slots[kind_of(s, s.listed.items[n])] += 1
    s.attached_count = slots[0] + slots[1] + slots[2] + slots[3]
    for kind in range(8):
        count, slots[kind] = slots[kind], slot
        slot += count
        while kind % 4 == 3 and slot % GROUP:
            vacate(s, slot)
            slot += 1
    s.batch.attached, s.batch.count = slots[4] // GROUP, slot // GROUP
    for n in range(s.batch.count):
        s.batch.groups[n].by_block = s.batch.groups[n].by_ground = False
    s.outside.count = s.pushed.count = 0
    for n in range(s.listed.count):
        kind = kind_of(s, s.listed.items[n])
        seat(s, s.listed.items[n], slots[kind])
        slots[kind] += 1
    for n in range(s.by_block.count):
        append(&s.pushed, s.nodes[s.by_block.items[n]].slot)
    if s.lattice.packs:
        sort_taps(s)
        read_all_taps(s)


cdef inline int stretch_count(State* s) noexcept nogil:
    return (s.lattice.packs + s.lattice.stretch - 1) // s.lattice.stretch


cdef inline void read_all_taps(State* s) noexcept nogil:
    read_taps(&s.lattice, s.loops.lanes, 0, stretch_count(s))


cdef inline Word* port_at(Port* ports, unsigned slot) noexcept nogil:
    return <Word*>(ports + slot // GROUP) + slot % GROUP


cdef void sort_taps(State* s) noexcept nogil:
    """A node gets its kicks in one order, whatever the count of lanes: the batch's, then the strays'."""
    cdef int n, counting
    cdef unsigned words_in_stretch = s.lattice.stretch * PACK_ROWS * s.loops.lanes
    cdef int* ends = s.lattice.first_taps
    cdef int* end
    cdef Node* node
    cdef Tap tap
    for n in range(stretch_count(s) + 2):
        ends[n] = 0
    # A counting sort. The counts are kept two places on, so that filling each stretch leaves where the next begins.
    for counting in range(1, -1, -1):
        for n in range(s.listed.count + s.stray_tap_count):
            if n < s.listed.count:
                node = &s.nodes[s.listed.items[n]]
                if node.at < 0:
                    continue
                tap.node, tap.port = s.lattice.words + node.at, port_at(s.batch.ports, node.slot)
            else:
                tap = s.stray_taps[n - s.listed.count]
            end = ends + <unsigned>(tap.node - s.lattice.words) // words_in_stretch + 1 + counting
            if not counting:
                s.lattice.taps[end[0]] = tap
            end[0] += 1
        for n in range(stretch_count(s) if counting else 0):
            ends[n + 2] += ends[n + 1]


cdef void share_positions(State* s) noexcept nogil:
    cdef int n, slot, lane
    cdef Group* group
    s.loops.locate(&s.batch)
    for n in range(s.outside.count):
        slot = s.outside.items[n]
        give(&group_of(s, slot).position, lane_of(slot), s.attached[slot].position)
        give(&group_of(s, slot).velocity, lane_of(slot), s.attached[slot].velocity)
    for n in range(s.batch.attached):
        group = &s.batch.groups[n]
        for lane in range(min(<int>GROUP, s.attached_count - n * GROUP)):
            s.attached[n * GROUP + lane].position = taken(&group.position, lane)


cdef void collect_forces(State* s) noexcept nogil:
    """Move the forces of the ties to the batch, where those of the contacts are added."""
    cdef int n, lane
    cdef Node* node
    cdef Group* group
    for n in range(s.batch.attached):
        group = &s.batch.groups[n]
        for lane in range(min(<int>GROUP, s.attached_count - n * GROUP)):
            node = s.attached[n * GROUP + lane]
            give(&group.force, lane, node.force)
            node.force = Vec(0, 0, 0)


cdef void return_forces(State* s) noexcept nogil:
    cdef int n, slot
    for n in range(s.outside.count):
        slot = s.outside.items[n]
        s.attached[slot].force = taken(&group_of(s, slot).force, lane_of(slot))
