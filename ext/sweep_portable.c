/* The vectorised loops for any processor: on the compiler's own vectors (SSE2, NEON), or one lane where it has none. */
#include <string.h>

#include "batch.h"

#if defined(__GNUC__)
#define LANES 4
#define DOUBLE_LANES 2
#define root(a) ((Doubles){sqrt((a)[0]), sqrt((a)[1])})

typedef float Reals __attribute__((vector_size(16)));
typedef int32_t Signed __attribute__((vector_size(16)));
typedef uint32_t Unsigned __attribute__((vector_size(16)));

#define convert __builtin_convertvector

static inline Reals splat(float a) { return (Reals){a, a, a, a}; }
static inline Reals positive_part(Reals a) { return (Reals)((Signed)a & (a > splat(0.0f))); }
static inline Reals half_with_sign_of(Reals a) { return (Reals)(((Unsigned)a & 0x80000000u) | (Unsigned)splat(0.5f)); }
static inline Reals shift_lanes(Reals a) { return (Reals){0.0f, a[0], a[1], a[2]}; }

static inline unsigned lanes_above(Reals a, Reals b) {
    Signed above = a > b;
    uint64_t halves[2];
    memcpy(halves, &above, sizeof halves);
    return halves[0] | halves[1] ? (above[0] & 1) | (above[1] & 2) | (above[2] & 4) | (above[3] & 8) : 0;
}
#else
#define LANES 1

typedef float Reals;
typedef int32_t Signed;
typedef uint32_t Unsigned;

#define convert(value, type) ((type)(value))
#define splat(a) (a)
#define positive_part(a) ((a) > 0.0f ? (a) : 0.0f)
#define half_with_sign_of(a) ((a) < 0.0f ? -0.5f : 0.5f)
#define shift_lanes(a) 0.0f
#define lanes_above(a, b) (unsigned)((a) > (b))
#endif

#define add(a, b) ((a) + (b))
#define sub(a, b) ((a) - (b))
#define mul(a, b) ((a) * (b))
#define divide(a, b) ((a) / (b))
#define mul_add(a, b, c) ((a) * (b) + (c))

static inline Reals load(const Word *at) {
    Reals value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline Unsigned integers(const Word *at) {
    Unsigned value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline void store(Word *at, Reals value) { memcpy(at, &value, sizeof value); }

static inline Reals difference(const Word *a, const Word *b) {
    return convert((Signed)(integers(a) - integers(b)), Reals);
}

/* In a run that has diverged `by` can be out of range. Whatever that converts to only moves a position that wraps. */
static inline void advance(Word *at, Reals by) {
    Unsigned value = integers(at) + (Unsigned)convert(by + half_with_sign_of(by), Signed);
    memcpy(at, &value, sizeof value);
}

#include "sweep.h"
#include "survey.h"
#include "touch.h"

const Loops loops_portable = {LANES, sweep, sample_damping, survey, locate, touch_block, touch_ground};
