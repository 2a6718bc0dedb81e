# The block against nodes and capsules, and both against the ground.

cdef struct Approach:
    double distance  # from the block's surface; negative inside
    Vec normal  # out of the block
    double along  # on a capsule, from 0 at its first node to 1 at its second


cdef inline Approach approach_point(const Block* block, Vec point) noexcept nogil:
    """`point` is relative to the block's centre. Near the edges of a faceted block the distance is mitred."""
    cdef double distance, furthest = -INFINITY
    cdef int face, nearest = 0
    if block.faces == 0:
        distance = norm(point) + TINY
        return Approach(distance - block.radius, times(1 / distance, point), 0)
    point = apply_transposed(block.body.rotation, point)
    for face in range(block.faces):
        distance = dot(block.normals[face], point) - block.offsets[face]
        if distance > furthest:
            furthest = distance
            nearest = face
    return Approach(furthest, apply(block.body.rotation, block.normals[nearest]), 0)


cdef inline double nearest_fraction(Vec start, Vec span) noexcept nogil:
    return min(1.0, max(0.0, -dot(start, span) / (dot(span, span) + TINY)))


cdef Approach approach_segment(const Block* block, Vec start, Vec span) noexcept nogil:
    cdef Approach low, high, found
    cdef double along, expected, falling = -1, rising = 1
    cdef int attempt
    if block.faces == 0:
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
    for attempt in range(block.faces):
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


cdef Vec resist(
    State* s, const Surface* surface, Grip* grip, Vec normal, double overlap, Vec sliding, double viscosity
) noexcept nogil:
    """Return friction (a shear spring capped by Coulomb's law) and normal damping on what moves at `sliding`."""
    cdef double separating = dot(sliding, normal), spring = surface.stiffness * overlap
    cdef double viscous = max(-viscosity * separating, -spring)
    cdef Vec shear = plus_times(grip.shear, -surface.shear_stiffness * s.dt, sliding)
    shear = plus_times(shear, -dot(shear, normal), normal)
    cdef double size = norm(shear), most = surface.friction * (spring + viscous)
    if size > most:
        shear = times(most / size, shear)
    s.friction_work -= 0.5 * s.dt * (dot(plus(shear, grip.shear), sliding) + (viscous + grip.viscous) * separating)
    grip.shear = shear
    grip.viscous = viscous
    return plus_times(shear, viscous, normal)


cdef inline void release(Grip* grip) noexcept nogil:
    grip.shear = Vec(0, 0, 0)
    grip.viscous = 0


cdef inline Vec press(State* s, Vec normal, double overlap, Vec arm, Vec velocity, Grip* grip) noexcept nogil:
    """Push the block back at `arm` from its centre, and return the force on the fence."""
    cdef Body* body = &s.block.body
    cdef Vec force = times(s.surface.stiffness * overlap, normal)
    if s.surface.friction > 0:
        velocity = minus(velocity, plus(body.velocity, cross(body.spin, arm)))
        force = plus(force, resist(s, &s.surface, grip, normal, overlap, velocity, 0))
    s.block.fence_force = minus(s.block.fence_force, force)
    s.block.contacts += 1
    s.contact_energy += 0.5 * s.surface.stiffness * overlap * overlap
    if s.surface.friction > 0 or s.block.faces:
        body.torque = minus(body.torque, cross(arm, force))
    return force


cdef void touch_nodes(State* s) noexcept nogil:
    cdef int n, index
    cdef Node* node
    cdef Vec arm, force
    cdef Approach found
    for n in range(s.close.nodes.count):
        index = s.close.nodes.items[n]
        node = &s.nodes[index]
        arm = minus(node.position, s.block.body.position)
        found = approach_point(&s.block, arm)
        if found.distance >= node.radius:
            release(&s.node_grips[index])
            continue
        arm = plus_times(arm, -found.distance, found.normal)
        force = press(s, found.normal, node.radius - found.distance, arm, velocity_of(s, node), &s.node_grips[index])
        node.force = plus(node.force, force)


cdef void touch_nodes_with_smooth_sphere(State* s) noexcept nogil:
    """The common case of `touch_nodes`, with its sums kept in registers and no branch: 6 % of a step, not 18 %."""
    cdef int n, contacts = 0
    cdef Node* node
    cdef Vec arm, force, total = Vec(0, 0, 0), centre = s.block.body.position
    cdef double distance, overlap, squares = 0, radius = s.block.radius, stiffness = s.surface.stiffness
    for n in range(s.close.nodes.count):
        node = &s.nodes[s.close.nodes.items[n]]
        arm = minus(node.position, centre)
        distance = norm(arm) + TINY
        overlap = positive_part(radius + node.radius - distance)
        force = times(stiffness * overlap / distance, arm)
        node.force = plus(node.force, force)
        total = minus(total, force)
        squares += overlap * overlap
        contacts += overlap > 0
    s.block.fence_force, s.block.contacts = total, contacts
    s.contact_energy += 0.5 * stiffness * squares


