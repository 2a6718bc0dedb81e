# Everything that a simulation holds. SI units; velocities are half a step behind positions.
#
# Internal damping is proportional to stiffness: each force is the one of a retardation time later. A node is therefore
# kept that far ahead along its velocity, `lead` steps, which costs one multiply-add an axis and no memory. A force that
# reaches a lattice node from outside the sweep is extrapolated by as much instead, which comes to the same.

cdef struct Indices:
    int* items
    int count

# Two cache lines, of which a tie needs the first alone.
cdef struct Node:
    Vec position  # of a lattice node, as last fetched
    Vec force  # of this step; a fixed node sums it over the row of history
    double mass
    double mobility  # the step over its mass
    Vec velocity
    Vec last_force  # of the step before
    double radius  # a node of radius 0 does not touch the block
    int at  # its place in the lattice, or -1
    int slot  # its place in the batch, while it has a mark of IN_BATCH

# The marks of a node. TIED is for a lattice node that a tie outside the lattice pulls.
cdef enum:
    BY_BLOCK = 1
    BY_GROUND = 2
    ON_CAPSULE = 4
    TIED = 8
    IN_BATCH = BY_BLOCK | BY_GROUND | ON_CAPSULE | TIED
    FIXED = 16
    NEAR = 32  # `list_near` must look at it: always outside the lattice, and inside it if the survey has found it
    FETCHED = 64  # by this call of `list_near`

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

cdef struct Block:
    bint present
    Body body
    Shape shape
    Vec* corners  # of a faceted block, in its own axes
    int corner_count
    Vec fence_force, fence_impulse

# The nodes and capsules that may soon touch the block or the ground.
cdef struct Neighbours:
    Indices nodes, capsules, grounded

cdef struct State:
    double dt, damping, lead
    Vec gravity
    long long steps

    Node* nodes
    unsigned char* marks
    int node_count
    double largest_radius
    Indices loose  # free nodes outside the lattice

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
    bint has_ground
    Ground ground
    Surface surface
    Capsule* capsules
    int capsule_count
    Grip* node_grips
    Grip* capsule_grips
    Grip* ground_grips
    Grip* corner_grips
    Neighbours near
    Indices close_capsules
    double closing_speed  # assumed on top of the speeds that the block and a node have when the lists are made
    int near_steps, close_steps  # how long each list lasts
    double damping_work

    Batch batch
    Indices listed  # the nodes of the batch; the first `tied` are TIED
    int tied
    Node** attached  # by slot
    int attached_count
    Indices outside  # the slots of those that are not in the lattice
    Indices by_block  # the nodes that are BY_BLOCK, in rising order
    Indices pushed  # and their slots

    Loops loops
    Lattice lattice
    double unit  # m, a power of two
    Vec origin  # of the lattice's coarse positions
    Tap* stray_taps
    int stray_tap_count
    Word* sampled  # scratch for `sample_damping`
    bint overflowed


cdef inline void append(Indices* indices, int item) noexcept nogil:
    indices.items[indices.count] = item
    indices.count += 1
