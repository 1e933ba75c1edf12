// LU with partial pivoting on the augmented [A b], fused with back substitution.
//
// A lane holds a row in registers, and rows never move: lane j remembers which row was the pivot
// of column j. Registers cannot be indexed at run time, so the loops along a row are unrolled. Columns
// are eliminated from the last to the first, so that those loops all start at zero and the loop
// over pivots can stay rolled: the code grows with SIZE, not with its square.
#pragma once
#include "warp.cuh"

// A row of [A b], with up to two right-hand sides. Zero beyond the system's size.
struct Row {
    Complex a[SIZE];
    Complex b[2];
    // a[n - 1].
    Complex last;
    // Multiplies the row's bids to be pivot, so that scaling an equation changes no choice.
    Real weight;
};

struct Solution {
    // This lane's unknown, for each right-hand side. Not finite if a pivot was zero.
    Complex x[2];
    // The reciprocal of the pivot in this lane's row.
    Complex inverse;
};

// Solves for b[0], and for b[1] if `both`. Overwrites the row.
INLINE Solution solve(Row& row, unsigned n, bool both) {
    Solution solution = {};
    // The top bit of the row's bids, until it has been a pivot.
    unsigned waiting = lane() < n ? +CANDIDATE : 0;
    // The lane whose row was the pivot of the column with this lane's number.
    unsigned own_pivot = 0;
    Complex lead = row.last;
#pragma unroll 1
    for (unsigned column = n; column-- > 0;) {
        const unsigned pivot = largest_lane(waiting, magnitude(lead) * row.weight);
        const Complex inverse = reciprocal(broadcast(lead, pivot));
        if (lane() == pivot) {
            waiting = 0;
            solution.inverse = inverse;
        }
        if (lane() == column) own_pivot = pivot;
        const Complex product = lead * inverse, factor = waiting ? -product : Complex{};
#pragma unroll
        for (unsigned j = 0; j < SIZE; ++j) {
            if (j >= column) break;
            lead = row.a[j] = multiply_add(factor, broadcast(row.a[j], pivot), row.a[j]);
        }
        row.b[0] = multiply_add(factor, broadcast(row.b[0], pivot), row.b[0]);
        if (both) row.b[1] = multiply_add(factor, broadcast(row.b[1], pivot), row.b[1]);
    }
#pragma unroll
    for (unsigned j = 0; j < SIZE; ++j) {
        if (j >= n) break;
        const unsigned owner = shuffle<ALL_LANES>(own_pivot, j);
#pragma unroll
        for (unsigned side = 0; side < 2; ++side) {
            if (side == 1 && !both) break;
            const Complex x = broadcast(row.b[side] * solution.inverse, owner);
            row.b[side] = multiply_add(-x, row.a[j], row.b[side]);
            if (lane() == j) solution.x[side] = x;
        }
    }
    return solution;
}
