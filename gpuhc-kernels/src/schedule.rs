//! The term tables as a warp reads them. `cuda/evaluate.cuh` is the reader.
//!
//! A table is a run of rounds, and in a round each lane takes one record, so that every load of a
//! table is coalesced. The first table multiplies out each distinct monomial once. A term is then a
//! scalar, times a coefficient, times a monomial.
//!
//! Lane `i` evaluates row `i`, entry after entry, so no entry is padded to another's length. Nor is
//! a row: what goes past the mean length is dealt to the lanes with rounds to spare, those beyond
//! the last row among them. Each piece of an entry is left in a slot of the workspace, and the
//! row's lane adds them up into its registers.

use std::ops::Range;

use gpuhc_algebra::{TermTable, TermTables};

use crate::monomials::Monomials;
use crate::{LANES, Precision};

/// The places of two factors, a scalar's index, and the place of the result.
type Record = [u32; 4];

/// A product that is padding, or a sum that goes on with the lane's next term.
const NOWHERE: u32 = u32::MAX;

/// A workspace in shared memory leaves room for three warps in the smallest multiprocessor's 64 KiB.
const SHARED_LIMIT: usize = 20 * 1024;
/// So that a launch of a single path fits in any GPU.
const MOST_RECORDS: usize = 1 << 22;

/// Why a system has no [`Schedule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unfit {
    /// A warp has a lane for each row.
    #[error("the generic kernel takes 1 to {LANES} unknowns, and the system has {0}")]
    Unknowns(usize),
    /// The kernel solves square linear systems.
    #[error("the generic kernel takes as many equations as unknowns")]
    NotSquare,
    /// The tables would not fit in memory.
    #[error("the system has too many terms for the generic kernel's tables")]
    Terms,
}

/// A square system's terms, dealt to the lanes of a warp.
#[derive(Clone, Debug)]
pub struct Schedule {
    /// The unknowns.
    pub unknowns: usize,
    /// The coefficients of an instance.
    pub coefficients: usize,
    /// A header for each table; then those of the monomials, `dH/dx`, `H` and `dH/dt`.
    pub terms: Vec<Record>,
    /// For each column of `[dH/dx H dH/dt]` and each lane, the entry's first slot and, in the upper
    /// half, the end of its slots.
    pub entries: Vec<u32>,
    /// The workspace holds `x`, 1, the coefficients, their derivatives and the monomials; and from
    /// here on, the slots.
    pub(crate) first_sum: usize,
    slots: usize,
}

impl Schedule {
    /// Lays out the tables of a system in `unknowns` unknowns.
    pub fn new(tables: &TermTables, unknowns: usize) -> Result<Self, Unfit> {
        let (n, sums) = (unknowns, [&tables.hx, &tables.h, &tables.ht]);
        if !(1..=LANES).contains(&n) {
            return Err(Unfit::Unknowns(n));
        } else if tables.h.entries().count() != n {
            return Err(Unfit::NotSquare);
        } else if sums.iter().map(|table| table.scalars.len()).sum::<usize>() > MOST_RECORDS {
            return Err(Unfit::Terms);
        }
        let coefficients = tables.coefficients.outputs.len();
        let mut monomials = Monomials::new(n, n + 1 + 2 * coefficients);
        let places = sums.map(|table| {
            let place = |term| monomials.place(table.variables_of(term));
            Vec::from_iter((0..table.scalars.len()).map(place))
        });
        let mut schedule = Self {
            unknowns,
            coefficients,
            terms: vec![[0; 4]; LANES],
            entries: vec![0; (n + 2) * LANES],
            first_sum: monomials.end(),
            slots: 0,
        };
        for level in &monomials.levels {
            let records = level.iter().map(|&[left, right, result]| [left, right, 0, result]);
            schedule.terms.extend(records);
            schedule.pad_to(schedule.terms.len().next_multiple_of(LANES));
        }
        schedule.terms[0] = [LANES as u32, schedule.terms.len() as u32, 0, 0];
        let columns = [0..n, n..n + 1, n + 1..n + 2];
        for (k, (table, columns)) in sums.into_iter().zip(columns).enumerate() {
            let begin = schedule.terms.len() as u32;
            let first_coefficient = n + 1 + if k == 2 { coefficients } else { 0 };
            schedule.append(table, (first_coefficient as u32, &places[k]), columns);
            schedule.terms[1 + k] = [begin, schedule.terms.len() as u32, 0, 0];
        }
        Ok(schedule)
    }

    /// About the warp instructions of a step, and rather more than fewer.
    pub fn step_instructions(&self) -> usize {
        let n = self.unknowns;
        5 * (self.terms.len() + 20 * n * (n + 10)) + 10 * self.coefficients
    }

    /// The complex numbers of a block's workspace: in shared memory, and in global. One is 0.
    pub(crate) fn workspace(&self, precision: Precision) -> [usize; 2] {
        let length = self.first_sum + self.slots;
        if 2 * precision.bytes() * length <= SHARED_LIMIT { [length, 0] } else { [0, length] }
    }

    /// Padding multiplies 1 by 1, and nothing receives it.
    fn pad_to(&mut self, length: usize) {
        self.terms.resize(length, [self.unknowns as u32, self.unknowns as u32, 0, NOWHERE]);
    }

    fn append(
        &mut self,
        table: &TermTable,
        (first_coefficient, monomials): (u32, &[u32]),
        columns: Range<usize>,
    ) {
        let (begin, rounds) = (self.terms.len(), table.scalars.len().div_ceil(LANES));
        self.pad_to(begin + rounds * LANES);
        let places = deal(table, columns.len(), rounds);
        for (entry, terms) in table.entries().enumerate() {
            let first_slot = self.slots;
            for term in terms.clone() {
                let (lane, round) = places[term];
                let goes_on = term + 1 < terms.end && places[term + 1] == (lane, round + 1);
                let slot = if goes_on { NOWHERE } else { (self.first_sum + self.slots) as u32 };
                self.slots += usize::from(!goes_on);
                let coefficient = first_coefficient + table.coefficients[term];
                self.terms[begin + round * LANES + lane] =
                    [coefficient, monomials[term], table.scalars[term], slot];
            }
            let (row, column) = (entry / columns.len(), columns.start + entry % columns.len());
            self.entries[column * LANES + row] = (first_slot | self.slots << 16) as u32;
        }
    }
}

/// The lane and the round of each term, for a table with `width` entries a row.
fn deal(table: &TermTable, width: usize, rounds: usize) -> Vec<(usize, usize)> {
    let ends: Vec<u32> = table.starts.iter().copied().step_by(width).collect();
    let lengths: Vec<usize> = ends.windows(2).map(|row| (row[1] - row[0]) as usize).collect();
    let mut spare = (0..LANES).flat_map(|lane| {
        (lengths.get(lane).copied().unwrap_or(0)..rounds).map(move |round| (lane, round))
    });
    let mut places = Vec::with_capacity(table.scalars.len());
    for (row, &length) in lengths.iter().enumerate() {
        places.extend((0..length.min(rounds)).map(|round| (row, round)));
        places.extend(spare.by_ref().take(length.saturating_sub(rounds)));
    }
    places
}
