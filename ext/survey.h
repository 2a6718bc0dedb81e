/* The passes over the whole lattice that are made now and then, on the operations of sweep.h. */
#include <math.h>

INLINE ptrdiff_t first_word(int side) { return ((ptrdiff_t)(side / 2) * PACK_ROWS + side % 2 * PACK_B) * LANES; }

/* Keeps the velocities of stages 0 and 1. At stage 2, returns the sum of (v1 - v0) . (v2 - v0) / mobility. */
static double sample_damping(const Lattice *lattice, Word *kept, int stage) {
    Reals sum = splat(0.0f);
    for (int n = 0; n < 2 * lattice->packs; n++, kept = ROW(kept, 6)) {
        const Word *node = lattice->words + first_word(n);
        Triple now = load_triple(ROW(node, NODE_VELOCITY));
        if (stage < 2) {
            store_triple(ROW(kept, 3 * stage), now);
            continue;
        }
        Triple start = load_triple(kept);
        Triple one = sub_triples(load_triple(ROW(kept, 3)), start), two = sub_triples(now, start);
        Reals mobility = load(ROW(node, NODE_MOBILITY));
        Reals mass = divide(mobility, mul_add(mobility, mobility, splat(1e-36f))); /* 0 where there is no node */
        sum = mul_add(mass, mul_add(one.z, two.z, mul_add(one.y, two.y, mul(one.x, two.x))), sum);
    }
    Word lanes[LANES];
    double all = 0;
    store(lanes, sum);
    for (int lane = 0; lane < LANES; lane++) all += lanes[lane].real;
    return all;
}

/* Refreshes the coarse positions, lists the nodes that the search finds, and returns their count. The loop over lanes
 * has no branch, so that the compiler vectorises it: 0.04 us for each step of the default fence, not 0.4.
 */
static int survey(const Lattice *lattice, const Search *wanted, int *found) {
    const Search search = *wanted;
    int count = 0;
    for (int n = 0; n < 2 * lattice->packs; n++) {
        Word node[NODE_ROWS][LANES];
        int32_t coarse[3][LANES], *notes = lattice->notes + first_word(n);
        double clearance[LANES];
        memcpy(node, lattice->words + first_word(n), sizeof node);
        memcpy(coarse, ROW(notes, NODE_POSITION), sizeof coarse);
        for (int lane = 0; lane < LANES; lane++) {
            double square = 0, height = -search.level, gap = 0;
            for (int axis = 0; axis < 3; axis++) {
                coarse[axis][lane] = refreshed(node[NODE_POSITION + axis][lane], coarse[axis][lane]);
                square += (coarse[axis][lane] - search.centre[axis]) * (coarse[axis][lane] - search.centre[axis]);
                height += coarse[axis][lane] * search.normal[axis];
                gap += search.per_speed * fabsf(node[NODE_VELOCITY + axis][lane].real);
            }
            square -= (search.radius + gap) * (search.radius + gap);
            clearance[lane] = square < height - gap ? square : height - gap;
        }
        memcpy(ROW(notes, NODE_POSITION), coarse, sizeof coarse);
        notes = ROW(notes, NODE_MOBILITY);
        for (int lane = 0; lane < LANES; lane++)
            if (clearance[lane] < 0 && notes[lane]) found[count++] = notes[lane] - 1;
    }
    return count;
}
