/* The memory layout of a hexagonal mesh for the vectorised sweep.
 *
 * A cell is one twist: its end nodes A and B and the three links that leave B. Cells are numbered so that B of cell c
 * is linked to A of cells c, c + pitch and c + pitch + 1. Each vector lane takes a contiguous run of `packs` cells, and
 * pack t holds cell t of every lane's run. A cell's neighbours are then in the same lane of other packs, so every load
 * is aligned and nothing is gathered.
 *
 * Positions are 32-bit integers that wrap around. The difference between two neighbours is exact wherever they are, so
 * single precision is spent on link vectors and velocities alone. Lengths are in that integer's unit, times in steps.
 *
 * A step of the default fence takes 18 us in this layout, and 290 us in the double-precision loops.
 */
#ifndef TALUSNET_LATTICE_H
#define TALUSNET_LATTICE_H

#include <stdint.h>

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#define COLD static __attribute__((noinline, cold))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define INLINE static __forceinline
#define COLD static __declspec(noinline)
#define RARELY(condition) (condition)
#endif

typedef union {
    uint32_t integer;
    float real;
} Word;

/* Rows of a node, a link and a pack. A row is one Word for each lane. */
enum { NODE_POSITION = 0, NODE_VELOCITY = 3, NODE_MOBILITY = 6, NODE_ROWS = 7 };
enum { LINK_INVERSE_SQUARE = 0, LINK_HALF_STIFFNESS = 1, LINK_LIMIT = 2, LINK_ROWS = 3 };
enum { PACK_A = 0, PACK_B = NODE_ROWS, PACK_LINKS = 2 * NODE_ROWS, PACK_ROWS = 2 * NODE_ROWS + 3 * LINK_ROWS };
/* A stray pack holds links between lattice nodes that are off the pattern, such as a selvedge. Their ends are ports. */
enum { STRAY_FIRST_MOBILITY = LINK_ROWS, STRAY_SECOND_MOBILITY, STRAY_LAST_FORCE, STRAY_ROWS = STRAY_LAST_FORCE + 3 };

/* Forces from outside the pattern reach a node through a port, which holds a copy of its motion and the next change of
 * its velocity. The sweep serves the ports of a stretch of packs as it passes.
 */
enum { GROUP = 16 };
typedef struct { Word position[3][GROUP], velocity[3][GROUP], kick[3][GROUP]; } Port;
enum { PORT_POSITION = 0, PORT_KICK = 6 * GROUP, PORT_WORDS = 9 * GROUP };
typedef struct { Word *node, *port; } Tap; /* the first word of each */

typedef struct Lattice {
    Word *words;       /* packs + pitch + 1 packs, the last pitch + 1 being a halo; then the stray packs */
    Word *strays;      /* points into `words` */
    Word *ring;        /* scratch, 3 rows for each of pitch packs: what the single wires pull on an A node ahead */
    Word *waiting;     /* scratch, 3 rows for each of pitch + 2 packs: the forces so far on the first A nodes */
    int32_t *notes;    /* beside each word: a link's tie, a position's coarse one, or for a mobility 1 + its node */
    Port *ports;       /* for each GROUP of strays, their first ends and their second; then the batch's */
    Tap *taps;         /* by stretch */
    int *first_taps;   /* where each stretch's begin, and the last one's end */
    int taps_velocity; /* whether a port needs it */
    int packs;         /* above pitch */
    int stretch;       /* in packs */
    int stray_packs;
    int pitch;
    float gravity[3];
    float lead;        /* the retardation time of the damping, in steps; see state.pxi */
    /* Gives force over length for the link at `words[at]`, which has passed its elastic limit. */
    float (*full_law)(void *context, int at, float squared_length);
    void *context;
} Lattice;

/* A coarse position drops the lowest bits of the exact one and does not wrap around, within 500 km or more. It must be
 * refreshed before its node has gone half of the way round, 0.5 m or more. The survey does so for nodes of up to
 * 100 m/s or ten times the block's speed, and the batch ten times as often for its own.
 */
enum { COARSE_BITS = 20 };

INLINE int32_t beyond_coarse(Word position, int32_t coarse) {
    return (int32_t)(position.integer - ((uint32_t)coarse << COARSE_BITS));
}

INLINE int32_t refreshed(Word position, int32_t coarse) {
    return (int32_t)((uint32_t)coarse + (uint32_t)(beyond_coarse(position, coarse) >> COARSE_BITS));
}

/* Where nodes are looked for, in coarse units: in a sphere and under a plane, each widened by a node's speed. */
typedef struct {
    double centre[3], radius, normal[3], level, per_speed;
} Search;

/* Copies the motion of the nodes of some stretches to their ports, which keep a node's order of rows. */
INLINE void read_taps(const Lattice *lattice, int lanes, int first_stretch, int end_stretch) {
    const Tap *tap = lattice->taps + lattice->first_taps[first_stretch];
    const Tap *const end = lattice->taps + lattice->first_taps[end_stretch];
    const int rows = lattice->taps_velocity ? 6 : 3;
    for (; tap < end; tap++) {
        const Word *node = tap->node;
        Word *port = tap->port;
        for (int row = 0; row < 3; row++) port[row * GROUP] = node[row * lanes];
        for (int row = 3; row < 6 && rows == 6; row++) port[row * GROUP] = node[row * lanes];
    }
}

int has_avx2(void);
int has_avx512(void);

#if defined(__x86_64__) || defined(_M_X64)
#define TALUSNET_X86 1
#else
#define TALUSNET_X86 0
#endif

#endif
