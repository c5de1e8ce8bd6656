/* F_q for tuned.c, fixed when it is compiled: q = P^N, and MODULUS lists N + 1 coefficients, constant first.
 * Zero is all zero bits. code(mul(a, unscale(b))) is the code of the product. */
#pragma once

#include <stdint.h>

static const uint64_t modulus[N + 1] = {MODULUS};

#if P == 2 /* Carry-less products, reduced by shifts. */
#include <immintrin.h>

typedef __m128i Element;

static inline Element from(const uint64_t *digits) {
    uint64_t bits = 0;
    for (int i = 0; i < N; i++) bits |= digits[i] << i;
    return _mm_cvtsi64_si128(bits);
}
static inline uint64_t code(Element a) { return _mm_cvtsi128_si64(a); }
static inline Element unscale(Element a) { return a; }
static inline Element add(Element a, Element b) { return a ^ b; }
static inline Element sub(Element a, Element b) { return a ^ b; }

/* With no middle term above x^(N/2), one round of shifts gives the quotient and a second the remainder. */
static inline Element mul(Element a, Element b) {
    Element low = _mm_clmulepi64_si128(a, b, 0), top = _mm_srli_epi64(low, N);
    if (N > 32) top |= _mm_slli_epi64(_mm_srli_si128(low, 8), 64 - N);
    Element quotient = top;
#pragma GCC unroll 64
    for (int i = 1; i < N; i++)
        if (modulus[i]) quotient ^= _mm_srli_epi64(top, N - i);
#pragma GCC unroll 64
    for (int i = 0; i < N; i++)
        if (modulus[i]) low ^= _mm_slli_epi64(quotient, i);
    return low & _mm_cvtsi64_si128((1ull << N) - 1);
}

#elif N == 1 /* Montgomery products. */
#if P < (1ull << 32)
typedef uint32_t Word;
typedef uint64_t Wide;
#else
typedef uint64_t Word;
typedef unsigned __int128 Wide;
#endif
#define BITS (8 * sizeof(Word))

typedef uint64_t Element;

static inline Element from(const uint64_t *digits) { return ((Wide)digits[0] << BITS) % P; }
static inline uint64_t code(Element a) { return a; }
static inline Element sub(Element a, Element b) { return a - b + (P & (uint64_t)((int64_t)(a - b) >> 63)); }
static inline Element add(Element a, Element b) { return sub(a + b, P); }

static inline Element mul(Element a, Element b) {
    Word inverse = P;
#pragma GCC unroll 5
    for (int i = 0; i < 5; i++) inverse *= 2 - (Word)P * inverse;
    const Wide product = (Wide)a * b;
    return sub(product >> BITS, (Wide)(Word)((Word)product * inverse) * P >> BITS);
}
static inline Element unscale(Element a) { return mul(a, 1); }

#else /* Kronecker substitution: integer products of several coefficients at once, reduced late. */
#if N * (P - 1) * (P - 1) < 256
typedef uint8_t Digit;
#elif N * (P - 1) * (P - 1) < 65536
typedef uint16_t Digit;
#else
#error "the coefficients of a product must fit 16 bits"
#endif
enum { WORDS = (N * sizeof(Digit) + 7) / 8, DIGITS = 8 * WORDS / sizeof(Digit) };

typedef union {
    Digit digits[DIGITS];
    uint64_t words[WORDS];
} Element;

static inline Element from(const uint64_t *digits) {
    Element a = {0};
    for (int i = 0; i < N; i++) a.digits[i] = digits[i];
    return a;
}
static inline uint64_t code(Element a) {
    uint64_t sum = 0, place = 1;
#pragma GCC unroll 64
    for (int i = 0; i < N; i++, place *= P) sum += a.digits[i] * place;
    return sum;
}
static inline Element unscale(Element a) { return a; }

/* Takes P from each digit that has reached it. */
static inline Element corrected(Element a) {
    const uint64_t ones = UINT64_MAX / (Digit)-1, top = 8 * sizeof(Digit) - 1;
    for (int i = 0; i < WORDS; i++) a.words[i] -= P * ((a.words[i] + ones * ((1 << top) - P)) >> top & ones);
    return a;
}
static inline Element add(Element a, Element b) {
    for (int i = 0; i < WORDS; i++) a.words[i] += b.words[i];
    return corrected(a);
}
static inline Element sub(Element a, Element b) {
    for (int i = 0; i < WORDS; i++) a.words[i] += UINT64_MAX / (Digit)-1 * P - b.words[i];
    return corrected(a);
}

static inline Element mul(Element a, Element b) {
    uint64_t words[2 * WORDS] = {0};
#pragma GCC unroll 8
    for (int i = 0; i < WORDS; i++)
#pragma GCC unroll 8
        for (int j = 0; j < WORDS; j++) {
            const unsigned __int128 product = (unsigned __int128)a.words[i] * b.words[j];
            words[i + j] += product;
            words[i + j + 1] += product >> 64;
        }
    uint32_t sums[2 * N - 1];
#pragma GCC unroll 128
    for (int k = 0; k < 2 * N - 1; k++) sums[k] = (Digit)(words[k * sizeof(Digit) / 8] >> k * 8 * sizeof(Digit) % 64);
#pragma GCC unroll 64
    for (int k = 2 * N - 2; k >= N; k--)
#pragma GCC unroll 64
        for (int i = 0; i < N; i++)
            if (modulus[i]) sums[k - N + i] += sums[k] * (P - modulus[i]);
    Element result = {0};
#pragma GCC unroll 64
    for (int k = 0; k < N; k++)
        result.words[k * sizeof(Digit) / 8] |= (uint64_t)(sums[k] % P) << k * 8 * sizeof(Digit) % 64;
    return result;
}
#endif
