//! Every number that steers a solve, but for those of a step on the lanes, which are in `StepRule`.
//!
//! None decides what is a root: a poor value costs time, or leaves a result incomplete. Only where
//! there is no exact count does a result rest on some, and those say so.

/// A *depth* `d` stands for `t = 2^-d`. A system's *height* is the bits of its longest
/// coefficient, plus those between its largest and its least. Work is in about nanoseconds.
pub(crate) struct Tuning {
    // Batches.
    /// Enough that the last lanes to drain cost little, and few enough to stay in the cache.
    pub paths_at_once: usize,
    /// A large GPU runs some 30,000 paths at once. Each thread of the host gives it so many.
    pub gpu_paths_at_once: usize,
    /// Without the endgame, only a path that stalls above this `t` goes on in double-double,
    pub bridge_time: f64,
    /// or at a point whose imaginary parts, relative, and whose size are below these.
    pub bridge_reach: [f64; 2],

    // Newton's method on the lanes.
    pub newton_iterations: usize,
    /// Below this size, the error of an unknown is absolute and not relative.
    pub floor: f64,
    /// The same in double-double: at a root, and on the way.
    pub extended_floors: [f64; 2],
    /// A root of a batch is regular if its condition number times its error is below this.
    pub kantorovich: f64,
    /// An estimated error times this is taken as a bound.
    pub error_margin: f64,
    /// A root of a batch is refined in double-double above this relative error,
    pub rough_error: f64,
    /// and without the endgame, above this condition number.
    pub rough_condition: f64,
    /// Past this condition number, a path goes on in double-double,
    pub double_condition: f64,
    /// and past this relative error, in ball arithmetic.
    pub checkpoint_error: f64,

    // Steps in ball arithmetic.
    /// The ratio of the first two Newton updates to aim for, and the multiple that is accepted.
    pub contraction: f64,
    pub contraction_tolerance: f64,
    pub stride_growth: f64,
    /// Below this share of the series' reach, steps call for a higher order.
    pub short_stride: f64,
    pub least_order: usize,
    pub most_order: usize,
    pub most_corrections: usize,
    /// After so many steps in a row are rejected, their start is refined in full.
    pub rejections_to_polish: u32,
    /// The bits by which errors stay below what would harm the next step.
    pub guard_bits: i64,
    /// The steps of one path.
    pub most_steps: u32,

    // The endgame.
    pub first_depth: u32,
    /// The next checkpoint is deeper by a quarter, and at least by this.
    pub least_gap: u32,
    /// Without the endgame, a path that cannot land from here has failed.
    pub last_depth: u32,
    /// No path leaves a deeper checkpoint on the lanes, whose range ends soon after.
    pub deepest_on_lanes: u32,
    /// The steps of one rung for each unit of depth; some 3 is usual.
    pub steps_per_depth: u32,
    /// Exponents nearer to 0 than this are not told from it.
    pub least_exponent: f64,
    /// The correct bits of each unknown of a root, and of a part of one that is not 0.
    pub root_bits: [i64; 2],
    /// Cauchy's integral gives no more bits than this on the lanes.
    pub cauchy_bits_on_lanes: i64,

    // What cannot be proved, in bits or depth: a constant, and a multiple of the height.
    /// Below this, an unknown is 0, and a root of complex equations is real.
    pub zero: [i64; 2],
    /// Below this, a surplus equation holds.
    pub surplus: [i64; 2],
    /// Without a count, this accuracy tells a singular point from a cluster of roots.
    pub cluster: [i64; 2],
    /// Without a count, a path that still diverges at this depth is at infinity.
    pub horizon: [i64; 2],
    /// It must also be larger than 2 to this power, or be three times as deep.
    pub horizon_size: i64,
    /// Surplus equations with rounded numbers hold to this, times the condition number,
    pub rounding_slack: f64,
    /// which is taken within this range.
    pub rounding_conditions: [f64; 2],

    // Limits on work, which `Options::effort` multiplies.
    /// The count may cost this much, and so many times what the endgame has,
    pub count_start: u64,
    pub count_share: u64,
    /// and this much before a single system, or an instance of a family, goes without it,
    pub count_at_last: [u64; 2],
    /// but no more than this at a time.
    pub count_limit: u64,
    /// It gets so many times less beside a curve,
    pub count_thrift: u64,
    /// or where it would get less than this times the square of the number of roots.
    pub count_per_square: u64,
    /// The eliminant may cost so many times the tracking in ball arithmetic.
    pub elimination_share: u64,
    /// For each such amount of that tracking, one more path goes on before the others have a turn.
    pub work_per_path_at_once: u64,
    /// Past this much work of the endgame, no path is followed past the horizon.
    pub patience: u64,
    /// The work for each operation of the tape: of a step on the lanes, in `f64` and past it,
    pub step_cost: [u64; 2],
    /// and of the way to a checkpoint, on the lanes and off.
    pub checkpoint_cost: [u64; 2],
    /// All tracking in ball arithmetic, of a single system or an instance of a family.
    pub tracking_limit: [u64; 2],