cdef inline bint is_gone(State* s, const Capsule* capsule) noexcept nogil:
    return capsule.tie >= 0 and s.ties[capsule.tie].stiffness == 0


cdef void touch_capsules(State* s) noexcept nogil:
    cdef int n, index
    cdef Capsule* capsule
    cdef Node* first
    cdef Node* second
    cdef Vec start, span, arm, velocity, force
    cdef Approach found
    for n in range(s.close.capsules.count):
        index = s.close.capsules.items[n]
        capsule = &s.capsules[index]
        first, second = &s.nodes[capsule.first], &s.nodes[capsule.second]
        start, span = minus(first.position, s.block.body.position), minus(second.position, first.position)
        found = approach_segment(&s.block, start, span)
        if is_gone(s, capsule):
            # What its contact spring held when it broke is lost with it, once.
            s.friction_work += 0.5 * s.surface.stiffness * max(capsule.radius - found.distance, 0) ** 2
            capsule.radius = -INFINITY
        if found.distance >= capsule.radius:
            release(&s.capsule_grips[index])
            continue
        arm = plus_times(plus_times(start, found.along, span), -found.distance, found.normal)
        velocity = plus_times(times(1 - found.along, velocity_of(s, first)), found.along, velocity_of(s, second))
        force = press(s, found.normal, capsule.radius - found.distance, arm, velocity, &s.capsule_grips[index])
        first.force = plus_times(first.force, 1 - found.along, force)
        second.force = plus_times(second.force, found.along, force)


cdef inline Vec bear(
    State* s, const Surface* surface, Grip* grip, double depth, Vec velocity, double mass
) noexcept nogil:
    """Return the force of the ground on a point `depth` below its surface."""
    cdef double viscosity = 2 * surface.damping_ratio * sqrt(surface.stiffness * mass)
    s.contact_energy += 0.5 * surface.stiffness * depth * depth
    cdef Vec drag = resist(s, surface, grip, s.ground.normal, depth, velocity, viscosity)
    return plus_times(drag, surface.stiffness * depth, s.ground.normal)


cdef void ground_nodes(State* s) noexcept nogil:
    cdef int n, index
    cdef Node* node
    cdef Vec force
    cdef double depth
    for n in range(s.close.grounded.count):
        index = s.close.grounded.items[n]
        node = &s.nodes[index]
        depth = -dot(node.position, s.ground.normal)
        if depth > 0:
            force = bear(s, &s.ground.under_nodes, &s.ground_grips[index], depth, velocity_of(s, node), node.mass)
            node.force = plus(node.force, force)
        else:
            release(&s.ground_grips[index])


cdef void ground_block(State* s) noexcept nogil:
    cdef Body* body = &s.block.body
    cdef int corner
    cdef Vec arm, velocity, force
    cdef double depth
    for corner in range(max(1, s.block.corner_count)):
        if s.block.faces:
            arm = apply(body.rotation, s.block.corners[corner])
        else:
            arm = times(-s.block.radius, s.ground.normal)
        depth = s.ground.cover - dot(plus(body.position, arm), s.ground.normal)
        if depth <= 0:
            release(&s.corner_grips[corner])
            continue
        velocity = plus(body.velocity, cross(body.spin, arm))
        force = bear(s, &s.ground.under_block, &s.corner_grips[corner], depth, velocity, body.mass)
        body.force = plus(body.force, force)
        body.torque = plus(body.torque, cross(arm, force))


cdef void touch(State* s) noexcept nogil:
    s.contact_energy = 0
    if s.block.present:
        s.block.fence_force = s.block.body.torque = Vec(0, 0, 0)
        s.block.contacts = 0
        if s.surface.friction > 0 or s.block.faces:
            touch_nodes(s)
        else:
            touch_nodes_with_smooth_sphere(s)
        touch_capsules(s)
        s.block.fence_impulse = plus_times(s.block.fence_impulse, s.dt, s.block.fence_force)
        s.block.body.force = plus_times(s.block.fence_force, s.block.body.mass, s.gravity)
    if s.ground.present:
        ground_nodes(s)
        if s.block.present:
            ground_block(s)
