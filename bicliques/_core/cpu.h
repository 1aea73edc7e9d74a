/* The best instruction set that both the CPU and the operating system support. */
#if defined(__x86_64__) && defined(__GNUC__)
static int bq_cpu_level(void) {
    __builtin_cpu_init();
    if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
          __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt")))
        return 0;
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") ? 2 : 1;
}
#elif defined(_M_X64)
#include <immintrin.h>
#include <intrin.h>
static int bq_cpu_level(void) {
    const unsigned osxsave = 1u << 27, avx2_and_bmi = 0x128u, avx512_f_dq_bw_vl = 0xC0030000u;
    int basic[4], extended[4];
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    if (!(basic[2] & osxsave) || (_xgetbv(0) & 0x6) != 0x6 ||
        (extended[1] & avx2_and_bmi) != avx2_and_bmi)
        return 0;
    return (_xgetbv(0) & 0xE6) == 0xE6 &&
           (extended[1] & avx512_f_dq_bw_vl) == avx512_f_dq_bw_vl ? 2 : 1;
}
#else
static int bq_cpu_level(void) { return 0; }
#endif
