# Links and ropes: elastoplastic, tension only, with rupture.

cdef double load_further(State* s, Tie* tie, double elongation) noexcept nogil:
    """Follow the law's table beyond the largest elongation so far, and return the tension."""
    cdef Law* law = &s.laws[tie.law]
    cdef double strain = elongation / tie.rest, force, work
    cdef int n = tie.segment, last = law.points - 1
    if law.breaks and strain > law.strain[last]:
        tie.dissipated = law.work[last] * tie.scale * tie.rest
        tie.stiffness = 0
        tie.limit = INFINITY
        s.broken += 1
        return 0
    while n < last and strain > law.strain[n + 1]:
        n += 1
    force = law.force[n]
    if n < last:
        force += (law.force[n + 1] - force) * (strain - law.strain[n]) / (law.strain[n + 1] - law.strain[n])
    work = (law.work[n] + 0.5 * (law.force[n] + force) * (strain - law.strain[n])) * tie.scale * tie.rest
    force *= tie.scale
    tie.segment = n
    tie.limit = elongation
    tie.plastic = elongation - force / tie.stiffness
    tie.dissipated = work - 0.5 * force * (elongation - tie.plastic)
    return force


cdef inline double elastic_tension(const Tie* tie, double length) noexcept nogil:
    return tie.stiffness * positive_part(length - tie.rest - tie.plastic)


cdef inline double tension_at(State* s, Tie* tie, double length) noexcept nogil:
    if length - tie.rest > tie.limit:
        tie.tension = load_further(s, tie, length - tie.rest)
    else:
        tie.tension = elastic_tension(tie, length)
    return tie.tension


cdef inline void pull_together(Node* first, Node* second, Vec force) noexcept nogil:
    first.force = plus(first.force, force)
    second.force = minus(second.force, force)


cdef void pull_links(State* s) noexcept nogil:
    cdef int n
    cdef Tie* tie
    cdef Vec span
    cdef double length
    for n in range(s.plain_links.count):
        tie = &s.ties[s.plain_links.items[n]]
        span = minus(s.nodes[tie.second].position, s.nodes[tie.first].position)
        length = norm(span) + TINY
        pull_together(&s.nodes[tie.first], &s.nodes[tie.second], times(tension_at(s, tie, length) / length, span))


cdef inline double measure_rope(State* s, const Tie* rope) noexcept nogil:
    """Return the rope's length, and leave the direction in which it reaches each node in `directions`.

    A piece shorter than `gathering` counts along a parabola. Its nodes then bunch smoothly, as shackles do, where the
    true length would flip its direction at every step.
    """
    cdef int n
    cdef Vec span, here, behind = s.nodes[s.rope_nodes[rope.first]].position
    cdef double squared, length, inverse, total = 0, least = s.gathering
    for n in range(rope.first + 1, rope.second):
        here = s.nodes[s.rope_nodes[n]].position
        span, behind = minus(here, behind), here
        squared = dot(span, span)
        length = sqrt(max(squared, least * least))
        inverse = 1 / length
        total += 0.5 * (length + squared * inverse)
        s.directions[n] = times(inverse, span)
    return total


cdef void pull_ropes(State* s) noexcept nogil:
    """A rope slides without friction through its nodes, so it has one tension."""
    cdef int index, n
    cdef Tie* rope
    cdef Node* node
    cdef Vec behind, ahead
    # All the lengths first, so that their square roots overlap.
    for index in range(s.link_count, s.tie_count):
        tension_at(s, &s.ties[index], measure_rope(s, &s.ties[index]))
    for index in range(s.link_count, s.tie_count):
        rope = &s.ties[index]
        if rope.tension > 0:
            behind = Vec(0, 0, 0)
            for n in range(rope.first, rope.second):
                ahead = times(rope.tension, s.directions[n + 1]) if n + 1 < rope.second else Vec(0, 0, 0)
                node = &s.nodes[s.rope_nodes[n]]
                node.force, behind = plus(node.force, minus(ahead, behind)), ahead


cdef inline double length_of(State* s, int index) noexcept nogil:
    cdef Tie* tie = &s.ties[index]
    if index >= s.link_count:
        return measure_rope(s, tie)
    return norm(minus(s.nodes[tie.second].position, s.nodes[tie.first].position))
