//! The arguments of each entry of `cuda/module.cu`, in order, and what it writes.

use num_complex::Complex64;

use crate::{
    Code, Module, Precision, Schedule, pack, pack_complex, pack_words, unpack, unpack_complex,
    unpack_words,
};

/// One parameter of a kernel.
#[derive(Clone, Debug)]
pub enum Argument<'a> {
    /// A word or a struct, as its bytes.
    Value(Vec<u8>),
    /// A pointer to memory that is on the device already.
    Resident(u64),
    /// A pointer to a copy of these bytes.
    Input(&'a [u8]),
    /// A pointer to this many bytes, for the kernel to write.
    Output(usize),
    /// A pointer to this many bytes, which only the kernel reads.
    Scratch(usize),
}

pub(crate) fn word(value: usize) -> Argument<'static> {
    Argument::Value(pack_words(&[value as u32]).collect())
}

/// All that the driver is told. A block is one warp.
#[derive(Clone, Debug)]
pub struct Launch<'a> {
    /// The module.
    pub code: Code<'a>,
    /// The name of the kernel in it.
    pub entry: String,
    /// The size of the grid.
    pub blocks: usize,
    /// The dynamic shared memory of a block.
    pub shared_bytes: usize,
    /// Each with its name in the source.
    pub arguments: Vec<(&'static str, Argument<'a>)>,
}

impl<'a> Launch<'a> {
    /// The whole of each output. `read` gives so many bytes of the argument at a position.
    pub fn outputs<E>(
        &self,
        mut read: impl FnMut(usize, usize) -> Result<Vec<u8>, E>,
    ) -> Result<Vec<Vec<u8>>, E> {
        let output = |(position, (_, argument)): (usize, &(_, Argument))| match argument {
            Argument::Output(length) => Some(read(position, *length)),
            _ => None,
        };
        self.arguments.iter().enumerate().filter_map(output).collect()
    }

    /// Solves `count` systems `[A b]` in `n` unknowns, each stored by columns. The outputs are the
    /// solutions, and about the size of each system's smallest pivot.
    pub fn solve(module: &'static Module, n: usize, count: usize, augmented: &'a [u8]) -> Self {
        let real = module.precision.bytes();
        let arguments = vec![
            ("n", word(n)),
            ("augmented", Argument::Input(augmented)),
            ("solutions", Argument::Output(count * n * 2 * real)),
            ("least_pivots", Argument::Output(count * real)),
        ];
        Self {
            code: module.code(),
            entry: module.entry("solve"),
            blocks: count,
            shared_bytes: 0,
            arguments,
        }
    }
}

