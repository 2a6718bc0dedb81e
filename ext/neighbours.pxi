# Two nested lists of what may soon touch the block or the ground. `near` is drawn from the whole model, and `close`,
# more often, from `near`. Something that outruns the margin enters deep in contact, which the energy balance shows.
# Keeping both takes 4 % of a step of the default fence, where some 300 of its 17,400 nodes touch the block.

cdef inline double margin(State* s, const Node* node, double time) noexcept nogil:
    return time * (s.closing_speed + fabs(node.velocity.x) + fabs(node.velocity.y) + fabs(node.velocity.z))


cdef inline bint block_within(State* s, Vec start, Vec span, double gap) noexcept nogil:
    cdef Vec nearest = plus_times(start, nearest_fraction(start, span), span)
    if dot(nearest, nearest) > (s.block.radius + gap) * (s.block.radius + gap):
        return False
    return s.block.faces == 0 or approach_segment(&s.block, start, span).distance < gap


cdef inline bint node_nears_block(State* s, const Node* node, double time) noexcept nogil:
    cdef Vec arm = minus(node.position, s.block.body.position)
    cdef double gap = node.radius + margin(s, node, time)
    if node.radius == 0 or dot(arm, arm) > (s.block.radius + gap) * (s.block.radius + gap):
        return False
    return approach_point(&s.block, arm).distance < gap


cdef inline bint node_nears_ground(State* s, const Node* node, double time) noexcept nogil:
    return node.movable and dot(node.position, s.ground.normal) < margin(s, node, time)


cdef inline bint capsule_nears_block(State* s, const Capsule* capsule, double time) noexcept nogil:
    cdef Node* first = &s.nodes[capsule.first]
    cdef Node* second = &s.nodes[capsule.second]
    cdef double gap = capsule.radius + max(margin(s, first, time), margin(s, second, time))
    return not is_gone(s, capsule) and block_within(
        s, minus(first.position, s.block.body.position), minus(second.position, first.position), gap
    )


cdef void list_near(State* s) noexcept nogil:
    cdef int n
    cdef double time = s.near_steps * s.dt
    s.near.nodes.count = s.near.capsules.count = s.near.grounded.count = 0
    for n in range(s.node_count):
        fetch(s, &s.nodes[n])
        if s.block.present and node_nears_block(s, &s.nodes[n], time):
            append(&s.near.nodes, n)
        if s.ground.present and node_nears_ground(s, &s.nodes[n], time):
            append(&s.near.grounded, n)
    for n in range(s.capsule_count if s.block.present else 0):
        if capsule_nears_block(s, &s.capsules[n], time):
            append(&s.near.capsules, n)


cdef void list_close(State* s) noexcept nogil:
    cdef int n, index
    cdef Capsule* capsule
    cdef double time = s.close_steps * s.dt
    for n in range(s.always_shared, s.shared.count):
        s.nodes[s.shared.items[n]].shared = False
    s.shared.count = s.always_shared
    s.close.nodes.count = s.close.capsules.count = s.close.grounded.count = 0
    for n in range(s.near.nodes.count):
        index = s.near.nodes.items[n]
        fetch(s, &s.nodes[index])
        if node_nears_block(s, &s.nodes[index], time):
            append(&s.close.nodes, index)
            share(s, index)
    for n in range(s.near.grounded.count):
        index = s.near.grounded.items[n]
        fetch(s, &s.nodes[index])
        if node_nears_ground(s, &s.nodes[index], time):
            append(&s.close.grounded, index)
            share(s, index)
    for n in range(s.near.capsules.count):
        capsule = &s.capsules[s.near.capsules.items[n]]
        fetch(s, &s.nodes[capsule.first])
        fetch(s, &s.nodes[capsule.second])
        if capsule_nears_block(s, capsule, time):
            append(&s.close.capsules, s.near.capsules.items[n])
            share(s, capsule.first)
            share(s, capsule.second)
