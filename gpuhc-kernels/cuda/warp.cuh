// What the lanes of a warp do together. A block is one warp, and all 32 lanes make every call,
// whether or not they hold a row.
#pragma once
#include "complex.cuh"

// Enumerators, because NVRTC gives a constexpr variable storage.
enum : unsigned { LANES = 32, ALL_LANES = 0xffffffffu, CANDIDATE = 0x80000000u };

INLINE unsigned lane() { return threadIdx.x; }

INLINE Complex broadcast(Complex value, unsigned source) {
    const Real re = shuffle<ALL_LANES>(value.re, source);
    return {re, shuffle<ALL_LANES>(value.im, source)};
}

// NaN counts as infinite.
INLINE Real warp_max(Real value) {
    value = value == value ? value : infinity();
#pragma unroll
    for (unsigned distance = LANES / 2; distance > 0; distance /= 2) {
        value = fmax(value, __shfl_xor_sync(ALL_LANES, value, distance));
    }
    return value;
}

// The sum over the first SIZE lanes. Every lane gets one lane's rounding of it, so it may steer a
// branch.
INLINE Real sum_over_rows(Real value) {
#pragma unroll
    for (unsigned distance = SIZE / 2; distance > 0; distance /= 2) {
        value += __shfl_xor_sync(ALL_LANES, value, distance);
    }
    return shuffle<ALL_LANES>(value, 0);
}

// The lane of the largest size among those that give CANDIDATE, as the first SIZE lanes see it.
// The lane's number replaces the size's last bits, so that one word is exchanged and there are
// no ties.
INLINE unsigned largest_lane(unsigned candidate, Real size) {
    unsigned key = candidate | (leading_bits(size) & ~(CANDIDATE | (LANES - 1))) | lane();
#pragma unroll
    for (unsigned distance = SIZE / 2; distance > 0; distance /= 2) {
        const unsigned other = __shfl_xor_sync(ALL_LANES, key, distance);
        key = other > key ? other : key;
    }
    return key % LANES;
}
