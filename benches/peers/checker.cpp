// Checkers on NTL and FLINT.   usage: checker (ntl | flint) (direct | scalar) < job
//
// direct: what a good user would write in F_{q^2}. Each term is a geometric sequence, and
//         f(z^i)^(q-1) = conj(f) / f costs one inversion a point. Its job is as in job.h.
// scalar: permpoly's own algorithm on the library's F_q. The job goes on with F_q's modulus, and
//         then, for the even points and again for the odd ones, five elements of F_q for each
//         term: the trace of its step, and (u, v) at its first two points.

#include <NTL/ZZ.h>

#include <unordered_map>

#include "fields.h"

template <class F>
typename F::E power(const F& field, const typename F::E& base, const NTL::ZZ& exponent) {
    auto result = field.from({1});
    for (long bit = NTL::NumBits(exponent) - 1; bit >= 0; bit--) {
        field.mul(result, result, result);
        if (NTL::bit(exponent, bit)) field.mul(result, result, base);
    }
    return result;
}

template <class F>
void direct(const Job& job) {
    F field(job.p, job.modulus);
    // The conjugates are geometric sequences too, which is cheaper than a Frobenius map.
    std::vector<typename F::E> values[2], ratios[2];
    const NTL::ZZ q = NTL::conv<NTL::ZZ>(job.q);
    for (auto& [exponent, coefficient] : job.terms) {
        values[0].push_back(field.from(coefficient));
        ratios[0].push_back(power(field, field.from(job.z), NTL::conv<NTL::ZZ>(exponent.c_str())));
        values[1].push_back(power(field, values[0].back(), q));
        ratios[1].push_back(power(field, ratios[0].back(), q));
    }
    typename F::E sums[2] = {field.make(), field.make()};
    std::unordered_map<uint64_t, uint64_t> numbers;
    Marks marks(job);
    for (uint64_t i = 0; i < job.points; i++) {
        for (int c = 0; c < 2; c++) {
            field.sub(sums[c], sums[c], sums[c]);
            for (size_t j = 0; j < job.terms.size(); j++) {
                field.add(sums[c], sums[c], values[c][j]);
                field.mul(values[c][j], values[c][j], ratios[c][j]);
            }
        }
        if (field.is_zero(sums[0])) {
            marks.root();
            continue;
        }
        field.inv(sums[0], sums[0]);
        field.mul(sums[0], sums[0], sums[1]);
        // Only a whole run needs to number the roots of unity.
        uint64_t code = field.code(sums[0]);
        marks.mark(job.points > job.q ? numbers.emplace(code, numbers.size()).first->second : code);
    }
    marks.report();
}

template <class F>
void scalar(const Job& job) {
    constexpr uint64_t BLOCK = 256;
    const size_t n = job.degree / 2;
    F field(job.p, Job::read(n + 1));
    struct Recurrence {
        typename F::E trace, y[2][2];
    };
    std::vector<Recurrence> lanes[2];
    auto next = [&] { return field.from(Job::read(n)); };
    for (auto& terms : lanes)
        while (terms.size() < job.terms.size()) terms.push_back({next(), {{next(), next()}, {next(), next()}}});

    std::vector<typename F::E> sums[2], prefixes;
    for (uint64_t i = 0; i < BLOCK; i++)
        for (auto* list : {&sums[0], &sums[1], &prefixes}) list->push_back(field.make());
    auto one = field.from({1}), running = field.make(), scratch = field.make();
    Marks marks(job);
    for (uint64_t start = 0; start < job.points; start += BLOCK) {
        const uint64_t count = std::min(BLOCK, job.points - start);
        field.set(running, one);
        for (uint64_t i = 0; i < count; i++) {
            auto& terms = lanes[i % 2];
            const int now = i / 2 % 2;
            for (int c = 0; c < 2; c++) {
                field.set(sums[c][i], terms[0].y[now][c]);
                for (size_t j = 1; j < terms.size(); j++) field.add(sums[c][i], sums[c][i], terms[j].y[now][c]);
                for (auto& term : terms) {
                    field.mul(scratch, term.trace, term.y[1 - now][c]);
                    field.sub(term.y[now][c], scratch, term.y[now][c]);
                }
            }
            field.set(prefixes[i], running);
            if (!field.is_zero(sums[1][i])) field.mul(running, running, sums[1][i]);
        }
        field.inv(running, running);
        for (uint64_t i = count; i-- > 0;) {
            if (field.is_zero(sums[1][i])) {
                field.is_zero(sums[0][i]) ? marks.root() : marks.mark(job.q);
                continue;
            }
            field.mul(scratch, running, prefixes[i]);
            field.mul(running, running, sums[1][i]);
            field.mul(scratch, scratch, sums[0][i]);
            marks.mark(field.code(scratch));
        }
    }
    marks.report();
}

int main(int count, char** arguments) {
    if (count != 3) return std::fputs("usage: checker (ntl | flint) (direct | scalar) < job\n", stderr), 2;
    const bool ntl = std::string(arguments[1]) == "ntl", is_direct = std::string(arguments[2]) == "direct";
    const Job job;
    if (ntl && job.p == 2) is_direct ? direct<NtlBinary>(job) : scalar<NtlBinary>(job);
    else if (ntl) is_direct ? direct<NtlOdd>(job) : scalar<NtlOdd>(job);
    else if (is_direct) direct<FlintExtension>(job);
    else if (job.degree == 2) scalar<FlintPrime>(job);
    else scalar<FlintExtension>(job);
}
