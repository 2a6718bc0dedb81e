/* Which instruction sets the processor and the operating system support. */
#include "lattice.h"

#if !TALUSNET_X86
int has_avx2(void) { return 0; }
int has_avx512(void) { return 0; }

#elif defined(_MSC_VER)
#include <immintrin.h>
#include <intrin.h>

/* `feature` is a bit of CPUID leaf 7; `registers` are the bits of XCR0 which show that the system saves its vectors. */
static int supports(int feature, unsigned registers) {
    const int fma_and_xsave = 1 << 12 | 1 << 27;
    int info[4];
    __cpuid(info, 0);
    if (info[0] < 7) return 0;
    __cpuid(info, 1);
    if ((info[2] & fma_and_xsave) != fma_and_xsave || (_xgetbv(0) & registers) != registers) return 0;
    __cpuidex(info, 7, 0);
    return info[1] >> feature & 1;
}

int has_avx2(void) { return supports(5, 0x06); }
int has_avx512(void) { return supports(16, 0xe6); }

#else
int has_avx2(void) { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }
int has_avx512(void) { return __builtin_cpu_supports("avx512f") != 0; }
#endif
