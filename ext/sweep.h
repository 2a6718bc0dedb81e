/* One time step of the lattice, written once. Each sweep_*.c defines LANES and the vector operations, then
 * includes this file. The order of every sum is independent of LANES, so AVX2 and AVX-512 agree to the last bit.
 */
#include <stddef.h>
#include <string.h>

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

INLINE Triple add_triples(Triple a, Triple b) {
    Triple value = {add(a.x, b.x), add(a.y, b.y), add(a.z, b.z)};
    return value;
}

INLINE Triple sub_triples(Triple a, Triple b) {
    Triple value = {sub(a.x, b.x), sub(a.y, b.y), sub(a.z, b.z)};
    return value;
}

/* A link in this step. */
typedef struct {
    Triple span;
    Reals square, ratio; /* its squared length; its force over its length */
    unsigned yielding;   /* the lanes in which the full law must give that */
} Pull;

/* `stride` is the count of words from one axis to the next. */
INLINE Pull measure(const Word *from, const Word *to, int stride) {
    Triple span = {
        difference(to, from), difference(to + stride, from + stride), difference(to + 2 * stride, from + 2 * stride)};
    Pull pull = {span, mul_add(span.z, span.z, mul_add(span.y, span.y, mul(span.x, span.x))), splat(0.0f), 0};
    return pull;
}

/* With s = (length / unloaded length)^2 - 1, force over length is k (1 - (1 + s)^-1/2). A wire is elastic only while s
 * is small, so two terms of the series, (k / 2) s (1 - 3 s / 4), stand in for the square root and the division. They
 * are out by 1e-5 where a wire yields, and by 1e-4 at the largest limit that a link is given, s = 0.0125.
 * Against the exact form this saves 6 % of the sweep on Zen 5, whose square root is fast.
 */
INLINE Pull elastic(const Word *link, Pull pull) {
    Reals s = positive_part(mul_add(pull.square, load(ROW(link, LINK_INVERSE_SQUARE)), splat(-1.0f)));
    pull.ratio = mul(mul(s, load(ROW(link, LINK_HALF_STIFFNESS))), mul_add(s, splat(-0.75f), splat(1.0f)));
    pull.yielding = lanes_above(s, load(ROW(link, LINK_LIMIT)));
    return pull;
}

/* `rows` holds squared lengths, then the answers. */
COLD void apply_full_law(const Lattice *lattice, const Word *link, unsigned mask, Word *rows) {
    int at = (int)(link - lattice->words);
    for (int lane = 0; mask; lane++, mask >>= 1)
        if (mask & 1) rows[LANES + lane].real = lattice->full_law(lattice->context, at + lane, rows[lane].real);
}

INLINE Pull plastic(const Lattice *lattice, const Word *link, Pull pull) {
    Word rows[2 * LANES];
    store(rows, pull.square);
    store(ROW(rows, 1), pull.ratio);
    apply_full_law(lattice, link, pull.yielding, rows);
    pull.ratio = load(ROW(rows, 1));
    return pull;
}

