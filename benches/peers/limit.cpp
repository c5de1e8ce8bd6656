// What a scan of a trinomial must cost with AVX-512, on one core. Each loop has the instructions and the
// memory traffic of one stage, with nothing around them, and decides nothing. It needs Ice Lake, Zen 4 or later.
#include <immintrin.h>
#include <sys/mman.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>

#define INLINE inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
using V = __m512i;

// A block is 128 KiB in each coordinate, and eight chains run down it. The other sizes are those at q = 2^28.
constexpr int VECTORS = 2048, CHAINS = 8, BUCKETS = 256, SHIFT = 20, ROUND = 1 << 24;
constexpr int KEY_BYTES = 3, ROOM = KEY_BYTES * ROUND / BUCKETS * 9 / 8 + 64;

static V strip[VECTORS + 6 * CHAINS], u[VECTORS + 5], v[VECTORS + 7], out[VECTORS], chains[CHAINS], constants[6];
static V planes[8][CHAINS], matrices[3][4][4];
static uint32_t keys[16 * VECTORS], *bitmap;
static char *spill, *cursors[BUCKETS];

static INLINE V xor3(V a, V b, V c) { return _mm512_ternarylogic_epi64(a, b, c, 0x96); }

// A key's fourth byte belongs to the next one.
static INLINE uint32_t key_at(const char *place) {
    uint32_t key;
    memcpy(&key, place, 4);
    return key;
}

template <int COUNT> static INLINE void scatter(const uint32_t *&next) {
    UNROLLED for (int i = 0; i < COUNT; i++) {
        uint32_t key = *next++;
        char *place = cursors[key >> SHIFT];
        cursors[key >> SHIFT] = place + KEY_BYTES;
        if (i % 4 == 0) __builtin_prefetch(place + 64);
        memcpy(place, &key, 4);
    }
}

// One coordinate in GF(2^28): three products by constants, as 4 x 4 matrices on planes of bytes.
static void binary_recurrence() {
    for (int step = 0; step < VECTORS / CHAINS; step++) {
        auto y = [&](int i) { return planes[(step + i) % 8]; };
        V sums[CHAINS];
        UNROLLED for (int k = 0; k < CHAINS; k++) sums[k] = y(0)[k];
        for (int term = 2; term >= 0; term--) {
            UNROLLED for (int k = 0; k < CHAINS; k++) {
                V factor = term == 2 ? y(3)[k] : y(term + 1)[k] ^ y(5 - term)[k];
                UNROLLED for (int to = 0; to < 4; to++)
                    sums[k / 4 * 4 + to] ^= _mm512_gf2p8affine_epi64_epi8(factor, matrices[term][k % 4][to], 0);
            }
        }
        UNROLLED for (int k = 0; k < CHAINS; k++) y(6)[k] = sums[k];
        UNROLLED for (int k = 0; k < CHAINS; k += 2) {
            V *p = sums + k / 4 * 4;
            auto pairs = [&](V a, V b) { return k % 4 ? _mm512_unpackhi_epi8(a, b) : _mm512_unpacklo_epi8(a, b); };
            V even = pairs(p[0], p[2]), odd = pairs(p[1], p[3]);
            strip[step * CHAINS + k] = _mm512_unpacklo_epi8(even, odd);
            strip[step * CHAINS + k + 1] = _mm512_unpackhi_epi8(even, odd);
        }
    }
}

static INLINE V binary_product(V a, V b, const V *c) {
    V even_a = a & c[0], odd_a = a & c[1], even_b = b & c[0], odd_b = b & c[1];
    auto first = (__m512)(_mm512_clmulepi64_epi128(even_a, even_b, 0) ^ _mm512_clmulepi64_epi128(odd_a, odd_b, 0));
    auto second = (__m512)(_mm512_clmulepi64_epi128(even_a, even_b, 17) ^ _mm512_clmulepi64_epi128(odd_a, odd_b, 17));
    V low = (V)_mm512_shuffle_ps(first, second, 0x88);
    V top = _mm512_shldv_epi32((V)_mm512_shuffle_ps(first, second, 0xdd), low, c[2]);
    top ^= _mm512_srlv_epi32(top, c[3]);
    return xor3(low, top, _mm512_sllv_epi32(top, c[4])) & c[5];
}

// Modulo a prime near 2^32, the value after six: three products in 52-bit lanes, and one Montgomery reduction.
template <int STRIDE> static INLINE V prime_next(const V *y, const V *c) {
    V x[3] = {y[3 * STRIDE], y[2 * STRIDE] + y[4 * STRIDE], y[STRIDE] + y[5 * STRIDE]};
    V zero = {}, low = zero, high = c[5] - y[0];
    UNROLLED for (int i = 0; i < 3; i++) {
        low = _mm512_madd52lo_epu64(low, x[i], c[i]);
        high = _mm512_madd52hi_epu64(high, x[i], c[i]);
    }
    high += (V)((__v8du)low >> 52) - _mm512_madd52hi_epu64(zero, _mm512_madd52lo_epu64(zero, low, c[3]), c[4]);
    high = _mm512_min_epu64(high, high - c[5]);
    return _mm512_min_epu64(high, high - c[4]);
}

// One coordinate.
static void prime_recurrence() {
    V c[6];
    std::copy_n(constants, 6, c);
    for (V *y = strip; y < strip + VECTORS; y++) y[6 * CHAINS] = prime_next<CHAINS>(y, c);
}

