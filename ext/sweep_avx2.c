/* The vectorised loops on 8 lanes. */
#include "batch.h"

#if TALUSNET_X86
#include <immintrin.h>
#include <math.h>
#include <string.h>

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx2,fma")
#endif

#define LANES 8
typedef __m256 Reals;

#define integers(at) _mm256_loadu_si256((const __m256i *)(at))
#define store_integers(at, value) _mm256_storeu_si256((__m256i *)(at), value)
#define load(at) _mm256_loadu_ps((const float *)(at))
#define store(at, value) _mm256_storeu_ps((float *)(at), value)
#define splat _mm256_set1_ps
#define add _mm256_add_ps
#define sub _mm256_sub_ps
#define mul _mm256_mul_ps
#define divide _mm256_div_ps
#define mul_add _mm256_fmadd_ps
#define positive_part(a) _mm256_max_ps(a, splat(0.0f))
#define lanes_above(a, b) (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_GT_OQ))
#define difference(a, b) _mm256_cvtepi32_ps(_mm256_sub_epi32(integers(a), integers(b)))
#define advance(at, by) store_integers(at, _mm256_add_epi32(integers(at), _mm256_cvtps_epi32(by)))
#define shift_lanes(a) \
    _mm256_blend_ps(_mm256_permutevar8x32_ps(a, _mm256_setr_epi32(0, 0, 1, 2, 3, 4, 5, 6)), splat(0.0f), 1)

#if defined(__GNUC__)
#define DOUBLE_LANES 4
#define root _mm256_sqrt_pd
#endif

#include "sweep.h"
#include "survey.h"
#include "touch.h"

const Loops loops_avx2 = {LANES, sweep, sample_damping, survey, locate, touch_block, touch_ground};

#if defined(__clang__)
#pragma clang attribute pop
#endif

#else
const Loops loops_avx2 = {0}; /* never chosen: has_avx2() is 0 */
#endif
