/* The search of search.gp as a plain loop on logarithm tables.   usage: search N MODULUS
 * q = 2^N for N up to 8, and MODULUS is a primitive polynomial of degree 2N as an integer.
 * Prints the count and the nanoseconds a candidate. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static unsigned short power[2 << 16], key[1 << 16];
static unsigned seen[257], inverse_log[257], square_log[257];

int main(int count, char **arguments) {
    if (count != 3) return fputs("usage: search N MODULUS\n", stderr), 2;
    const unsigned q = 1u << atoi(arguments[1]), modulus = atoi(arguments[2]), units = q * q - 1;
    for (unsigned i = 0, x = 1; i < units; i++) {
        power[i] = power[i + units] = x;
        key[x] = i % (q + 1);
        x = (x << 1) ^ (x & (q * q / 2) ? modulus : 0);
    }
    for (unsigned k = 0; k <= q; k++) {
        inverse_log[k] = k * q * (q - 1) % units;
        square_log[k] = k * 2 * (q - 1) % units;
    }
    unsigned found = 0, stamp = 0;
    const clock_t start = clock();
    for (unsigned a = 0; a < units; a++)
        for (unsigned b = 0; b < units; b++) {
            unsigned k = 0;
            for (stamp++; k <= q; k++) {
                const unsigned h = 1 ^ power[a + inverse_log[k]] ^ power[b + square_log[k]];
                unsigned image = k + key[h];
                if (image > q) image -= q + 1;
                if (h == 0 || seen[image] == stamp) break;
                seen[image] = stamp;
            }
            found += k > q;
        }
    printf("%u %.2f\n", found, 1e9 * (clock() - start) / CLOCKS_PER_SEC / units / units);
}