// The same with two chains at a time in registers, and with half of the keys scattered meanwhile.
static void prime_recurrence_scattering() {
    V c[6], y[2][6];
    std::copy_n(constants, 6, c);
    const uint32_t *next = keys;
    for (int chain = 0; chain < CHAINS; chain += 2) {
        UNROLLED for (int i = 0; i < 12; i++) y[i % 2][i / 2] = strip[i / 2 * CHAINS + chain + i % 2];
        for (V *place = strip + 6 * CHAINS + chain; place < std::end(strip); place += CHAINS) {
            UNROLLED for (int k = 0; k < 2; k++) {
                __builtin_prefetch(place + 4 * CHAINS + k);
                V value = place[k] = prime_next<1>(y[k], c);
                UNROLLED for (int i = 0; i < 5; i++) y[k][i] = y[k][i + 1];
                y[k][5] = value;
                scatter<4>(next);
            }
        }
    }
}

static INLINE V prime_product(V a, V b, const V *c) {
    V zero = {}, quotient = _mm512_madd52lo_epu64(zero, a, _mm512_madd52lo_epu64(zero, b, c[0]));
    return _mm512_madd52hi_epu64(c[1], a, b) - _mm512_madd52hi_epu64(zero, quotient, c[1]);
}

// One of the two passes of a division, with so many keys scattered after each vector.
template <V product(V, V, const V *), int KEYS> static void division() {
    V c[6];
    std::copy_n(constants, 6, c);
    const uint32_t *next = keys;
    for (int i = 0; i < VECTORS; i++) {
        V running = chains[i % CHAINS];
        out[i] = product(u[i], running, c);
        chains[i % CHAINS] = product(v[i], running, c);
        scatter<KEYS>(next);
    }
}

static void scatter_alone() {
    for (const uint32_t *next = keys; next < std::end(keys);) scatter<16>(next);
}

static void mark() {
    for (int bucket = 0; bucket < BUCKETS; bucket++) {
        uint32_t *slice = bitmap + (bucket << (SHIFT - 5)), *ahead = slice + (1 << (SHIFT - 5));
        for (char *run = spill + bucket * ROOM; run + 16 * KEY_BYTES <= cursors[bucket]; run += 16 * KEY_BYTES) {
            __builtin_prefetch(run + 4096);
            __builtin_prefetch(ahead += 16, 0, 2);
            UNROLLED for (int i = 0; i < 16; i++) {
                uint32_t key = key_at(run + i * KEY_BYTES);
                slice[key % (1 << SHIFT) / 32] ^= 1u << key % 32;
            }
        }
    }
}

// Nanoseconds a point, at best, where a round is so many calls and a call takes so many points.
static double cost(void stage(), int calls, double points) {
    double best = 1e9;
    for (int turn = 0; turn < 7; turn++) {
        if (stage != mark)
            for (int bucket = 0; bucket < BUCKETS; bucket++) cursors[bucket] = spill + bucket * ROOM;
        auto start = std::chrono::steady_clock::now();
        for (int call = 0; call < calls; call++) {
            stage();
            asm volatile("" : : "r"(strip), "r"(u), "r"(v), "r"(out), "r"(chains), "r"(constants) : "memory");
            asm volatile("" : : "r"(planes), "r"(matrices) : "memory");
        }
        std::chrono::duration<double, std::nano> taken = std::chrono::steady_clock::now() - start;
        best = std::min(best, taken.count() / calls / points);
    }
    return best;
}

static uint32_t *on_huge_pages(size_t bytes) {
    void *memory = aligned_alloc(1 << 21, bytes);
    madvise(memory, bytes, MADV_HUGEPAGE);
    return (uint32_t *)memset(memory, 0, bytes);
}

int main() {
    spill = (char *)on_huge_pages(8 * ROUND);
    bitmap = on_huge_pages(BUCKETS << (SHIFT - 2));
    // Every bucket gets its share of each block, so that none overflows.
    std::mt19937 random(1);
    for (int i = 0; i < 16 * VECTORS; i++) keys[i] = i % BUCKETS << SHIFT | random() % (1 << SHIFT);
    std::shuffle(keys, keys + 8 * VECTORS, random);
    std::shuffle(keys + 8 * VECTORS, std::end(keys), random);

    int blocks = ROUND / (16 * VECTORS);
    double scattering = cost(scatter_alone, blocks, 16 * VECTORS);
    for (int bucket = 0; bucket < BUCKETS; bucket++)
        std::generate(spill + bucket * ROOM, cursors[bucket], [&] { return char(random()); });
    double marking = cost(mark, 1, ROUND);

    // A point takes two coordinates, and two passes. Of the stages that hide them, one scatters the keys.
    using Stage = void (*)();
    struct Stages {
        Stage recurrence, pass;
    };
    auto row = [&](const char *field, Stages alone, Stages hiding, int lanes) {
        auto twice = [&](Stage stage) { return cost(stage, 2 * blocks, lanes * VECTORS / 2.0); };
        double recurring = twice(alone.recurrence), dividing = twice(alone.pass);
        double together = std::min(twice(hiding.recurrence) + twice(hiding.pass), recurring + dividing + scattering);
        printf("| %s | %.2f | %.2f | %.2f | %.2f | %.2f | %.2f |\n", field, recurring, dividing, scattering, together,
               marking, together + marking);
    };
    puts("| q | recurrences | division | scattering | those three together | marking | a point |");
    puts("| --- | --- | --- | --- | --- | --- | --- |");
    row("2^28", {binary_recurrence, division<binary_product, 0>}, {binary_recurrence, division<binary_product, 8>}, 16);
    Stage prime_pass = division<prime_product, 0>;
    row("a prime near 2^32", {prime_recurrence, prime_pass}, {prime_recurrence_scattering, prime_pass}, 8);
}
