//! Whether the Newton polytopes promise any fewer paths than the total degree.

use gpuhc_algebra::Monomial;

use crate::matching;

/// Past this many steps the search gives up, and the mixed cells decide.
const MAX_STEPS: usize = 20_000_000;

/// Whether the mixed volume of the supports, with the origin added, is the product of the degrees.
///
/// It is exactly when the leading forms have no common zero on any coordinate subspace: for each
/// set of unknowns, at least as many equations have a leading monomial in those unknowns alone.
/// `true` is always right. `false` may be wrong beyond some twenty unknowns.
pub(crate) fn fills_bezout_bound(supports: &[Vec<Monomial>]) -> bool {
    let n = supports.len();
    let mut search = Search {
        occurrences: vec![Vec::new(); n],
        leading: Vec::new(),
        alive: vec![0; n],
        partner: Vec::new(),
        steps: 0,
    };
    let mut pure = vec![Vec::new(); n];
    for (equation, support) in supports.iter().enumerate() {
        let degree = support.iter().map(Monomial::degree).max().unwrap_or(0);
        if degree == 0 {
            return false;
        }
        for monomial in support.iter().filter(|monomial| monomial.degree() == degree) {
            for (unknown, exponent) in monomial.powers() {
                search.occurrences[unknown].push(search.leading.len());
                if exponent == degree {
                    pure[equation].push(unknown);
                }
            }
            search.leading.push(Leading { equation, missing: monomial.powers().count() });
        }
    }
    search.partner = matching::owners(&pure);
    search.holds_from(0, 0)
}

struct Leading {
    equation: usize,
    /// How many of the monomial's unknowns are outside the current set.
    missing: usize,
}

/// A search through the sets of unknowns for one with too few equations.
struct Search {
    /// For each unknown, the leading monomials that hold it.
    occurrences: Vec<Vec<usize>>,
    leading: Vec<Leading>,
    /// For each equation, its leading monomials within the current set.
    alive: Vec<usize>,
    /// For each unknown, a distinct equation that leads with a pure power of it.
    partner: Vec<Option<usize>>,
    steps: usize,
}

impl Search {
    /// Whether the current set, which has `surplus` more equations than unknowns, keeps enough
    /// equations however it is extended by unknowns from `first` on.
    fn holds_from(&mut self, first: usize, surplus: isize) -> bool {
        let n = self.alive.len();
        self.steps += n - first;
        if surplus < 0 || self.steps > MAX_STEPS {
            return false;
        }
        // An unknown whose partner is not counted yet brings its own equation along.
        let mut at_risk = 0;
        for unknown in (first..n).rev() {
            at_risk += isize::from(self.partner[unknown].is_none_or(|own| self.alive[own] > 0));
            if at_risk > surplus {
                let gained = self.add(unknown);
                if !self.holds_from(unknown + 1, surplus + gained - 1) {
                    return false;
                }
                self.remove(unknown);
            }
        }
        true
    }

    /// Puts `unknown` into the set, and counts the equations that this brings to life.
    fn add(&mut self, unknown: usize) -> isize {
        self.steps += self.occurrences[unknown].len();
        let mut gained = 0;
        for &index in &self.occurrences[unknown] {
            let monomial = &mut self.leading[index];
            monomial.missing -= 1;
            if monomial.missing == 0 {
                gained += isize::from(self.alive[monomial.equation] == 0);
                self.alive[monomial.equation] += 1;
            }
        }
        gained
    }

    fn remove(&mut self, unknown: usize) {
        for &index in &self.occurrences[unknown] {
            let monomial = &mut self.leading[index];
            self.alive[monomial.equation] -= usize::from(monomial.missing == 0);
            monomial.missing += 1;
        }
    }
}
