//! The distinct monomials of a system, each as the product of two of half its degree.

use rustc_hash::FxHashMap;

/// Unknown `j` has the place `j`, and 1 has the place after the last unknown.
pub(crate) struct Monomials<'a> {
    unknowns: usize,
    first: usize,
    places: FxHashMap<&'a [u16], u32>,
    /// The places of two factors and of their product. A level needs only the levels before it.
    pub levels: Vec<Vec<[u32; 3]>>,
}

impl<'a> Monomials<'a> {
    /// The products get the places from `first` on.
    pub fn new(unknowns: usize, first: usize) -> Self {
        Self { unknowns, first, places: FxHashMap::default(), levels: Vec::new() }
    }

    /// The place of the product of `factors`, which are sorted and may end in padding.
    pub fn place(&mut self, factors: &'a [u16]) -> u32 {
        let factors = &factors[..factors.partition_point(|&j| usize::from(j) < self.unknowns)];
        match (factors, self.places.get(factors)) {
            ([], _) => return self.unknowns as u32,
            (&[j], _) => return j.into(),
            (_, Some(&place)) => return place,
            _ => {}
        }
        let (left, right) = factors.split_at(factors.len() / 2);
        let product = [self.place(left), self.place(right), self.end() as u32];
        let level = (factors.len() - 1).ilog2() as usize;
        self.levels.resize(self.levels.len().max(level + 1), Vec::new());
        self.levels[level].push(product);
        self.places.insert(factors, product[2]);
        product[2]
    }

    /// The first place that is free.
    pub fn end(&self) -> usize {
        self.first + self.places.len()
    }
}
