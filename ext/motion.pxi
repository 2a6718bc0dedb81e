# Leapfrog steps of the nodes outside the lattice, the rigid bodies and the block.

cdef inline double damped_component(double damping, double change, double velocity) noexcept nogil:
    cdef double power = change * (velocity + 0.5 * change)
    return change * (1 - damping * ((power > 0) - (power < 0)))


cdef inline Vec damped(double damping, Vec change, Vec velocity) noexcept nogil:
    """Cundall's rule: weaken each component of a change that speeds up, and strengthen one that slows down."""
    return Vec(
        damped_component(damping, change.x, velocity.x),
        damped_component(damping, change.y, velocity.y),
        damped_component(damping, change.z, velocity.z),
    )


cdef inline Vec accelerated(State* s, double damping, double mass, Vec velocity, Vec change) noexcept nogil:
    cdef Vec kept
    if damping == 0:
        return plus(velocity, change)
    kept = damped(damping, change, velocity)
    s.damping_work += mass * dot(minus(change, kept), plus_times(velocity, 0.5, kept))
    return plus(velocity, kept)


cdef void move_loose_nodes(State* s) noexcept nogil:
    cdef int n
    cdef Node* node
    cdef double dt = s.dt, damping = s.damping, lead = s.lead, work = 0
    cdef Vec force, change, gravity = s.gravity
    for n in range(s.loose.count):
        node = &s.nodes[s.loose.items[n]]
        force = plus_times(node.force, node.mass, gravity)
        change = times(node.mobility, force)
        node.velocity = accelerated(s, damping, node.mass, node.velocity, change)
        node.position = plus_times(node.position, dt, plus_times(node.velocity, lead, change))
        work += node.mobility * dot(node.last_force, plus(node.last_force, force))
        node.last_force = force
        node.force = Vec(0, 0, 0)
    s.damping_work += 0.5 * lead * dt * work


cdef inline void turn(Body* body, double time) noexcept nogil:
    cdef Vec half = times(0.5 * time, body.spin)
    cdef double w = body.turn_cos - dot(half, body.turn_sin)
    cdef Vec q = plus(plus_times(body.turn_sin, body.turn_cos, half), cross(half, body.turn_sin))
    cdef double scale = 1 / sqrt(w * w + dot(q, q))
    w *= scale
    q = times(scale, q)
    body.turn_cos = w
    body.turn_sin = q
    body.rotation[0] = Vec(1 - 2 * (q.y * q.y + q.z * q.z), 2 * (q.x * q.y - q.z * w), 2 * (q.x * q.z + q.y * w))
    body.rotation[1] = Vec(2 * (q.x * q.y + q.z * w), 1 - 2 * (q.x * q.x + q.z * q.z), 2 * (q.y * q.z - q.x * w))
    body.rotation[2] = Vec(2 * (q.x * q.z - q.y * w), 2 * (q.y * q.z + q.x * w), 1 - 2 * (q.x * q.x + q.y * q.y))


cdef inline Vec spin_of(const Body* body, Vec momentum) noexcept nogil:
    return apply(body.rotation, apply(body.inverse_inertia, apply_transposed(body.rotation, momentum)))


cdef void move_body(State* s, Body* body, double damping) noexcept nogil:
    cdef Vec change = times(s.dt, body.torque), kept = change
    cdef Body halfway
    if body.mass > 0:
        body.velocity = accelerated(s, damping, body.mass, body.velocity, times(s.dt / body.mass, body.force))
        body.position = plus_times(body.position, s.dt, body.velocity)
    if damping != 0:
        kept = damped(damping, change, minus(plus_times(body.spin, 0.5, spin_of(body, change)), times(0.5, change)))
        s.damping_work += dot(minus(change, kept), plus_times(body.spin, 0.5, spin_of(body, kept)))
    body.momentum = plus(body.momentum, kept)
    # The spin that turns the body is the one it has in the middle of the step.
    halfway = body[0]
    halfway.spin = spin_of(body, body.momentum)
    turn(&halfway, 0.5 * s.dt)
    body.spin = spin_of(&halfway, body.momentum)
    turn(body, s.dt)


cdef void move_bodies(State* s) noexcept nogil:
    cdef int index, n
    cdef Body* body
    cdef Node* node
    cdef Vec force, arm, velocity, total, torque, gained
    for index in range(s.body_count):
        body = &s.bodies[index]
        total = torque = gained = Vec(0, 0, 0)
        for n in range(body.first, body.last):
            node = &s.nodes[s.members[n].node]
            force = plus_times(node.force, node.mass, s.gravity)
            total = plus(total, force)
            torque = plus(torque, cross(minus(node.position, body.position), force))
            node.force = Vec(0, 0, 0)
        body.force = total
        body.torque = torque
        move_body(s, body, s.damping)
        for n in range(body.first, body.last):
            node = &s.nodes[s.members[n].node]
            arm = apply(body.rotation, s.members[n].arm)
            velocity = plus(body.velocity, cross(body.spin, arm))
            gained = plus_times(gained, node.mass, minus(velocity, node.velocity))
            node.position = plus(body.position, arm)
            node.velocity = velocity
        body.reaction = minus(plus_times(body.reaction, s.dt, total), gained)


cdef inline double kinetic_energy_of(const Body* body) noexcept nogil:
    return 0.5 * (body.mass * dot(body.velocity, body.velocity) + dot(body.momentum, body.spin))
