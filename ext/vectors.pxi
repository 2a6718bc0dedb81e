# Vectors in three dimensions, by value.

cdef struct Vec:
    double x, y, z

cdef Vec ZERO = Vec(0, 0, 0)


cdef inline Vec plus(Vec a, Vec b) noexcept nogil:
    return Vec(a.x + b.x, a.y + b.y, a.z + b.z)


cdef inline Vec minus(Vec a, Vec b) noexcept nogil:
    return Vec(a.x - b.x, a.y - b.y, a.z - b.z)


cdef inline Vec times(double s, Vec a) noexcept nogil:
    return Vec(s * a.x, s * a.y, s * a.z)


cdef inline Vec plus_times(Vec a, double s, Vec b) noexcept nogil:
    return Vec(a.x + s * b.x, a.y + s * b.y, a.z + s * b.z)


cdef inline double dot(Vec a, Vec b) noexcept nogil:
    return a.x * b.x + a.y * b.y + a.z * b.z


cdef inline double norm(Vec a) noexcept nogil:
    return sqrt(dot(a, a))


cdef inline Vec cross(Vec a, Vec b) noexcept nogil:
    return Vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


cdef inline Vec apply(const Vec* rows, Vec a) noexcept nogil:
    return Vec(dot(rows[0], a), dot(rows[1], a), dot(rows[2], a))


cdef inline Vec apply_transposed(const Vec* rows, Vec a) noexcept nogil:
    return plus_times(plus_times(times(a.x, rows[0]), a.y, rows[1]), a.z, rows[2])


cdef inline double positive_part(double value) noexcept nogil:
    # Wires go slack and contacts open in no order that a branch predictor could learn.
    return 0.5 * (value + fabs(value))


cdef inline void write(double* to, Vec a) noexcept nogil:
    to[0] = a.x
    to[1] = a.y
    to[2] = a.z


cdef inline Vec vec(values):
    return Vec(values[0], values[1], values[2])
