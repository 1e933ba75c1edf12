// The entries of one module. BITS is its precision, and SIZE its most unknowns, a power of two.
// A block is one warp. src/launch.rs lists the same parameters, in the same order.
#include "track.cuh"

#define JOIN(kernel, bits, size) kernel##_f##bits##_##size
#define EXPAND(kernel, bits, size) JOIN(kernel, bits, size)
#define ENTRY(kernel) EXPAND(kernel, BITS, SIZE)

// Asked for only one resident block, the assembler does not spill to fit more.
#define ONE_WARP __launch_bounds__(LANES, 1)

// Block i tracks path i. Its two words in `paths` are its instance and its start point, counting
// through `roots` and then `points`. Its two numbers in `clocks` are its t and its step. Its
// workspace is its `spare_length` numbers of `spare`, or shared memory if that is 0.
extern "C" __global__ void ONE_WARP ENTRY(track)(
    unsigned n,
    unsigned coefficients,
    unsigned degree,
    unsigned first_sum,
    unsigned spare_length,
    Global<const Record> terms,
    Global<const unsigned> entries,
    Global<const Complex> scalars,
    Global<const Complex> roots,
    unsigned root_count,
    Rule rule,
    unsigned positive,
    Global<const Complex> segments,
    Global<const Complex> points,
    Global<const unsigned> paths,
    Global<const Real> clocks,
    Global<Complex> spare,
    Global<Complex> end_points,
    Global<Real> end_clocks,
    Global<unsigned> reports
) {
    const size_t path = blockIdx.x;
    const size_t instance = paths[2 * path], start = paths[2 * path + 1];
    const Global<const Complex> segment = segments + instance * (degree + 1) * coefficients;
    const Workspace<Complex> values = workspace(spare_length == 0, spare + path * spare_length);
    const Homotopy h = {
        n, terms, entries, scalars, segment, coefficients, degree, values, values + first_sum,
    };
    if (lane() == 0) values[n] = Complex{1, 0};
    Complex x = {};
    if (lane() < n) {
        x = start < root_count ? roots[start * n + lane()]
                               : points[(start - root_count) * n + lane()];
    }
    StepControl control = {clocks[2 * path], clocks[2 * path + 1]};

    const Ending ending = track(h, rule, positive, x, control);

    if (lane() < n) end_points[path * n + lane()] = x;
    if (lane() == 0) {
        end_clocks[2 * path] = control.t;
        end_clocks[2 * path + 1] = control.step;
        reports[3 * path] = ending;
        reports[3 * path + 1] = control.steps;
        reports[3 * path + 2] = control.started;
    }
}

// Block i solves system i. A matrix is stored by columns, so that the lanes' loads coalesce.
extern "C" __global__ void ONE_WARP ENTRY(solve)(
    unsigned n,
    Global<const Complex> augmented,
    Global<Complex> solutions,
    Global<Real> least_pivots
) {
    const size_t system = blockIdx.x;
    const size_t own = system * n * (n + 1) + lane();
    const bool has_row = lane() < n;
    Row row = {};
    // The host has scaled the rows.
    row.weight = 1;
#pragma unroll
    for (unsigned j = 0; j < SIZE; ++j) {
        if (j >= n) break;
        if (has_row) row.last = row.a[j] = augmented[own + j * n];
    }
    if (has_row) row.b[0] = augmented[own + n * n];
    const Solution solution = solve(row, n, false);
    const Real largest_inverse = warp_max(has_row ? magnitude(solution.inverse) : 0);
    if (has_row) solutions[system * n + lane()] = solution.x[0];
    if (lane() == 0) least_pivots[system] = 1 / largest_inverse;
}
