/* The memory layout of the batch: the nodes that may touch the block or the ground before the lists are next made, and
 * the lattice nodes that a double-precision tie pulls. They are kept side by side, so that touch.h can take a vector of
 * them at a time.
 *
 * An attached node is one that the scalar loops also use: it has such a tie, ends a capsule, or is outside the lattice.
 * Those come first. Each of the others goes from its port and back to it in one pass.
 */
#ifndef TALUSNET_BATCH_H
#define TALUSNET_BATCH_H

#include "lattice.h"

typedef struct { double x, y, z; } Vec;

typedef struct { double stiffness, shear_stiffness, friction, damping_ratio; } Surface;

/* A sphere, or a convex solid within that sphere. */
typedef struct {
    double radius;
    Vec *normals; /* of the faces, in the block's own axes */
    double *offsets;
    int faces;
} Shape;

typedef struct {
    Vec normal;   /* of a plane through the origin */
    double cover; /* the block bears this far above the nodes */
    Surface under_nodes, under_block;
} Ground;

typedef struct { double x[GROUP], y[GROUP], z[GROUP]; } Vecs;

typedef struct {
    Vecs shear;
    double viscous[GROUP];
} Grips;

typedef struct {
    int by_block, by_ground, padding[14]; /* whether any of its nodes is */
    Word seen[3][GROUP];                  /* the lattice position at which a node was at `origin` */
    Vecs origin, last_force;
    double mobility[GROUP];
    double viscosity[GROUP]; /* against the ground; negative unless it is by the ground */
    Grips ground_grip, block_grip;
    double radius[GROUP];           /* 0 unless it is by the block */
    Vecs push, moment;              /* of the block on it; the moment only if the block can be turned */
    Vecs position, velocity, force; /* of attached nodes only; the velocity only if `has_velocities` */
} Group;

typedef struct {
    Group *groups;
    Port *ports; /* one for each group */
    int attached, count; /* of groups */
    int has_velocities;  /* only friction and the ground need them */
    double dt, lead, unit;
    const Vec *centre, *velocity, *spin, *rotation; /* of the block */
    const Shape *shape;
    const Surface *surface;
    const Ground *ground;
    double contact_energy, contacts; /* of this step; the block's contacts */
    double friction_work;            /* since the start */
} Batch;

/* The vectorised loops, as compiled for one instruction set. */
typedef struct {
    int lanes;
    void (*sweep)(const Lattice *);
    double (*sample_damping)(const Lattice *, Word *kept, int stage);
    int (*survey)(const Lattice *, const Search *, int *found);
    void (*locate)(Batch *);
    void (*touch_block)(Batch *);
    void (*touch_ground)(Batch *);
} Loops;

extern const Loops loops_portable, loops_avx2, loops_avx512;

#endif