macro_rules! rule {
    ($($(#[$doc:meta])+ $field:ident,)+) => {
        /// The numbers of the step control. The core's `StepRule` states the rule.
        #[derive(Clone, Copy, Debug, Default)]
        pub struct Rule {
            $($(#[$doc])+ pub $field: f64,)+
        }

        impl Rule {
            #[cfg(test)]
            const FIELDS: &[&str] = &[$(stringify!($field)),+];

            fn argument(&self, precision: Precision) -> Argument<'static> {
                let mut bytes = Vec::new();
                pack(precision, [$(self.$field),+], &mut bytes);
                Argument::Value(bytes)
            }
        }
    };
}

rule! {
    /// A path stops at this `t`, unless it can step from above it straight to 0.
    pause,
    /// The first Newton update to aim for.
    error,
    /// The ratio of the two updates to aim for.
    contraction,
    /// The largest strain that is accepted.
    tolerance,
    /// An update this small may be all rounding.
    noise,
    /// Below this size, the error of an unknown is absolute.
    floor,
    /// The least factor from one step to the next.
    shrink,
    /// The greatest.
    growth,
    /// The first step moves `x` by at most this.
    first_move,
    /// A path stalls after this many rejections in a row,
    rejections,
    /// or at a step below this fraction of `t`,
    least_step,
    /// or after this many steps.
    steps,
    /// A step is lengthened by up to this factor to reach the end.
    stretch,
    /// A further factor on the step after a rejection.
    retreat,
    /// Paths that cannot end real are dropped from this `t` down. Negative to keep them all.
    sieve_from,
    /// A path may still move this many times `t dx/dt`,
    sieve_reach,
    /// and this much further.
    sieve_margin,
}

/// The device addresses of what is uploaded once.
#[derive(Clone, Copy, Debug, Default)]
pub struct Residents {
    /// [`Schedule::terms`].
    pub terms: u64,
    /// [`Schedule::entries`].
    pub entries: u64,
    /// The term tables' scalars.
    pub scalars: u64,
    /// Start roots, one after another.
    pub roots: u64,
}

/// All that is the same for every launch of a batch of paths.
#[derive(Clone, Copy, Debug)]
pub struct Track<'a> {
    /// One that fits the system.
    pub module: &'static Module,
    /// The system.
    pub schedule: &'a Schedule,
    /// See [`segment_degree`](crate::segment_degree).
    pub degree: usize,
    /// How many start roots are resident.
    pub root_count: usize,
    /// The step control.
    pub rule: Rule,
    /// Bit `j` says that the sieve wants unknown `j` positive.
    pub positive: u32,
}

/// The paths of one launch, packed.
#[derive(Debug, Default)]
pub struct Paths {
    instances: usize,
    count: usize,
    point_count: usize,
    segments: Vec<u8>,
    points: Vec<u8>,
    words: Vec<u8>,
    clocks: Vec<u8>,
}

/// Why the kernel let go of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// At `t = 0`.
    Landed,
    /// At [`Rule::pause`].
    Paused,
    /// No step could be taken, or it took too many.
    Stalled,
    /// By the sieve.
    Dropped,
}

/// A path's last accepted point.
#[derive(Clone, Debug)]
pub struct End {
    /// Why it is the last.
    pub ending: Ending,
    /// The unknowns and `t`, unless no point was accepted.
    pub point: Option<(Vec<Complex64>, f64)>,
    /// The step to try next.
    pub step: f64,
    /// The steps tried.
    pub steps: u32,
}

const REPORT_BYTES: usize = 3 * size_of::<u32>();

impl Track<'_> {
    /// Begins an instance, from its [`segment`](crate::segment()).
    pub fn push_instance(&self, paths: &mut Paths, segment: Vec<Complex64>) {
        pack_complex(self.module.precision, segment, &mut paths.segments);
        paths.instances += 1;
    }

    /// Adds a point to start from, and gives its index, which follows the resident roots'.
    pub fn push_point(&self, paths: &mut Paths, x: impl Iterator<Item = Complex64>) -> usize {
        pack_complex(self.module.precision, x, &mut paths.points);
        paths.point_count += 1;
        self.root_count + paths.point_count - 1
    }

    /// Adds a path of the last instance.
    pub fn push_path(&self, paths: &mut Paths, start: usize, t: f64, step: f64) {
        paths.words.extend(pack_words(&[paths.instances as u32 - 1, start as u32]));
        pack(self.module.precision, [t, step], &mut paths.clocks);
        paths.count += 1;
    }

    /// The most device memory that a launch needs for itself.
    pub fn bytes(&self, instances: usize, paths: usize) -> usize {
        let complex = 2 * self.module.precision.bytes();
        let numbers =
            2 * (self.schedule.unknowns + 1) + self.schedule.workspace(self.module.precision)[1];
        let path = numbers * complex + 2 * size_of::<u32>() + REPORT_BYTES;
        instances * (self.degree + 1) * self.schedule.coefficients * complex + paths * path
    }

    /// The launch, whose outputs [`ends`](Self::ends) reads.
    pub fn launch<'p>(&self, residents: Residents, paths: &'p Paths) -> Launch<'p> {
        let (precision, n) = (self.module.precision, self.schedule.unknowns);
        let ([shared, spare], complex) =
            (self.schedule.workspace(precision), 2 * precision.bytes());
        let arguments = vec![
            ("n", word(n)),
            ("coefficients", word(self.schedule.coefficients)),
            ("degree", word(self.degree)),
            ("first_sum", word(self.schedule.first_sum)),
            ("spare_length", word(spare)),
            ("terms", Argument::Resident(residents.terms)),
            ("entries", Argument::Resident(residents.entries)),
            ("scalars", Argument::Resident(residents.scalars)),
            ("roots", Argument::Resident(residents.roots)),
            ("root_count", word(self.root_count)),
            ("rule", self.rule.argument(precision)),
            ("positive", word(self.positive as usize)),
            ("segments", Argument::Input(&paths.segments)),
            ("points", Argument::Input(&paths.points)),
            ("paths", Argument::Input(&paths.words)),
            ("clocks", Argument::Input(&paths.clocks)),
            ("spare", Argument::Scratch(paths.count * spare * complex)),
            ("end_points", Argument::Output(paths.count * n * complex)),
            ("end_clocks", Argument::Output(paths.count * complex)),
            ("reports", Argument::Output(paths.count * REPORT_BYTES)),
        ];
        let (module, blocks, shared_bytes) = (self.module, paths.count, shared * complex);
        Launch {
            code: module.code(),
            entry: module.entry("track"),
            blocks,
            shared_bytes,
            arguments,
        }
    }

    /// Where each path of a launch ended. `read` gives the first so many bytes of the argument at a
    /// position.
    pub fn ends<E>(
        &self,
        paths: &Paths,
        read: impl FnMut(usize, usize) -> Result<Vec<u8>, E>,
    ) -> Result<Vec<End>, E> {
        let outputs = self.launch(Residents::default(), paths).outputs(read)?;
        let points = unpack_complex(self.module.precision, &outputs[0]);
        let clocks = unpack(self.module.precision, &outputs[1]);
        let reports = unpack_words(&outputs[2]);
        let each = points.chunks(self.schedule.unknowns).zip(clocks.as_chunks().0);
        let end = |((x, &[t, step]), &[ending, steps, started]): (
            (&[Complex64], &[f64; 2]),
            &[u32; 3],
        )| {
            let ending = match ending {
                0 => Ending::Landed,
                1 => Ending::Paused,
                3 => Ending::Dropped,
                _ => Ending::Stalled,
            };
            End { ending, point: (started != 0).then(|| (x.to_vec(), t)), step, steps }
        };
        Ok(each.zip(reports.as_chunks().0).map(end).collect())
    }
}

#[cfg(test)]
mod tests;
