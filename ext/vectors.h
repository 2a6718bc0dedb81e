/* Vectors in three dimensions, by value, in double precision. Where DOUBLE_LANES is defined, each holds that many side
 * by side, and `root` must be defined too. Every lane is rounded as a lone vector would be.
 */
#include <math.h>
#include <string.h>

#include "batch.h"

#define TINY 1e-100 /* keeps a length of zero from being divided by */

#ifdef DOUBLE_LANES
typedef double Doubles __attribute__((vector_size(8 * DOUBLE_LANES)));
typedef int64_t Mask __attribute__((vector_size(8 * DOUBLE_LANES)));
typedef struct { Doubles x, y, z; } Vector;

INLINE Doubles every(double a) { return a - (Doubles){0}; }
INLINE Mask above(Doubles a, Doubles b) { return (Mask)(a > b); }
INLINE Doubles choose(Mask mask, Doubles a, Doubles b) { return (Doubles)(((Mask)a & mask) | ((Mask)b & ~mask)); }

INLINE Vector picked(const Vec *table, Doubles rows) {
    double axes[3][DOUBLE_LANES];
    for (int lane = 0; lane < DOUBLE_LANES; lane++) {
        Vec row = table[(int)rows[lane]];
        axes[0][lane] = row.x, axes[1][lane] = row.y, axes[2][lane] = row.z;
    }
    Vector value;
    memcpy(&value, axes, sizeof value);
    return value;
}
#else
#define DOUBLE_LANES 1
typedef double Doubles;
typedef int Mask;
typedef Vec Vector;

#define root sqrt
INLINE Doubles every(double a) { return a; }
INLINE Mask above(Doubles a, Doubles b) { return a > b; }
INLINE Doubles choose(Mask mask, Doubles a, Doubles b) { return mask ? a : b; }
INLINE Vector picked(const Vec *table, Doubles row) { return table[(int)row]; }
#endif

INLINE Vector vector(Doubles x, Doubles y, Doubles z) {
    Vector value = {x, y, z};
    return value;
}

INLINE Vector everywhere(Vec a) { return vector(every(a.x), every(a.y), every(a.z)); }
INLINE Vector nothing(void) { return vector(every(0), every(0), every(0)); }
INLINE Vector plus(Vector a, Vector b) { return vector(a.x + b.x, a.y + b.y, a.z + b.z); }
INLINE Vector minus(Vector a, Vector b) { return vector(a.x - b.x, a.y - b.y, a.z - b.z); }
INLINE Vector scaled(Doubles s, Vector a) { return vector(s * a.x, s * a.y, s * a.z); }
INLINE Vector plus_times(Vector a, Doubles s, Vector b) { return plus(a, scaled(s, b)); }
INLINE Doubles dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
INLINE Doubles norm(Vector a) { return root(dot(a, a)); }

INLINE Vector either(Mask mask, Vector a, Vector b) {
    return vector(choose(mask, a.x, b.x), choose(mask, a.y, b.y), choose(mask, a.z, b.z));
}

INLINE Vector cross(Vector a, Vector b) {
    return vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

INLINE Vector apply(const Vec *rows, Vector a) {
    return vector(dot(everywhere(rows[0]), a), dot(everywhere(rows[1]), a), dot(everywhere(rows[2]), a));
}

INLINE Vector apply_transposed(const Vec *rows, Vector a) {
    return plus_times(plus_times(scaled(a.x, everywhere(rows[0])), a.y, everywhere(rows[1])), a.z, everywhere(rows[2]));
}
