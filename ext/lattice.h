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
 * Early in an impact, a step of the default fence takes 19 us in this layout, and 445 us in the double-precision loops.
 */
#ifndef TALUSNET_LATTICE_H
#define TALUSNET_LATTICE_H

#include <stdint.h>

typedef union {
    uint32_t integer;
    float real;
} Word;

/* Rows of a node, a link and a pack. A row is one Word for each lane. */
enum { NODE_POSITION = 0, NODE_VELOCITY = 3, NODE_MOBILITY = 6, NODE_ROWS = 7 };
enum { LINK_INVERSE_SQUARE = 0, LINK_HALF_STIFFNESS = 1, LINK_LIMIT = 2, LINK_ROWS = 3 };
enum { PACK_A = 0, PACK_B = NODE_ROWS, PACK_LINKS = 2 * NODE_ROWS, PACK_ROWS = 2 * NODE_ROWS + 3 * LINK_ROWS };
/* A stray pack holds links between lattice nodes that are off the pattern, such as a selvedge, with their two ends. */
enum { STRAY_FIRST = LINK_ROWS, STRAY_SECOND, STRAY_LAST_FORCE, STRAY_ROWS = STRAY_LAST_FORCE + 3 };

typedef struct Lattice {
    Word *words;       /* packs + pitch + 1 packs, the last pitch + 1 being a halo; then the stray packs */
    Word *strays;      /* points into `words` */
    Word *pulls;       /* scratch: 3 rows for each of ring + pitch + 2 packs */
    int packs;         /* above pitch */
    int stray_packs;
    int pitch;
    int ring;          /* a power of two above pitch + 1 */
    float gravity[3];
    float lead;        /* the retardation time of the damping, in steps; see state.pxi */
    /* Gives force over length for the link at `words[at]`, which has passed its elastic limit. */
    float (*full_law)(void *context, int at, float squared_length);
    void *context;
} Lattice;

/* Each moves every node of the lattice by one step. */
void sweep_portable(const Lattice *lattice);
void sweep_avx2(const Lattice *lattice);
void sweep_avx512(const Lattice *lattice);

int has_avx2(void);
int has_avx512(void);

#if defined(__x86_64__) || defined(_M_X64)
#define TALUSNET_X86 1
#else
#define TALUSNET_X86 0
#endif

#if defined(__GNUC__)
#define PORTABLE_LANES 4
#else
#define PORTABLE_LANES 1
#endif

#endif
