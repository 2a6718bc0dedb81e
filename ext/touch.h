/* The batch (batch.h) against the block and the ground, written once for every instruction set.
 *
 * Against a loop over single nodes, a step of the default fence takes 40 % less with ground and friction, and 70 % less
 * with a skirt.
 */
#include <string.h>

#include "vectors.h"
#include "contact.h"

#if DOUBLE_LANES > 1
typedef float Singles __attribute__((vector_size(4 * DOUBLE_LANES)));
typedef int32_t Steps __attribute__((vector_size(4 * DOUBLE_LANES)));
typedef uint32_t Places __attribute__((vector_size(4 * DOUBLE_LANES)));
#define converted __builtin_convertvector
#else
typedef float Singles;
typedef int32_t Steps;
typedef uint32_t Places;
#define converted(value, type) ((type)(value))
#endif

#define EACH_VECTOR(lane) for (int lane = 0; lane < GROUP; lane += DOUBLE_LANES)

/* Summed lane by lane, so that their rounding depends on the instruction set. Nothing moves by them. */
typedef struct { Doubles energy, work, contacts; } Tally;

INLINE Doubles get(const double *at) {
    Doubles value;
    memcpy(&value, at, sizeof value);
    return value;
}

INLINE void put(double *at, Doubles value) { memcpy(at, &value, sizeof value); }

INLINE Vector get_vector(const Vecs *from, int lane) {
    return vector(get(from->x + lane), get(from->y + lane), get(from->z + lane));
}

INLINE void put_vector(Vecs *to, int lane, Vector value) {
    put(to->x + lane, value.x);
    put(to->y + lane, value.y);
    put(to->z + lane, value.z);
}

INLINE Grip get_grip(const Grips *from, int lane) {
    Grip grip = {get_vector(&from->shear, lane), get(from->viscous + lane)};
    return grip;
}

/* A contact that is open forgets. */
INLINE void put_grip(Grips *to, int lane, Mask closed, Grip grip) {
    put_vector(&to->shear, lane, either(closed, grip.shear, nothing()));
    put(to->viscous + lane, choose(closed, grip.viscous, every(0)));
}

INLINE Doubles travel(const Word *now, const Word *then) {
    Places to, from;
    memcpy(&to, now, sizeof to);
    memcpy(&from, then, sizeof from);
    return converted((Steps)(to - from), Doubles);
}

INLINE Doubles widened(const Word *at) {
    Singles value;
    memcpy(&value, at, sizeof value);
    return converted(value, Doubles);
}

INLINE void put_narrowed(Word *at, Doubles value) {
    Singles narrow = converted(value, Singles);
    memcpy(at, &narrow, sizeof narrow);
}

INLINE Vector position_at(const Batch *batch, const Group *group, const Port *port, int lane) {
    Vector units = vector(travel(port->position[0] + lane, group->seen[0] + lane),
                          travel(port->position[1] + lane, group->seen[1] + lane),
                          travel(port->position[2] + lane, group->seen[2] + lane));
    return plus_times(get_vector(&group->origin, lane), every(batch->unit), units);
}

/* The lattice's velocity includes the part of the last kick that stands for damping (state.pxi). */
INLINE Vector velocity_at(const Batch *batch, const Group *group, const Port *port, int lane) {
    if (!batch->has_velocities) return nothing();
    Vector stored =
        vector(widened(port->velocity[0] + lane), widened(port->velocity[1] + lane), widened(port->velocity[2] + lane));
    return plus_times(scaled(every(batch->unit / batch->dt), stored), -batch->lead * get(group->mobility + lane),
                      get_vector(&group->last_force, lane));
}

/* Hands `force` to the lattice, as a change of velocity. */
INLINE void kick(const Batch *batch, Group *group, Port *port, int lane, Vector force) {
    Vector ahead = plus_times(force, every(batch->lead), minus(force, get_vector(&group->last_force, lane)));
    Vector change = scaled(get(group->mobility + lane) * (batch->dt / batch->unit), ahead);
    put_narrowed(port->kick[0] + lane, change.x);
    put_narrowed(port->kick[1] + lane, change.y);
    put_narrowed(port->kick[2] + lane, change.z);
    put_vector(&group->last_force, lane, force);
}

