// One interface over the finite fields of NTL and FLINT. Every operation writes in place.
#pragma once

#include <NTL/GF2E.h>
#include <NTL/lzz_pE.h>
#include <flint/fq_nmod.h>
#include <flint/nmod.h>
#include <flint/nmod_poly.h>

#include "job.h"

template <class Element>
struct NtlOperations {
    using E = Element;
    E make() const { return E(); }
    void add(E& r, const E& a, const E& b) const { NTL::add(r, a, b); }
    void sub(E& r, const E& a, const E& b) const { NTL::sub(r, a, b); }
    void mul(E& r, const E& a, const E& b) const { NTL::mul(r, a, b); }
    void inv(E& r, const E& a) const { NTL::inv(r, a); }
    void set(E& r, const E& a) const { r = a; }
    bool is_zero(const E& a) const { return NTL::IsZero(a); }
};

struct NtlBinary : NtlOperations<NTL::GF2E> {
    static NTL::GF2X polynomial(const Coefficients& list) {
        NTL::GF2X result;
        for (size_t i = 0; i < list.size(); i++) NTL::SetCoeff(result, i, list[i]);
        return result;
    }
    NtlBinary(uint64_t, const Coefficients& modulus) { NTL::GF2E::init(polynomial(modulus)); }
    E from(const Coefficients& list) const { return NTL::conv<E>(polynomial(list)); }
    uint64_t code(const E& a) const { return is_zero(a) ? 0 : NTL::rep(a).xrep[0]; }
};

struct NtlOdd : NtlOperations<NTL::zz_pE> {
    uint64_t p;
    static NTL::zz_pX polynomial(const Coefficients& list) {
        NTL::zz_pX result;
        for (size_t i = 0; i < list.size(); i++) NTL::SetCoeff(result, i, long(list[i]));
        return result;
    }
    NtlOdd(uint64_t p, const Coefficients& modulus) : p(p) {
        NTL::zz_p::init(p);
        NTL::zz_pE::init(polynomial(modulus));
    }
    E from(const Coefficients& list) const { return NTL::conv<E>(polynomial(list)); }
    uint64_t code(const E& a) const {
        uint64_t sum = 0;
        for (long i = NTL::deg(NTL::rep(a)); i >= 0; i--) sum = sum * p + NTL::rep(NTL::rep(a)[i]);
        return sum;
    }
};

// Elements are handles that live until the process ends.
struct FlintExtension {
    using E = fq_nmod_struct*;
    uint64_t p;
    fq_nmod_ctx_t context;
    FlintExtension(uint64_t p, const Coefficients& list) : p(p) {
        nmod_poly_t modulus;
        nmod_poly_init(modulus, p);
        for (size_t i = 0; i < list.size(); i++) nmod_poly_set_coeff_ui(modulus, i, list[i]);
        fq_nmod_ctx_init_modulus(context, modulus, "g");
    }
    E make() const {
        E result = new fq_nmod_struct;
        fq_nmod_init2(result, context);
        return result;
    }
    E from(const Coefficients& list) const {
        E result = make();
        for (size_t i = 0; i < list.size(); i++) nmod_poly_set_coeff_ui(result, i, list[i]);
        return result;
    }
    void add(E r, E a, E b) const { fq_nmod_add(r, a, b, context); }
    void sub(E r, E a, E b) const { fq_nmod_sub(r, a, b, context); }
    void mul(E r, E a, E b) const { fq_nmod_mul(r, a, b, context); }
    void inv(E r, E a) const { fq_nmod_inv(r, a, context); }
    void set(E r, E a) const { fq_nmod_set(r, a, context); }
    bool is_zero(E a) const { return fq_nmod_is_zero(a, context); }
    uint64_t code(E a) const {
        uint64_t sum = 0;
        for (long i = a->length - 1; i >= 0; i--) sum = sum * p + a->coeffs[i];
        return sum;
    }
};

struct FlintPrime {
    using E = ulong;
    nmod_t modulus;
    FlintPrime(uint64_t p, const Coefficients&) { nmod_init(&modulus, p); }
    E make() const { return 0; }
    E from(const Coefficients& list) const { return list[0]; }
    void add(E& r, E a, E b) const { r = nmod_add(a, b, modulus); }
    void sub(E& r, E a, E b) const { r = nmod_sub(a, b, modulus); }
    void mul(E& r, E a, E b) const { r = nmod_mul(a, b, modulus); }
    void inv(E& r, E a) const { r = nmod_inv(a, modulus); }
    void set(E& r, E a) const { r = a; }
    bool is_zero(E a) const { return a == 0; }
    uint64_t code(E a) const { return a; }
};
