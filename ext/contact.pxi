# The contacts of a step. Nodes are left to touch.h; capsules, and the block on the ground, are taken one by one.

cdef struct Approach:
    double distance  # from the block's surface; negative inside
    Vec normal  # out of the block
    double along  # on a capsule, from 0 at its first node to 1 at its second


cdef inline Approach approach_point(const Block* block, Vec point) noexcept nogil:
    cdef Approach found
    found.distance, found.along = distance_from(&block.shape, block.body.rotation, point, &found.normal), 0
    return found


cdef inline double nearest_fraction(Vec start, Vec span) noexcept nogil:
    return min(1.0, max(0.0, -dot(start, span) / (dot(span, span) + TINY)))


cdef Approach approach_segment(const Block* block, Vec start, Vec span) noexcept nogil:
    cdef Approach low, high, found
    cdef double along, expected, falling = -1, rising = 1
    cdef int attempt
    if block.shape.faces == 0:
        along = nearest_fraction(start, span)
        found = approach_point(block, plus_times(start, along, span))
        found.along = along
        return found
    # Along the segment the distance is convex and piecewise linear: intersect tangents until they meet on it.
    low = approach_point(block, start)
    if dot(low.normal, span) >= 0:
        return low
    high = approach_point(block, plus(start, span))
    high.along = 1
    if dot(high.normal, span) <= 0:
        return high
    found = low
    for attempt in range(block.shape.faces):
        falling, rising = dot(low.normal, span), dot(high.normal, span)
        along = (low.distance - high.distance + rising * high.along - falling * low.along) / (rising - falling)
        expected = low.distance + falling * (along - low.along)
        found = approach_point(block, plus_times(start, along, span))
        found.along = along
        if found.distance <= expected + 1e-12:
            break
        if dot(found.normal, span) < 0:
            low = found
        else:
            high = found
    # On an edge, the blend of the two faces' normals that is square to the segment is the gradient of the distance.
    found.normal = times(1 / (rising - falling), plus_times(times(rising, low.normal), -falling, high.normal))
    return found


cdef inline void release(Grip* grip) noexcept nogil:
    grip.shear = Vec(0, 0, 0)
    grip.viscous = 0


cdef inline bint can_turn_block(State* s) noexcept nogil:
    return s.surface.friction > 0 or s.block.shape.faces


cdef void push_block(State* s) noexcept nogil:
    """Sum what the nodes do to the block, in their own order, so that it is the same for any count of lanes."""
    cdef int n
    cdef const int* slots = s.pushed.items
    cdef Vec force = Vec(0, 0, 0), torque = Vec(0, 0, 0)
    for n in range(s.pushed.count):
        force = minus(force, taken(&group_of(s, slots[n]).push, lane_of(slots[n])))
    for n in range(s.pushed.count if can_turn_block(s) else 0):
        torque = minus(torque, taken(&group_of(s, slots[n]).moment, lane_of(slots[n])))
    s.block.fence_force, s.block.body.torque = force, torque


cdef inline bint is_gone(State* s, const Capsule* capsule) noexcept nogil:
    return capsule.tie >= 0 and s.ties[capsule.tie].stiffness == 0


cdef void touch_capsules(State* s) noexcept nogil:
    cdef int n, index, first_lane, second_lane
    cdef Capsule* capsule
    cdef Group* first
    cdef Group* second
    cdef Vec start, span, arm, velocity, force
    cdef Approach found
    cdef double overlap, work
    for n in range(s.close_capsules.count):
        index = s.close_capsules.items[n]
        capsule = &s.capsules[index]
        first, first_lane = group_of(s, s.nodes[capsule.first].slot), lane_of(s.nodes[capsule.first].slot)
        second, second_lane = group_of(s, s.nodes[capsule.second].slot), lane_of(s.nodes[capsule.second].slot)
        start = taken(&first.position, first_lane)
        start, span = minus(start, s.block.body.position), minus(taken(&second.position, second_lane), start)
        found = approach_segment(&s.block, start, span)
        overlap = capsule.radius - found.distance
        if is_gone(s, capsule):
            # What its contact spring held when it broke is lost with it, once.
            s.batch.friction_work += 0.5 * s.surface.stiffness * max(overlap, 0) ** 2
            capsule.radius = -INFINITY
        if found.distance >= capsule.radius:
            release(&s.capsule_grips[index])
            continue
        arm = plus_times(plus_times(start, found.along, span), -found.distance, found.normal)
        velocity = times(1 - found.along, taken(&first.velocity, first_lane))
        velocity = plus_times(velocity, found.along, taken(&second.velocity, second_lane))
        force = press(&s.batch, &s.capsule_grips[index], found.normal, overlap, arm, velocity, &work)
        give(&first.force, first_lane, plus_times(taken(&first.force, first_lane), 1 - found.along, force))
        give(&second.force, second_lane, plus_times(taken(&second.force, second_lane), found.along, force))
        s.block.fence_force = minus(s.block.fence_force, force)
        if can_turn_block(s):
            s.block.body.torque = minus(s.block.body.torque, cross(arm, force))
        s.batch.contacts += 1
        s.batch.contact_energy += 0.5 * s.surface.stiffness * overlap * overlap
        s.batch.friction_work += work


cdef void ground_block(State* s) noexcept nogil:
    cdef Body* body = &s.block.body
    cdef Surface* surface = &s.ground.under_block
    cdef int corner
    cdef Vec arm, velocity, force
    cdef double depth, work, viscosity = viscosity_of(surface, body.mass)
    for corner in range(max(1, s.block.corner_count)):
        if s.block.shape.faces:
            arm = apply(body.rotation, s.block.corners[corner])
        else:
            arm = times(-s.block.shape.radius, s.ground.normal)
        depth = s.ground.cover - dot(plus(body.position, arm), s.ground.normal)
        if depth <= 0:
            release(&s.corner_grips[corner])
            continue
        velocity = plus(body.velocity, cross(body.spin, arm))
        force = bear(&s.batch, surface, &s.corner_grips[corner], depth, velocity, viscosity, &work)
        body.force = plus(body.force, force)
        body.torque = plus(body.torque, cross(arm, force))
        s.batch.contact_energy += 0.5 * surface.stiffness * depth * depth
        s.batch.friction_work += work


cdef void touch(State* s) noexcept nogil:
    """The two loops of touch.h also deliver the batch's kicks, so they run even with no block and no ground."""
    s.batch.contact_energy = s.batch.contacts = 0
    collect_forces(s)
    s.loops.touch_block(&s.batch)
    if s.block.present:
        push_block(s)
        touch_capsules(s)
        s.block.fence_impulse = plus_times(s.block.fence_impulse, s.dt, s.block.fence_force)
        s.block.body.force = plus_times(s.block.fence_force, s.block.body.mass, s.gravity)
        if s.has_ground:
            ground_block(s)
    s.loops.touch_ground(&s.batch)
    return_forces(s)
