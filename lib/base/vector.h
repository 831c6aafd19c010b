/* Which vector instructions to use. Every path gives the same bytes as the plain one. */
#ifndef PT_BASE_VECTOR_H
#define PT_BASE_VECTOR_H

typedef enum { PT_VECTOR_PLAIN, PT_VECTOR_AVX2, PT_VECTOR_AVX512 } pt_vector;

/* The words of a pt_option that sets a pt_vector. */
#define PT_VECTOR_CHOICES "plain|avx2|avx512"

#if defined(__x86_64__) && defined(__GNUC__)
#define PT_X86 1
#define PT_FOR_AVX2 __attribute__((target("avx2,bmi,bmi2")))
#define PT_FOR_AVX512 __attribute__((target("avx512f,avx512bw,avx512vl,avx512dq,bmi,bmi2")))
#else
#define PT_X86 0
#define PT_FOR_AVX2
#define PT_FOR_AVX512
#endif

/* For a loop written once, and compiled anew inside a function of each kind above. */
#define PT_INLINE static inline __attribute__((always_inline))

/* The widest that this processor has, up to `limit`. */
static inline pt_vector pt_vector_up_to(pt_vector limit) {
#if PT_X86
    if (limit >= PT_VECTOR_AVX2 && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2"))
        return limit >= PT_VECTOR_AVX512 && __builtin_cpu_supports("avx512bw") &&
                       __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")
                   ? PT_VECTOR_AVX512
                   : PT_VECTOR_AVX2;
#endif
    (void)limit;
    return PT_VECTOR_PLAIN;
}

#endif