INLINE Vector force_of_block(const Batch *batch, Group *group, int lane, Vector position, Vector velocity, Tally *sum) {
    const double stiffness = batch->surface->stiffness;
    Vector force, arm = minus(position, everywhere(*batch->centre));
    Doubles overlap, radius = get(group->radius + lane);
    Mask closed = above(radius, every(0));
    if (batch->surface->friction > 0 || batch->shape->faces) {
        Vector normal;
        Doubles work, distance = distance_from(batch->shape, batch->rotation, arm, &normal);
        Grip grip = get_grip(&group->block_grip, lane);
        overlap = radius - distance;
        closed &= above(overlap, every(0));
        arm = plus_times(arm, -distance, normal);
        force = either(closed, press(batch, &grip, normal, overlap, arm, velocity, &work), nothing());
        put_grip(&group->block_grip, lane, closed, grip);
        put_vector(&group->moment, lane, cross(arm, force));
        sum->work += choose(closed, work, every(0));
    } else {
        Doubles distance = norm(arm) + TINY;
        overlap = batch->shape->radius + radius - distance;
        closed &= above(overlap, every(0));
        force = scaled(choose(closed, stiffness * overlap / distance, every(0)), arm);
    }
    put_vector(&group->push, lane, force);
    sum->energy += choose(closed, 0.5 * stiffness * overlap * overlap, every(0));
    sum->contacts += choose(closed, every(1), every(0));
    return force;
}

INLINE Vector force_of_ground(const Batch *batch, Group *group, int lane, Vector position, Vector velocity,
                              Tally *sum) {
    const Surface *surface = &batch->ground->under_nodes;
    Doubles work, depth = -dot(position, everywhere(batch->ground->normal)), viscosity = get(group->viscosity + lane);
    Mask closed = above(depth, every(0)) & ~above(every(0), viscosity);
    Grip grip = get_grip(&group->ground_grip, lane);
    Vector force = bear(batch, surface, &grip, depth, velocity, viscosity, &work);
    put_grip(&group->ground_grip, lane, closed, grip);
    sum->work += choose(closed, work, every(0));
    sum->energy += choose(closed, 0.5 * surface->stiffness * depth * depth, every(0));
    return either(closed, force, nothing());
}

INLINE double total(Doubles lanes) {
    double values[DOUBLE_LANES], sum = 0;
    put(values, lanes);
    for (int lane = 0; lane < DOUBLE_LANES; lane++) sum += values[lane];
    return sum;
}

INLINE void add_up(Batch *batch, Tally sum) {
    batch->contact_energy += total(sum.energy);
    batch->friction_work += total(sum.work);
    batch->contacts += total(sum.contacts);
}

/* Gives the attached nodes their positions and velocities. */
static void locate(Batch *shared) {
    const Batch batch = *shared;
    for (int n = 0; n < batch.attached; n++) {
        Group *group = batch.groups + n;
        EACH_VECTOR(lane) {
            put_vector(&group->position, lane, position_at(&batch, group, batch.ports + n, lane));
            if (batch.has_velocities)
                put_vector(&group->velocity, lane, velocity_at(&batch, group, batch.ports + n, lane));
        }
    }
}

/* Adds the block's force to the attached nodes, and takes the others through their whole step. */
static void touch_block(Batch *shared) {
    const Batch batch = *shared; /* a copy that no store can reach, so that it stays in registers */
    Tally sum = {every(0), every(0), every(0)};
    for (int n = 0; n < batch.attached; n++) {
        Group *group = batch.groups + n;
        if (!group->by_block) continue;
        EACH_VECTOR(lane) {
            Vector position = get_vector(&group->position, lane), velocity = get_vector(&group->velocity, lane);
            Vector force = force_of_block(&batch, group, lane, position, velocity, &sum);
            put_vector(&group->force, lane, plus(get_vector(&group->force, lane), force));
        }
    }
    for (int n = batch.attached; n < batch.count; n++) {
        Group *group = batch.groups + n;
        Port *port = batch.ports + n;
        EACH_VECTOR(lane) {
            Vector position = position_at(&batch, group, port, lane), velocity = velocity_at(&batch, group, port, lane);
            Vector force = group->by_block ? force_of_block(&batch, group, lane, position, velocity, &sum) : nothing();
            if (group->by_ground) force = plus(force, force_of_ground(&batch, group, lane, position, velocity, &sum));
            kick(&batch, group, port, lane, force);
        }
    }
    add_up(shared, sum);
}

/* Adds the ground's force to the attached nodes, and kicks them. */
static void touch_ground(Batch *shared) {
    const Batch batch = *shared;
    Tally sum = {every(0), every(0), every(0)};
    for (int n = 0; n < batch.attached; n++) {
        Group *group = batch.groups + n;
        EACH_VECTOR(lane) {
            Vector force = get_vector(&group->force, lane);
            if (group->by_ground) {
                Vector position = get_vector(&group->position, lane), velocity = get_vector(&group->velocity, lane);
                force = plus(force, force_of_ground(&batch, group, lane, position, velocity, &sum));
                put_vector(&group->force, lane, force);
            }
            kick(&batch, group, batch.ports + n, lane, force);
        }
    }
    add_up(shared, sum);
}
