/* The vectorised loops on 16 lanes. */
#include "batch.h"

#if TALUSNET_X86
#include <immintrin.h>
#include <math.h>
#include <string.h>

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx512f"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx512f")
#endif

#define LANES 16
typedef __m512 Reals;

#define integers(at) _mm512_loadu_si512(at)
#define load(at) _mm512_loadu_ps(at)
#define store(at, value) _mm512_storeu_ps(at, value)
#define splat _mm512_set1_ps
#define add _mm512_add_ps
#define sub _mm512_sub_ps
#define mul _mm512_mul_ps
#define divide _mm512_div_ps
#define mul_add _mm512_fmadd_ps
#define positive_part(a) _mm512_max_ps(a, splat(0.0f))
#define lanes_above(a, b) _mm512_cmp_ps_mask(a, b, _CMP_GT_OQ)
#define difference(a, b) _mm512_cvtepi32_ps(_mm512_sub_epi32(integers(a), integers(b)))
#define advance(at, by) _mm512_storeu_si512(at, _mm512_add_epi32(integers(at), _mm512_cvtps_epi32(by)))
#define shift_lanes(a) _mm512_maskz_expand_ps(0xfffe, a)

#if defined(__GNUC__)
#define DOUBLE_LANES 8
#define root _mm512_sqrt_pd
#endif

#include "sweep.h"
#include "survey.h"
#include "touch.h"

const Loops loops_avx512 = {LANES, sweep, sample_damping, survey, locate, touch_block, touch_ground};

#if defined(__clang__)
#pragma clang attribute pop
#endif

#else
const Loops loops_avx512 = {0}; /* never chosen: has_avx512() is 0 */
#endif
