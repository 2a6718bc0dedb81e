/* The laws of contact, on the vectors of vectors.h: one contact for the scalar loops, several at once for touch.h. */

/* What a contact remembers from the step before. */
typedef struct {
    Vector shear;
    Doubles viscous;
} Grip;

/* Returns the distance of `point` from the block's surface, negative inside, and gives the normal out of the block.
 * `point` is relative to the block's centre. Near the edges of a faceted block the distance is mitred.
 */
INLINE Doubles distance_from(const Shape *shape, const Vec *rotation, Vector point, Vector *normal) {
    if (shape->faces == 0) {
        Doubles distance = norm(point) + TINY;
        *normal = scaled(1.0 / distance, point);
        return distance - shape->radius;
    }
    Doubles furthest = every(-INFINITY), nearest = every(0);
    point = apply_transposed(rotation, point);
    for (int face = 0; face < shape->faces; face++) {
        Doubles distance = dot(everywhere(shape->normals[face]), point) - shape->offsets[face];
        Mask further = above(distance, furthest);
        furthest = choose(further, distance, furthest);
        nearest = choose(further, every(face), nearest);
    }
    *normal = apply(rotation, picked(shape->normals, nearest));
    return furthest;
}

/* Returns friction (a shear spring capped by Coulomb's law) and normal damping on what moves at `sliding`, and gives
 * the energy that they take in this step.
 */
INLINE Vector resist(const Surface *surface, double dt, Grip *grip, Vector normal, Doubles overlap, Vector sliding,
                     Doubles viscosity, Doubles *work) {
    Doubles separating = dot(sliding, normal), spring = surface->stiffness * overlap, viscous = -viscosity * separating;
    viscous = choose(above(-spring, viscous), -spring, viscous);
    Vector shear = plus_times(grip->shear, every(-surface->shear_stiffness * dt), sliding);
    shear = plus_times(shear, -dot(shear, normal), normal);
    Doubles size = norm(shear), most = surface->friction * (spring + viscous);
    shear = either(above(size, most), scaled(most / size, shear), shear);
    *work = -0.5 * dt * (dot(plus(shear, grip->shear), sliding) + (viscous + grip->viscous) * separating);
    grip->shear = shear;
    grip->viscous = viscous;
    return plus_times(shear, viscous, normal);
}

/* Returns the force of the block on a point of the fence at `arm` from its centre. */
INLINE Vector press(const Batch *batch, Grip *grip, Vector normal, Doubles overlap, Vector arm, Vector velocity,
                    Doubles *work) {
    Vector force = scaled(batch->surface->stiffness * overlap, normal);
    *work = every(0);
    if (!(batch->surface->friction > 0)) return force;
    velocity = minus(velocity, plus(everywhere(*batch->velocity), cross(everywhere(*batch->spin), arm)));
    return plus(force, resist(batch->surface, batch->dt, grip, normal, overlap, velocity, every(0), work));
}

/* Returns the force of the ground on a point `depth` below its surface. */
INLINE Vector bear(const Batch *batch, const Surface *surface, Grip *grip, Doubles depth, Vector velocity,
                   Doubles viscosity, Doubles *work) {
    Vector normal = everywhere(batch->ground->normal);
    Vector drag = resist(surface, batch->dt, grip, normal, depth, velocity, viscosity, work);
    return plus_times(drag, surface->stiffness * depth, normal);
}
