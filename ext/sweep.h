/* One time step of the lattice, written once. Each sweep_*.c defines LANES, SWEEP and the vector operations, then
 * includes this file. The order of every sum is independent of LANES, so AVX2 and AVX-512 agree to the last bit.
 */
#include <stddef.h>
#include <string.h>

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#define COLD static __attribute__((noinline, cold))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define INLINE static __forceinline
#define COLD static __declspec(noinline)
#define RARELY(condition) (condition)
#endif

#define ROW(base, row) ((base) + (ptrdiff_t)(row) * LANES)

typedef struct { Reals x, y, z; } Triple;

INLINE Triple load_triple(const Word *at) {
    Triple value = {load(at), load(ROW(at, 1)), load(ROW(at, 2))};
    return value;
}

INLINE void store_triple(Word *at, Triple value) {
    store(at, value.x);
    store(ROW(at, 1), value.y);
    store(ROW(at, 2), value.z);
}

INLINE Triple plus(Triple a, Triple b) {
    Triple value = {add(a.x, b.x), add(a.y, b.y), add(a.z, b.z)};
    return value;
}

INLINE Triple minus(Triple a, Triple b) {
    Triple value = {sub(a.x, b.x), sub(a.y, b.y), sub(a.z, b.z)};
    return value;
}

/* Replaces the elastic answer by the full law's in the lanes of `mask`. `rows` holds squared lengths, then answers. */
COLD void apply_full_law(const Lattice *lattice, const Word *link, unsigned mask, Word *rows) {
    int at = (int)(link - lattice->words);
    for (int lane = 0; mask; lane++, mask >>= 1)
        if (mask & 1) rows[LANES + lane].real = lattice->full_law(lattice->context, at + lane, rows[lane].real);
}

/* Returns the force of a link on the node at `from`.
 *
 * With s = (length / unloaded length)^2 - 1, force over length is k (1 - (1 + s)^-1/2). A wire is elastic only while s
 * is small, so two terms of the series, (k / 2) s (1 - 3 s / 4), stand in for the square root and the division. They
 * are out by 1e-5 where a wire yields, and by 1e-4 at the largest limit that a link is given, s = 0.0125.
 * Against the exact form this saves 6 % of the sweep on Zen 5, whose square root is fast.
 */
INLINE Triple pull(const Lattice *lattice, const Word *link, const Word *from, const Word *to) {
    Triple span = {difference(to, from), difference(ROW(to, 1), ROW(from, 1)), difference(ROW(to, 2), ROW(from, 2))};
    Reals square = mul_add(span.z, span.z, mul_add(span.y, span.y, mul(span.x, span.x)));
    Reals s = positive_part(mul_add(square, load(ROW(link, LINK_INVERSE_SQUARE)), splat(-1.0f)));
    Reals ratio = mul(mul(s, load(ROW(link, LINK_HALF_STIFFNESS))), mul_add(s, splat(-0.75f), splat(1.0f)));
    unsigned yielding = lanes_above(s, load(ROW(link, LINK_LIMIT)));
    if (RARELY(yielding)) {
        Word rows[2 * LANES];
        store(rows, square);
        store(ROW(rows, 1), ratio);
        apply_full_law(lattice, link, yielding, rows);
        ratio = load(ROW(rows, 1));
    }
    Triple force = {mul(ratio, span.x), mul(ratio, span.y), mul(ratio, span.z)};
    return force;
}

INLINE void move_axis(Word *node, int axis, Reals mobility, Reals force, Reals gravity, Reals lead) {
    Reals change = mul_add(mobility, force, gravity), velocity = add(load(ROW(node, NODE_VELOCITY + axis)), change);
    store(ROW(node, NODE_VELOCITY + axis), velocity);
    advance(ROW(node, NODE_POSITION + axis), mul_add(lead, change, velocity));
}

INLINE void move(Word *node, Triple force, Triple gravity, Reals lead) {
    Reals mobility = load(ROW(node, NODE_MOBILITY));
    move_axis(node, 0, mobility, force.x, gravity.x, lead);
    move_axis(node, 1, mobility, force.y, gravity.y, lead);
    move_axis(node, 2, mobility, force.z, gravity.z, lead);
}

