// The input that every peer reads from standard input, and the line that it prints.
//
//   p, the degree k = 2n, the number of terms, and the most points to visit
//   the modulus: k + 1 coefficients, constant first
//   z, whose (q-1)-th power has order q + 1: k coefficients
//   for each term: its exponent, then k coefficients
//
// The exponents must be congruent modulo q - 1 and coprime to it.
#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <iostream>
#include <string>
#include <vector>

using Coefficients = std::vector<uint64_t>;

struct Job {
    uint64_t p, degree, q = 1, points;
    Coefficients modulus, z;
    std::vector<std::pair<std::string, Coefficients>> terms;

    Job() {
        size_t count;
        std::cin >> p >> degree >> count >> points;
        for (uint64_t i = 0; i < degree / 2; i++) q *= p;
        points = std::min(points, q + 1);
        modulus = read(degree + 1);
        z = read(degree);
        terms.resize(count);
        for (auto& [exponent, coefficient] : terms) {
            std::cin >> exponent;
            coefficient = read(degree);
        }
    }

    static Coefficients read(size_t count) {
        Coefficients list(count);
        for (auto& c : list) std::cin >> c;
        return list;
    }
};

// Marks keys in a bitmap, and times the loop alone. On a prefix of the points the bitmap is folded
// into the cache and collisions are ignored, which favours the peer.
class Marks {
    static constexpr uint64_t FOLDED = 1 << 20;
    const bool whole;
    std::vector<bool> seen;
    uint64_t points = 0, repeats = 0;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();

  public:
    explicit Marks(const Job& job) : whole(job.points > job.q), seen(whole ? job.q + 1 : FOLDED) {}

    void mark(uint64_t key) {
        auto bit = seen[whole ? key : key % FOLDED];
        repeats += bit;
        bit = true;
        points++;
    }

    void root() {
        repeats++;
        points++;
    }

    // Prints the verdict ("prefix" if there is none) and the nanoseconds a point.
    void report() const {
        std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
        std::printf("%s %.2f\n", !whole ? "prefix" : repeats ? "no" : "yes", time.count() / points);
    }
};
