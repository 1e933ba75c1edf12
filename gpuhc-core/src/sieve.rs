//! Which roots are wanted, by the positions of the unknowns.

use num_complex::Complex64;

use crate::{Error, Result, System, Wanted};

/// Rounding the parameters can move a real double root this far off the real line.
const NEARLY_REAL: f64 = 1e-6;

/// Paths can be dropped on the way, unless they may end real, with these unknowns positive.
#[derive(Clone, Debug)]
pub(crate) struct Sieve {
    pub positive: Vec<usize>,
}

impl Sieve {
    pub fn new(wanted: &Wanted, system: &System) -> Result<Option<Self>> {
        let names = match wanted {
            Wanted::All => return Ok(None),
            Wanted::Real => &[][..],
            Wanted::Positive(names) => names,
        };
        let mut positive = Vec::new();
        for name in names {
            let named = |variable: &str| {
                variable
                    .strip_prefix(name)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
            };
            let before = positive.len();
            positive.extend(system.variables().enumerate().filter(|v| named(v.1)).map(|v| v.0));
            if positive.len() == before {
                let all = system.variables().collect::<Vec<_>>().join(", ");
                return Err(Error::Invalid(format!("`{name}` is not one of the unknowns: {all}")));
            }
        }
        Ok(Some(Self { positive }))
    }

    pub fn keeps(&self, root: &[Complex64]) -> bool {
        root.iter().all(|x| x.im.abs() <= NEARLY_REAL * (1.0 + x.re.abs()))
            && self.positive.iter().all(|&j| root[j].re > 0.0)
    }
}
