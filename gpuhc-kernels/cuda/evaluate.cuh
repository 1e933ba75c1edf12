// The rows of [dH/dx H dH/dt] from the term tables. src/schedule.rs lays the tables out, and
// src/segment.rs the coefficients.
#pragma once
#include "linear.cuh"

// The products come first: they make every monomial of the other tables.
enum Table : unsigned { PRODUCTS, JACOBIAN, VALUE, RATE };

enum : unsigned { NOWHERE = 0xffffffffu };

// Its factors and its result are places in the workspace. A table's header is its first record and
// its end, as `left` and `right`.
struct alignas(16) Record {
    unsigned left, right, scalar, result;
};

// One instance of a system, and a warp's memory for it.
struct Homotopy {
    unsigned n;
    Global<const Record> terms;
    Global<const unsigned> entries;
    Global<const Complex> scalars;
    // Coefficient j is the sum over k of segment[k * coefficients + j] t^(degree - k) (1 - t)^k.
    Global<const Complex> segment;
    unsigned coefficients;
    unsigned degree;
    // x, 1, the coefficients, their derivatives, the monomials, and the sums.
    Workspace<Complex> values;
    Workspace<Complex> sums;
};

// Horner's rule in t, with the powers of 1 - t carried along.
INLINE void find_coefficients(const Homotopy& h, Real t) {
#pragma unroll 1
    for (unsigned j = lane(); j < h.coefficients; j += LANES) {
        Complex value = h.segment[j], rate = {};
        Real power = 1;
#pragma unroll 1
        for (unsigned k = 1; k <= h.degree; ++k) {
            const Complex b = h.segment[k * h.coefficients + j];
            rate = t * rate + value - Real(k) * power * b;
            power *= 1 - t;
            value = t * value + power * b;
        }
        h.values[h.n + 1 + j] = value;
        h.values[h.n + 1 + h.coefficients + j] = rate;
    }
}

// A round reads only what earlier rounds wrote.
INLINE void find_monomials(const Homotopy& h) {
    const Record header = h.terms[PRODUCTS];
#pragma unroll 1
    for (unsigned round = header.left; round < header.right; round += LANES) {
        const Record product = h.terms[round + lane()];
        const Complex value = Complex(h.values[product.left]) * h.values[product.right];
        if (product.result != NOWHERE) h.values[product.result] = value;
        // Publishes the round.
        __syncwarp(ALL_LANES);
    }
}

// Runs through this lane's terms of one table, and leaves each finished sum in its slot.
INLINE void sum_terms(const Homotopy& h, unsigned table) {
    const Record header = h.terms[table];
    Complex sum = {};
#pragma unroll 1
    for (unsigned place = header.left + lane(); place < header.right; place += LANES) {
        const Record term = h.terms[place];
        const Complex product = Complex(h.values[term.left]) * h.values[term.right];
        sum = multiply_add(h.scalars[term.scalar], product, sum);
        if (term.result != NOWHERE) {
            h.values[term.result] = sum;
            sum = {};
        }
    }
}

// This lane's entry of a column: its own sum, and those that other lanes made for it.
INLINE Complex entry(const Homotopy& h, unsigned column) {
    const unsigned slots = h.entries[column * LANES + lane()];
    Complex sum = {};
#pragma unroll 1
    for (auto slot = h.sums + (slots & 0xffff); slot < h.sums + (slots >> 16); slot = slot + 1) {
        sum = sum + slot[0];
    }
    return sum;
}

// This lane's row at (x, t). The right-hand sides are the tables `first` to `last`, in order.
// `moved` says that t is not that of the last call.
INLINE Row evaluate(const Homotopy& h, Complex x, Real t, bool moved, Table first, Table last) {
    if (moved) find_coefficients(h, t);
    if (lane() < h.n) h.values[lane()] = x;
    // Publishes x and the coefficients. Also, the last call's sums have all been read.
    __syncwarp(ALL_LANES);
    find_monomials(h);
#pragma unroll 1
    for (unsigned table = JACOBIAN; table <= last; table = table == JACOBIAN ? +first : table + 1) {
        sum_terms(h, table);
    }
    // Publishes the sums. Also, all else is free for the next call.
    __syncwarp(ALL_LANES);
    Row row = {};
    Real size = 0;
#pragma unroll
    for (unsigned j = 0; j < SIZE; ++j) {
        if (j >= h.n) break;
        row.last = row.a[j] = entry(h, j);
        size += magnitude(row.last);
    }
    row.weight = 1 / (size > 0 ? size : 1);
    row.b[0] = entry(h, h.n + first - VALUE);
    if (last != first) row.b[1] = entry(h, h.n + last - VALUE);
    return row;
}
