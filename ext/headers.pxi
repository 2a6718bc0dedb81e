# What the C headers declare. They say what each field means.

cdef extern from "lattice.h" nogil:
    ctypedef union Word:
        uint32_t integer
        float real

    enum:
        NODE_POSITION, NODE_VELOCITY, NODE_MOBILITY, NODE_ROWS
        LINK_INVERSE_SQUARE, LINK_HALF_STIFFNESS, LINK_LIMIT, LINK_ROWS
        PACK_LINKS, PACK_ROWS, STRAY_FIRST_MOBILITY, STRAY_SECOND_MOBILITY, STRAY_ROWS
        GROUP, COARSE_BITS

    ctypedef struct Port:
        pass

    ctypedef struct Tap:
        Word* node
        Word* port

    ctypedef struct Lattice:
        Word* words
        Word* strays
        Word* ring
        Word* waiting
        int32_t* notes
        Port* ports
        Tap* taps
        int* first_taps
        bint taps_velocity
        int packs, stretch, stray_packs, pitch
        float gravity[3]
        float lead
        float (*full_law)(void*, int, float) noexcept nogil
        void* context

    ctypedef struct Search:
        double centre[3]
        double normal[3]
        double radius, level, per_speed

    int32_t beyond_coarse(Word position, int32_t coarse) noexcept
    int32_t refreshed(Word position, int32_t coarse) noexcept
    void read_taps(const Lattice* lattice, int lanes, int first_stretch, int end_stretch) noexcept
    bint has_avx2() noexcept
    bint has_avx512() noexcept

cdef extern from "batch.h" nogil:
    ctypedef struct Surface:
        double stiffness, shear_stiffness, friction, damping_ratio

    ctypedef struct Shape:
        double radius
        Vec* normals
        double* offsets
        int faces

    ctypedef struct Ground:
        Vec normal
        double cover
        Surface under_nodes, under_block

    ctypedef struct Vecs:
        double x[GROUP]
        double y[GROUP]
        double z[GROUP]

    ctypedef struct Grips:
        Vecs shear
        double viscous[GROUP]

    ctypedef struct Group:
        bint by_block, by_ground
        Word seen[3][GROUP]
        Vecs origin, last_force, push, moment, position, velocity, force
        double mobility[GROUP]
        double viscosity[GROUP]
        double radius[GROUP]
        Grips ground_grip, block_grip

    ctypedef struct Batch:
        Group* groups
        Port* ports
        int attached, count
        bint has_velocities
        double dt, lead, unit
        const Vec* centre
        const Vec* velocity
        const Vec* spin
        const Vec* rotation
        const Shape* shape
        const Surface* surface
        const Ground* ground
        double contact_energy, contacts, friction_work

    ctypedef struct Loops:
        int lanes
        void (*sweep)(const Lattice*) noexcept nogil
        double (*sample_damping)(const Lattice*, Word*, int) noexcept nogil
        int (*survey)(const Lattice*, const Search*, int*) noexcept nogil
        void (*locate)(Batch*) noexcept nogil
        void (*touch_block)(Batch*) noexcept nogil
        void (*touch_ground)(Batch*) noexcept nogil

    const Loops loops_portable, loops_avx2, loops_avx512

cdef extern from "contact.h" nogil:
    ctypedef struct Grip:
        Vec shear
        double viscous

    double distance_from(const Shape* shape, const Vec* rotation, Vec point, Vec* normal) noexcept
    Vec press(const Batch* batch, Grip* grip, Vec normal, double overlap, Vec arm, Vec velocity, double* work) noexcept
    Vec bear(
        const Batch* batch, const Surface* surface, Grip* grip, double depth, Vec velocity, double viscosity,
        double* work
    ) noexcept
