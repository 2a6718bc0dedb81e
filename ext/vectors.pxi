# Vectors in three dimensions, by value.

cdef extern from "vectors.h" nogil:
    ctypedef struct Vec:
        double x, y, z

    const double TINY

    Vec plus(Vec a, Vec b) noexcept
    Vec minus(Vec a, Vec b) noexcept
    Vec times "scaled"(double s, Vec a) noexcept
    Vec plus_times(Vec a, double s, Vec b) noexcept
    double dot(Vec a, Vec b) noexcept
    double norm(Vec a) noexcept
    Vec cross(Vec a, Vec b) noexcept
    Vec apply(const Vec* rows, Vec a) noexcept
    Vec apply_transposed(const Vec* rows, Vec a) noexcept

cdef Vec ZERO = Vec(0, 0, 0)


cdef inline double positive_part(double value) noexcept nogil:
    # Wires go slack in no order that a branch predictor could learn.
    return 0.5 * (value + fabs(value))


cdef inline void write(double* to, Vec a) noexcept nogil:
    to[0] = a.x
    to[1] = a.y
    to[2] = a.z


cdef inline Vec vec(values):
    return Vec(values[0], values[1], values[2])
