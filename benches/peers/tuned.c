/* permpoly's algorithm in scalar C, compiled for one field and TERMS terms.   usage: tuned POINTS < seeds
 * The seeds are those of checker.cpp's scalar job, after the modulus. It marks the first POINTS keys in a
 * bitmap of full size, and prints the verdict ("prefix" if there is none) and the nanoseconds a point. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

#include "tuned_field.h"

/* The even and the odd points are two lanes, whose products overlap. */
enum { BLOCK = 4096, LANES = 2, AHEAD = 32 };

static struct {
    Element trace, y[2][2];
} terms[LANES][TERMS];
static Element one, numerators[BLOCK], denominators[BLOCK];
static uint64_t q = 1, flaws, *bitmap, keys[BLOCK + AHEAD];

static Element read_element(void) {
    uint64_t digits[N];
    for (int i = 0; i < N; i++)
        if (scanf("%" SCNu64, &digits[i]) != 1) exit(2);
    return from(digits);
}

static Element inverse(Element a) {
    Element result = one;
    for (uint64_t exponent = q - 2; exponent; exponent /= 2, a = mul(a, a))
        if (exponent % 2) result = mul(result, a);
    return result;
}

/* Gives one coordinate of a lane's value, and steps its terms. */
static inline Element advance(int lane, int now, int c) {
    Element sum = terms[lane][0].y[now][c];
#pragma GCC unroll 8
    for (int j = 0; j < TERMS; j++) {
        Element(*y)[2] = terms[lane][j].y;
        if (j > 0) sum = add(sum, y[now][c]);
        y[now][c] = sub(mul(terms[lane][j].trace, y[1 - now][c]), y[now][c]);
    }
    return sum;
}

static inline void mark(uint64_t key) {
    flaws += bitmap[key / 64] >> key % 64 & 1;
    bitmap[key / 64] |= 1ull << key % 64;
}

/* Evaluates a block into `keys`. Meanwhile it marks the `waiting` keys of the last one, so that their
 * cache misses hide behind the products. */
static void block(int count, int waiting) {
    Element running[LANES] = {one, one};
    int infinity = -1;
    for (int start = 0; start < BLOCK; start += 2 * LANES)
#pragma GCC unroll 4
        for (int k = 0; k < 2 * LANES; k++) {
            const int i = start + k, lane = k % LANES;
            const Element u = advance(lane, k / LANES, 0);
            Element v = advance(lane, k / LANES, 1);
            if (__builtin_expect(!memcmp(&v, &(Element){0}, sizeof v), 0)) {
                flaws += i < count && (code(u) == 0 || infinity >= 0);
                if (i < count) infinity = i;
                v = one;
            }
            numerators[i] = mul(u, running[lane]);
            denominators[i] = v;
            running[lane] = mul(v, running[lane]);
            __builtin_prefetch(&bitmap[keys[i + AHEAD] / 64], 1);
            if (i < waiting) mark(keys[i]);
        }
    const Element both = unscale(inverse(mul(running[0], running[1])));
    Element inverses[LANES] = {mul(both, running[1]), mul(both, running[0])};
    for (int start = BLOCK - LANES; start >= 0; start -= LANES)
#pragma GCC unroll 2
        for (int lane = 0; lane < LANES; lane++) {
            keys[start + lane] = code(mul(numerators[start + lane], inverses[lane]));
            inverses[lane] = mul(denominators[start + lane], inverses[lane]);
        }
    if (infinity >= 0) keys[infinity] = q;
}

int main(int count, char **arguments) {
    if (count != 2) return fputs("usage: tuned POINTS < seeds\n", stderr), 2;
    for (int i = 0; i < N; i++) q *= P;
    const uint64_t most = strtoull(arguments[1], NULL, 10), points = most > q ? q + 1 : most;
    one = from((uint64_t[N]){1});
    for (int lane = 0; lane < LANES; lane++)
        for (int j = 0; j < TERMS; j++) {
            terms[lane][j].trace = read_element();
            for (int k = 0; k < 4; k++) terms[lane][j].y[k / 2][k % 2] = read_element();
        }
    const size_t bytes = q / 8 + 16;
    bitmap = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (bitmap == MAP_FAILED) return perror("mmap"), 2;
    madvise(bitmap, bytes, MADV_HUGEPAGE);
    memset(bitmap, 0, bytes);

    const clock_t start = clock();
    int waiting = 0;
    for (uint64_t done = 0; done < points; done += BLOCK) {
        const int count = points - done < BLOCK ? points - done : BLOCK;
        block(count, waiting);
        waiting = count;
    }
    for (int i = 0; i < waiting; i++) mark(keys[i]);
    const char *verdict = flaws ? "no" : points > q ? "yes" : "prefix";
    printf("%s %.2f\n", verdict, 1e9 * (clock() - start) / CLOCKS_PER_SEC / points);
}
