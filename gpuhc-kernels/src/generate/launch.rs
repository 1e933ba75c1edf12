//! The arguments of a generated kernel, in the order of `frame.ptx`, and what it writes.

use super::Generated;
use crate::launch::word;
use crate::{Argument, Code, Launch, pack, unpack, unpack_words};

const COUNTERS: usize = 2;
const REPORTS: usize = 7;
const POINT_PATHS: usize = 8;
const POINTS: usize = 9;

/// The paths of one launch, packed.
#[derive(Debug)]
pub struct Jobs<'a> {
    kernel: &'a Generated,
    shared: Vec<u8>,
    route_count: u32,
    routes: Vec<u8>,
    path_routes: Vec<u8>,
    paths: Vec<u8>,
}

/// What a launch gave.
#[derive(Debug)]
pub struct Reports {
    /// Those of the first so many paths. The launch had no time for the others.
    pub reports: Vec<[f64; 4]>,
    /// The paths that have sent a point back,
    pub point_paths: Vec<u32>,
    /// and those points.
    pub points: Vec<f64>,
}

impl<'a> Jobs<'a> {
    /// With the numbers that all paths share, and room for `count` paths.
    pub fn new(kernel: &'a Generated, numbers: &[f64], count: usize) -> Self {
        let sizes = [0, 0, 4, (kernel.point_length + 4) * kernel.precision.bytes()];
        let [mut shared, routes, path_routes, paths] =
            sizes.map(|size| Vec::with_capacity(count * size));
        pack(kernel.precision, numbers.iter().copied(), &mut shared);
        shared.resize(shared.len().next_multiple_of(16), 0);
        Self { kernel, shared, route_count: 0, routes, path_routes, paths }
    }

    /// The most device memory that a path needs, and a route.
    pub fn bytes(kernel: &Generated) -> [usize; 2] {
        let real = kernel.precision.bytes();
        [(2 * kernel.point_length + 8) * real + 8, kernel.route_length * real]
    }

    /// Begins a route.
    pub fn push_route(&mut self, numbers: impl Iterator<Item = f64>) {
        pack(self.kernel.precision, numbers, &mut self.routes);
        self.route_count += 1;
        self.routes.resize(self.route_count as usize * Self::bytes(self.kernel)[1], 0);
    }

    /// Adds a path of the last route.
    pub fn push_path(&mut self, numbers: &[f64]) {
        pack(self.kernel.precision, numbers.iter().copied(), &mut self.paths);
        self.path_routes.extend((self.route_count - 1).to_le_bytes());
    }

    /// A launch of so many `warps`. One takes no new path after so many `rounds` of steps.
    pub fn launch(&self, warps: usize, rounds: usize) -> Launch<'_> {
        let Generated { precision, point_length, key, ref ptx, .. } = *self.kernel;
        let (count, real) = (self.count(), precision.bytes());
        let arguments = vec![
            ("path_count", word(count)),
            ("rounds", word(rounds)),
            ("counters", Argument::Input(&[0; 8])),
            ("shared_numbers", Argument::Input(&self.shared)),
            ("routes", Argument::Input(&self.routes)),
            ("path_routes", Argument::Input(&self.path_routes)),
            ("paths", Argument::Input(&self.paths)),
            ("reports", Argument::Output(count * 4 * real)),
            ("point_paths", Argument::Output(count * 4)),
            ("points", Argument::Output(count * point_length * real)),
        ];
        let entry = format!("generated_f{}", 8 * real);
        Launch { code: Code { key, ptx }, entry, blocks: warps, shared_bytes: 0, arguments }
    }

    /// `read` gives the first so many bytes of the argument at a position.
    pub fn reports<E>(
        &self,
        mut read: impl FnMut(usize, usize) -> Result<Vec<u8>, E>,
    ) -> Result<Reports, E> {
        let Generated { precision, point_length, .. } = *self.kernel;
        let counters = unpack_words(&read(COUNTERS, 8)?);
        let [taken, kept] = [0, 1].map(|k| self.count().min(counters[k] as usize));
        let reports = unpack(precision, &read(REPORTS, taken * 4 * precision.bytes())?);
        Ok(Reports {
            reports: reports.as_chunks().0.to_vec(),
            point_paths: unpack_words(&read(POINT_PATHS, kept * 4)?),
            points: unpack(precision, &read(POINTS, kept * point_length * precision.bytes())?),
        })
    }

    fn count(&self) -> usize {
        self.path_routes.len() / 4
    }
}
