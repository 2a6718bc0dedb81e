# Everything that a simulation holds. SI units; velocities are half a step behind positions.
#
# Internal damping is proportional to stiffness: each force is the one of a retardation time later. A node is therefore
# kept that far ahead along its velocity, `lead` steps, which costs one multiply-add an axis and no memory. A force that
# reaches a lattice node from outside the sweep is extrapolated by as much instead, which comes to the same.

cdef extern from "lattice.h" nogil:
    ctypedef union Word:
        uint32_t integer
        float real

    enum:
        NODE_POSITION, NODE_VELOCITY, NODE_MOBILITY, NODE_ROWS
        LINK_INVERSE_SQUARE, LINK_HALF_STIFFNESS, LINK_LIMIT, LINK_ROWS
        PACK_LINKS, PACK_ROWS, STRAY_FIRST, STRAY_SECOND, STRAY_ROWS, PORTABLE_LANES

    ctypedef struct Lattice:
        Word* words
        Word* strays
        Word* pulls
        int packs, stray_packs, pitch, ring
        float gravity[3]
        float lead
        float (*full_law)(void*, int, float) noexcept nogil
        void* context

    void sweep_portable(const Lattice*) noexcept
    void sweep_avx2(const Lattice*) noexcept
    void sweep_avx512(const Lattice*) noexcept
    bint has_avx2() noexcept
    bint has_avx512() noexcept


cdef struct Indices:
    int* items
    int count

cdef struct Node:
    Vec position, velocity
    Vec force  # of this step; a fixed node sums it over the row of history
    Vec last_force  # of the step before
    double mass, radius  # a node of radius 0 does not touch the block
    double mobility  # the step over its mass
    int at  # its place in the lattice, or -1
    uint32_t[3] seen  # its lattice position when `position` was last brought up to date
    bint movable, shared

cdef struct Law:
    const double* strain
    const double* force
    const double* work  # the area under the table up to each point
    int points
    bint breaks

# A link or a rope: one tension from one length.
cdef struct Tie:
    int first, second  # a link's nodes; for a rope, its range of `rope_nodes`
    double rest, stiffness
    double plastic  # permanent elongation
    double limit  # the elongation up to which it is elastic; infinite once broken
    double tension
    double scale  # multiplies the forces of its law
    double dissipated
    int law, segment

cdef struct Body:
    Vec position, velocity  # of its centre of mass, or of its pivot
    Vec momentum, spin  # angular
    Vec force, torque
    Vec reaction  # the impulse on its pivot in this row of history
    double turn_cos  # with `turn_sin`, the quaternion of its rotation since the start
    Vec turn_sin
    Vec[3] rotation
    Vec[3] inverse_inertia  # in its own axes; zero about those that it cannot turn about
    double mass  # 0 for a pivoted body
    int first, last  # its range of `members`

cdef struct Member:
    int node
    Vec arm

# A straight piece that the block bears on along its length.
cdef struct Capsule:
    int first, second
    int tie  # it is gone once this breaks; -1 for never
    double radius

cdef struct Surface:
    double stiffness, shear_stiffness, friction, damping_ratio

# What a contact remembers from the step before.
cdef struct Grip:
    Vec shear
    double viscous

cdef struct Block:
    bint present
    Body body
    double radius  # of a faceted block, the radius that encloses it
    Vec* normals  # a faceted block's faces, in its own axes
    double* offsets
    Vec* corners
    int faces, corner_count
    Vec fence_force, fence_impulse
    int contacts

cdef struct Ground:
    bint present
    Vec normal  # of a plane through the origin
    double cover  # the block bears this far above the nodes
    Surface under_nodes, under_block

# The nodes and capsules that may soon touch the block or the ground.
cdef struct Neighbours:
    Indices nodes, capsules, grounded

cdef struct State:
    double dt, damping, lead
    Vec gravity
    long long steps

    Node* nodes
    int node_count
    Indices loose  # free nodes outside the lattice
    Indices shared  # lattice nodes that other elements act on; the first `always_shared` have links or ropes
    int always_shared

    Law* laws
    Tie* ties  # links, then ropes
    int link_count, tie_count, broken
    Indices plain_links  # those outside the lattice
    int* rope_nodes
    Vec* directions  # scratch, one for each node of a rope
    double gathering

    Body* bodies
    Member* members
    int body_count

    Block block
    Ground ground
    Surface surface
    Capsule* capsules
    int capsule_count
    Grip* node_grips
    Grip* capsule_grips
    Grip* ground_grips
    Grip* corner_grips
    Neighbours near, close
    double closing_speed  # assumed on top of the speeds that the block and a node have when the lists are made
    int near_steps, close_steps  # how long each list lasts
    double contact_energy, friction_work, damping_work

    Lattice lattice
    void (*sweep)(const Lattice*) noexcept nogil
    int lanes
    double unit  # m
    float* sampled  # scratch for `sample_damping`
    int* tie_at  # the tie at each word of the lattice
    bint overflowed


cdef inline void append(Indices* indices, int item) noexcept nogil:
    indices.items[indices.count] = item
    indices.count += 1