    // The search for a family's start system.
    /// It is by a complete solve up to this many paths, and this many times the system's terms.
    pub complete_paths: [usize; 2],
    /// Monodromy takes over once its endgame has cost this much.
    pub complete_limit: u64,
    /// The random seeds of one round.
    pub seeds: usize,
    /// The operations of the tape in all of monodromy, which `Options::effort` multiplies,
    pub monodromy_limit: u64,
    /// with so many more for each step.
    pub step_overhead: u64,
    /// Without evidence, it ends after so many nodes and paths have found nothing,
    pub idle_nodes: [usize; 2],
    /// or so many nodes alone.
    pub most_idle_nodes: usize,
    /// The trace test costs about so many times the search for the roots, and may cost this much.
    pub trace_share: u64,
    pub trace_limit: u64,
    /// The trace test moves its cut by this, and cannot pass with errors that add up to more than
    /// that.
    pub trace_step: f64,
    pub trace_noise: f64,

    // Measured data.
    /// Parameters with fewer significant digits are exact.
    pub measured_digits: i32,
    /// A root of the square system is fitted to all equations from so many of the fit's errors
    /// away.
    pub fit_reach: f64,
    pub fit_steps: usize,
    /// A fit is in doubt up to so many tolerances, or if its relative error is above that.
    pub fit_doubt: f64,
    pub fit_blur: f64,

    // Anchors.
    /// A real path that takes more steps is nearly always heading for a fold.
    pub anchor_steps: u32,
    /// Two ends this near, in `f32`, are one root.
    pub anchor_gap: f64,
    /// Anchors are chosen among so many times as many examples,
    pub anchor_pool: usize,
    /// of which each example tries the nearest so many.
    pub anchor_trials: usize,

    // Retries.
    /// A path in doubt starts again with shorter steps, up to this level of care.
    pub most_care: u8,
    /// The homotopies to try for one instance.
    pub attempts: usize,
    /// An instance of a family is tried from nothing up to this many paths.
    pub fresh_paths: usize,
}

pub(crate) const TUNING: Tuning = Tuning {
    paths_at_once: 4096,
    gpu_paths_at_once: 65_536,
    bridge_time: 5e-4,
    bridge_reach: [0.1, 1e3],

    newton_iterations: 8,
    floor: 1e-4,
    extended_floors: [1e-8, 1e-12],
    kantorovich: 1e-2,
    error_margin: 100.0,
    rough_error: 1e-11,
    rough_condition: 5e6,
    double_condition: 3e8,
    checkpoint_error: 1e-7,

    contraction: 0.03,
    contraction_tolerance: 6.0,
    stride_growth: 2.5,
    short_stride: 0.08,
    least_order: 5,
    most_order: 64,
    most_corrections: 24,
    rejections_to_polish: 2,
    guard_bits: 8,
    most_steps: 3000,

    first_depth: 13,
    least_gap: 7,
    last_depth: 33,
    deepest_on_lanes: 240,
    steps_per_depth: 12,
    least_exponent: 0.004,
    root_bits: [51, 30],
    cauchy_bits_on_lanes: 70,

    zero: [24, 1],
    surplus: [100, 4],
    cluster: [30, 2],
    horizon: [30, 2],
    horizon_size: 20,
    rounding_slack: 4e-14,
    rounding_conditions: [1e2, 1e7],

    count_start: 200_000,
    count_share: 1,
    count_at_last: [300_000_000, 10_000_000],
    count_limit: 20_000_000_000,
    count_thrift: 32,
    count_per_square: 200,
    elimination_share: 4,
    work_per_path_at_once: 200_000_000,
    patience: 1_000_000_000,
    step_cost: [1, 8],
    checkpoint_cost: [50, 3000],
    tracking_limit: [60_000_000_000, 5_000_000_000],

    complete_paths: [60_000, 8_000_000],
    complete_limit: 8_000_000_000,
    seeds: 128,
    monodromy_limit: 100_000_000_000,
    step_overhead: 200,
    idle_nodes: [6, 4096],
    most_idle_nodes: 40,
    trace_share: 40,
    trace_limit: 60_000_000_000,
    trace_step: 0.25,
    trace_noise: 1e-15,

    measured_digits: 4,
    fit_reach: 1e3,
    fit_steps: 4,
    fit_doubt: 20.0,
    fit_blur: 0.1,

    anchor_steps: 40,
    anchor_gap: 1e-3,
    anchor_pool: 8,
    anchor_trials: 32,

    most_care: 2,
    attempts: 3,
    fresh_paths: 5000,
};
