# Two nested lists of what may soon touch the block or the ground. `near` is drawn from the whole model, and the batch,
# more often, from `near`. Something that outruns the margin enters deep in contact, which the energy balance shows.
# Keeping both takes 3 % of a step of the default fence, where some 300 of its 17,400 nodes touch the block.

cdef inline double margin(State* s, const Node* node, double time) noexcept nogil:
    return time * (s.closing_speed + fabs(node.velocity.x) + fabs(node.velocity.y) + fabs(node.velocity.z))


cdef inline bint block_within(State* s, Vec start, Vec span, double gap) noexcept nogil:
    cdef Vec nearest = plus_times(start, nearest_fraction(start, span), span)
    if dot(nearest, nearest) > (s.block.shape.radius + gap) * (s.block.shape.radius + gap):
        return False
    return s.block.shape.faces == 0 or approach_segment(&s.block, start, span).distance < gap


cdef inline bint node_nears_block(State* s, const Node* node, double time) noexcept nogil:
    cdef Vec arm = minus(node.position, s.block.body.position)
    cdef double gap = node.radius + margin(s, node, time)
    if node.radius == 0 or dot(arm, arm) > (s.block.shape.radius + gap) * (s.block.shape.radius + gap):
        return False
    return approach_point(&s.block, arm).distance < gap


cdef inline bint node_nears_ground(State* s, int index, double time) noexcept nogil:
    cdef Node* node = &s.nodes[index]
    return not s.marks[index] & FIXED and dot(node.position, s.ground.normal) < margin(s, node, time)


cdef inline bint capsule_nears_block(State* s, const Capsule* capsule, double time) noexcept nogil:
    cdef Node* first = &s.nodes[capsule.first]
    cdef Node* second = &s.nodes[capsule.second]
    cdef double gap = capsule.radius + max(margin(s, first, time), margin(s, second, time))
    return not is_gone(s, capsule) and block_within(
        s, minus(first.position, s.block.body.position), minus(second.position, first.position), gap
    )


cdef void survey_lattice(State* s, double time) noexcept nogil:
    """Mark the lattice nodes that may be NEAR. The nodes' own 2 MB would drive the lattice out of the cache."""
    cdef double per_metre = 1 / (s.unit * (1 << COARSE_BITS))
    # A coarse position is out by less than the root of 3, in its own unit.
    cdef double gap = time * s.closing_speed + 2 / per_metre * max(1.0, norm(s.ground.normal))
    cdef Search search
    cdef int n
    cdef int* found = s.near.nodes.items  # as scratch: that list is about to be made again
    write(search.centre, times(per_metre, minus(s.block.body.position, s.origin)))
    write(search.normal, s.ground.normal)
    search.radius = per_metre * (s.block.shape.radius + s.largest_radius + gap)
    search.level = per_metre * (gap - dot(s.origin, s.ground.normal)) if s.has_ground else -INFINITY
    search.per_speed = per_metre * time * s.unit / s.dt
    for n in range(s.loops.survey(&s.lattice, &search, found)):
        s.marks[found[n]] |= NEAR


cdef inline void fetch_once(State* s, int index) noexcept nogil:
    if not s.marks[index] & FETCHED:
        fetch(s, index)
        s.marks[index] |= FETCHED


cdef void list_near(State* s) noexcept nogil:
    cdef int n
    cdef double time = s.near_steps * s.dt
    survey_lattice(s, time)
    s.near.nodes.count = s.near.capsules.count = s.near.grounded.count = 0
    for n in range(s.node_count):
        s.marks[n] &= ~FETCHED
        if not s.marks[n] & (NEAR | IN_BATCH):
            continue
        fetch_once(s, n)
        if s.block.present and node_nears_block(s, &s.nodes[n], time):
            append(&s.near.nodes, n)
        if s.has_ground and node_nears_ground(s, n, time):
            append(&s.near.grounded, n)
        if s.nodes[n].at >= 0:
            s.marks[n] &= ~NEAR
    for n in range(s.capsule_count if s.block.present else 0):
        fetch_once(s, s.capsules[n].first)
        fetch_once(s, s.capsules[n].second)
        if capsule_nears_block(s, &s.capsules[n], time):
            append(&s.near.capsules, n)


cdef void list_close(State* s) noexcept nogil:
    cdef int n, index
    cdef Capsule* capsule
    cdef double time = s.close_steps * s.dt
    for n in range(s.listed.count):
        s.marks[s.listed.items[n]] &= ~(BY_BLOCK | BY_GROUND | ON_CAPSULE)
    s.listed.count = s.tied
    s.by_block.count = s.close_capsules.count = 0
    for n in range(s.near.nodes.count):
        index = s.near.nodes.items[n]
        fetch(s, index)
        if node_nears_block(s, &s.nodes[index], time):
            append(&s.by_block, index)
            enlist(s, index, BY_BLOCK)
    for n in range(s.near.grounded.count):
        index = s.near.grounded.items[n]
        fetch(s, index)
        if node_nears_ground(s, index, time):
            enlist(s, index, BY_GROUND)
    for n in range(s.near.capsules.count):
        capsule = &s.capsules[s.near.capsules.items[n]]
        fetch(s, capsule.first)
        fetch(s, capsule.second)
        if capsule_nears_block(s, capsule, time):
            append(&s.close_capsules, s.near.capsules.items[n])
            enlist(s, capsule.first, ON_CAPSULE)
            enlist(s, capsule.second, ON_CAPSULE)