/* Returns the force on the node that the link was measured from. */
INLINE Triple force_of(Pull pull) {
    Triple force = {mul(pull.ratio, pull.span.x), mul(pull.ratio, pull.span.y), mul(pull.ratio, pull.span.z)};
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

/* Stray links act through their ports. */
static void pull_strays(const Lattice *lattice) {
    const Reals lead = splat(lattice->lead);
    for (int pack = 0; pack < lattice->stray_packs; pack++) {
        Word *link = ROW(lattice->strays, pack * STRAY_ROWS);
        Word *first = (Word *)(lattice->ports + pack * LANES / GROUP * 2) + pack * LANES % GROUP;
        Word *second = first + PORT_WORDS, force[3 * LANES];
        Pull pull = elastic(link, measure(first + PORT_POSITION, second + PORT_POSITION, GROUP));
        store_triple(force, force_of(RARELY(pull.yielding) ? plastic(lattice, link, pull) : pull));
        for (int axis = 0; axis < 3; axis++) {
            Reals now = load(ROW(force, axis));
            Reals ahead = mul_add(lead, sub(now, load(ROW(link, STRAY_LAST_FORCE + axis))), now);
            store(ROW(link, STRAY_LAST_FORCE + axis), now);
            store(first + PORT_KICK + axis * GROUP, mul(load(ROW(link, STRAY_FIRST_MOBILITY)), ahead));
            store(second + PORT_KICK + axis * GROUP, mul(load(ROW(link, STRAY_SECOND_MOBILITY)), ahead));
        }
    }
}

/* Adds the kicks at their ports to the velocities of the nodes of one stretch. */
INLINE void write_taps(const Lattice *lattice, int stretch) {
    const Tap *const end = lattice->taps + lattice->first_taps[stretch + 1];
    for (const Tap *tap = lattice->taps + lattice->first_taps[stretch]; tap < end; tap++) {
        Word *velocity = ROW(tap->node, NODE_VELOCITY);
        const Word *kick = tap->port + PORT_KICK;
        for (int axis = 0; axis < 3; axis++) ROW(velocity, axis)->real += kick[axis * GROUP].real;
    }
}

/* Returns `value` with each lane moved to the next one, and zero in the first. */
INLINE Triple from_previous_lane(Triple value) {
    Triple shifted = {shift_lanes(value.x), shift_lanes(value.y), shift_lanes(value.z)};
    return shifted;
}

/* What one pack hands to the next. */
typedef struct {
    Triple upper;      /* the pull of its upper wire */
    Triple on_a, on_b; /* the forces on its nodes, which have yet to move */
    Word *slot;        /* in `Lattice.ring` */
} Carried;

/* Takes the packs from `t` to `end`. The A nodes of packs 0 to pitch must wait for the previous lane, and a pack moves
 * in the next one's turn, so `is_early` must be set up to pack pitch + 1.
 *
 * From positions to new positions is one long chain of arithmetic, so the three links go side by side and each pack
 * moves during the next one's links. That takes 17 % off this loop with AVX2, and nothing with AVX-512, where it waits
 * for the second-level cache.
 */
INLINE Carried sweep_packs(const Lattice *lattice, Carried last, int t, int end, int is_early, Triple gravity,
                           Reals lead) {
    const int pitch = lattice->pitch;
    Word *const ring = lattice->ring, *const waiting = lattice->waiting, *const ring_end = ROW(ring, 3 * pitch);
    for (Word *a = ROW(lattice->words, (ptrdiff_t)t * PACK_ROWS); t < end; t++, a = ROW(a, PACK_ROWS)) {
        Word *b = ROW(a, PACK_B), *links = ROW(a, PACK_LINKS), *ahead = ROW(a, pitch * PACK_ROWS);
        Pull along = measure(a, b, LANES), down = measure(b, ahead, LANES);
        Pull up = measure(b, ROW(ahead, PACK_ROWS), LANES);
        if (!is_early || t > 0) move(ROW(b, -PACK_ROWS), last.on_b, gravity, lead);
        along = elastic(links, along);
        down = elastic(ROW(links, LINK_ROWS), down);
        up = elastic(ROW(links, 2 * LINK_ROWS), up);
        if (!is_early || t > pitch + 1) move(ROW(a, -PACK_ROWS), last.on_a, gravity, lead);
        if (RARELY(along.yielding | down.yielding | up.yielding)) {
            along = plastic(lattice, links, along);
            down = plastic(lattice, ROW(links, LINK_ROWS), down);
            up = plastic(lattice, ROW(links, 2 * LINK_ROWS), up);
        }
        Triple twist = force_of(along), lower = force_of(down), behind = load_triple(last.slot);
        store_triple(last.slot, add_triples(lower, last.upper));
        last.slot = ROW(last.slot, 3) == ring_end ? ring : ROW(last.slot, 3);
        last.upper = force_of(up);
        last.on_a = sub_triples(twist, behind);
        last.on_b = sub_triples(add_triples(lower, last.upper), twist);
        if (is_early && t <= pitch) store_triple(ROW(waiting, 3 * t), twist);
        if (is_early && t == pitch) store_triple(ROW(waiting, 3 * (pitch + 1)), behind);
    }
    return last;
}

/* Moves every node of the lattice by one step. */
static void sweep(const Lattice *lattice) {
    const int packs = lattice->packs, pitch = lattice->pitch, size = lattice->stretch;
    const int stretches = (packs + size - 1) / size;
    const int waiting_stretches = pitch / size + 1; /* those with A nodes that move last of all */
    Word *const words = lattice->words, *const waiting = lattice->waiting;
    const Triple gravity = {splat(lattice->gravity[0]), splat(lattice->gravity[1]), splat(lattice->gravity[2])};
    const Reals lead = splat(lattice->lead);
    const Triple zero = {splat(0.0f), splat(0.0f), splat(0.0f)};

    pull_strays(lattice);
    write_taps(lattice, 0);

    /* The last cells of a lane's run reach the first cells of the next lane's: copy those into the halo. */
    for (int t = 0; t <= pitch; t++)
        memcpy(ROW(words, (packs + t) * PACK_ROWS), ROW(words, t * PACK_ROWS) + 1, 3 * LANES * sizeof(Word));

    Carried last = {zero, zero, zero, lattice->ring};
    for (int stretch = 0; stretch < stretches; stretch++) {
        const int t = stretch * size, end = stretch + 1 < stretches ? t + size : packs;
        if (stretch + 1 < stretches) write_taps(lattice, stretch + 1);
        const int late = end < pitch + 2 ? end : t < pitch + 2 ? pitch + 2 : t;
        last = sweep_packs(lattice, last, t, late, 1, gravity, lead);
        last = sweep_packs(lattice, last, late, end, 0, gravity, lead);
        if (stretch > waiting_stretches) read_taps(lattice, LANES, stretch - 1, stretch);
    }
    move(ROW(words, (ptrdiff_t)(packs - 1) * PACK_ROWS + PACK_B), last.on_b, gravity, lead);
    if (packs - 1 > pitch) move(ROW(words, (ptrdiff_t)(packs - 1) * PACK_ROWS), last.on_a, gravity, lead);
    if (stretches > waiting_stretches) read_taps(lattice, LANES, stretches - 1, stretches);

    /* The first A nodes of each run have waited for the pull of the previous lane's last cells. */
    for (int t = 0, slot = packs % pitch; t <= pitch; t++, slot = slot + 1 < pitch ? slot + 1 : 0) {
        Triple singles = from_previous_lane(t < pitch ? load_triple(ROW(lattice->ring, 3 * slot)) : last.upper);
        if (t == pitch) singles = add_triples(load_triple(ROW(waiting, 3 * (pitch + 1))), singles);
        move(ROW(words, t * PACK_ROWS), sub_triples(load_triple(ROW(waiting, 3 * t)), singles), gravity, lead);
    }
    read_taps(lattice, LANES, 0, waiting_stretches);
}