/* Stray links change their nodes' velocities directly, ahead of the sweep. */
static void kick_strays(const Lattice *lattice) {
    Word *words = lattice->words;
    const Reals lead = splat(lattice->lead);
    for (int pack = 0; pack < lattice->stray_packs; pack++) {
        Word *link = ROW(lattice->strays, pack * STRAY_ROWS);
        Word ends[6 * LANES], force[3 * LANES];
        for (int axis = 0; axis < 3; axis++) {
            gather(ROW(ends, axis), ROW(words, NODE_POSITION + axis), ROW(link, STRAY_FIRST));
            gather(ROW(ends, 3 + axis), ROW(words, NODE_POSITION + axis), ROW(link, STRAY_SECOND));
        }
        Triple now = pull(lattice, link, ends, ROW(ends, 3));
        Triple growth = minus(now, load_triple(ROW(link, STRAY_LAST_FORCE)));
        Triple ahead = {mul_add(lead, growth.x, now.x), mul_add(lead, growth.y, now.y), mul_add(lead, growth.z, now.z)};
        store_triple(ROW(link, STRAY_LAST_FORCE), now);
        store_triple(force, ahead);
        for (int lane = 0; lane < LANES; lane++) {
            Word *first = words + ROW(link, STRAY_FIRST)[lane].integer;
            Word *second = words + ROW(link, STRAY_SECOND)[lane].integer;
            float first_mobility = ROW(first, NODE_MOBILITY)->real, second_mobility = ROW(second, NODE_MOBILITY)->real;
            for (int axis = 0; axis < 3; axis++) {
                ROW(first, NODE_VELOCITY + axis)->real += first_mobility * ROW(force, axis)[lane].real;
                ROW(second, NODE_VELOCITY + axis)->real -= second_mobility * ROW(force, axis)[lane].real;
            }
        }
    }
}

/* Returns the three rows at `at` with each lane moved to the next one, and zero in the first. */
INLINE Triple from_previous_lane(const Word *at) {
    Triple value = {shift_lanes(load(at)), shift_lanes(load(ROW(at, 1))), shift_lanes(load(ROW(at, 2)))};
    return value;
}

void SWEEP(const Lattice *lattice) {
    const int packs = lattice->packs, pitch = lattice->pitch, wrap = lattice->ring - 1;
    Word *const words = lattice->words, *const ring = lattice->pulls, *const waiting = ROW(ring, 3 * lattice->ring);
    const Triple gravity = {splat(lattice->gravity[0]), splat(lattice->gravity[1]), splat(lattice->gravity[2])};
    const Reals lead = splat(lattice->lead);
    const Triple zero = {splat(0.0f), splat(0.0f), splat(0.0f)};

    kick_strays(lattice);

    /* The last cells of a lane's run reach the first cells of the next lane's: copy those into the halo. */
    for (int t = 0; t <= pitch; t++)
        memcpy(ROW(words, (packs + t) * PACK_ROWS), ROW(words, t * PACK_ROWS) + 1, 3 * LANES * sizeof(Word));

    /* `ring` keeps what the two single wires pull on an A node until its turn comes, `pitch` packs later. */
    Triple upper = zero;
    for (int t = 0; t < packs; t++) {
        Word *a = ROW(words, (ptrdiff_t)t * PACK_ROWS), *b = ROW(a, PACK_B), *links = ROW(a, PACK_LINKS);
        Triple lower = pull(lattice, ROW(links, LINK_ROWS), b, ROW(a, pitch * PACK_ROWS));
        store_triple(t ? ROW(ring, 3 * ((t + pitch) & wrap)) : ROW(waiting, 3 * (pitch + 1)), plus(lower, upper));
        upper = pull(lattice, ROW(links, 2 * LINK_ROWS), b, ROW(a, (pitch + 1) * PACK_ROWS));
        Triple singles = plus(lower, upper), twist = pull(lattice, links, a, b);
        move(b, minus(singles, twist), gravity, lead);
        if (RARELY(t <= pitch))
            store_triple(ROW(waiting, 3 * t), twist);
        else
            move(a, minus(twist, load_triple(ROW(ring, 3 * (t & wrap)))), gravity, lead);
    }

    /* The first A nodes of each run have waited for the pull of the previous lane's last cells. */
    store_triple(ROW(ring, 3 * ((packs + pitch) & wrap)), upper);
    for (int t = 0; t <= pitch; t++) {
        Triple singles = from_previous_lane(ROW(ring, 3 * ((packs + t) & wrap)));
        if (t == pitch) singles = plus(load_triple(ROW(waiting, 3 * (pitch + 1))), singles);
        move(ROW(words, t * PACK_ROWS), minus(load_triple(ROW(waiting, 3 * t)), singles), gravity, lead);
    }
}
