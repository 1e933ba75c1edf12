//! The solver without its types, so that it is compiled once and not for every block.

use std::sync::{Arc, OnceLock};

use num_complex::Complex64;

use crate::backend::{self, BackendChoice};
use crate::direct::Instance;
use crate::family::{Family, family_of};
use crate::follow::Census;
use crate::run::Run;
use crate::sieve::Sieve;
use crate::solutions::Findings;
use crate::start::{Generic, Seed, fingerprint};
use crate::{Error, Options, Result, StartKind, StartSystem, System};

#[derive(Clone)]
pub(super) struct Engine {
    pub system: Arc<System>,
    pub options: Options,
    start: Arc<Start>,
    sieve: Option<Sieve>,
}

#[allow(clippy::large_enum_variant, reason = "there is one per solver")]
enum Start {
    /// The system has no parameters. The stored form is made only if it is asked for.
    Single {
        instance: Instance,
        start: Generic,
        stored: OnceLock<StartSystem>,
    },
    Family(Family),
    /// The system has no parameters and is too large for the first, so it is one of a family.
    Member {
        family: Family,
        stored: StartSystem,
    },
}

impl Engine {
    pub fn find(system: &System, options: Options) -> Result<Self> {
        Self::build(system, options, |system, run| {
            if system.parameters().len() > 0 {
                return Family::find(system, run).map(Start::Family);
            }
            let instance = Instance::new(system, &[])?;
            match Generic::new(&instance.squared(), run.options.max_paths, run) {
                Ok(start) => Ok(Start::Single { instance, start, stored: OnceLock::new() }),
                Err(Error::Limit(cause)) if run.options.start == StartKind::Auto => {
                    Start::member(system, run).map_err(|error| match error {
                        Error::Limit(_) => Error::Limit(cause),
                        Error::Start(_) => Error::Limit(format!(
                            "{cause}. Monodromy did not end either; `--effort` or \
                             `Options::effort` lets it go on"
                        )),
                        other => other,
                    })
                }
                Err(error) => Err(error),
            }
        })
    }

    pub fn grow(system: &System, mut seeds: Vec<Seed>, options: Options) -> Result<Self> {
        if system.parameters().len() == 0 {
            return Err(Error::Invalid("monodromy needs a system with parameters".into()));
        }
        if seeds.is_empty() {
            return Err(Error::Start("no root was given to begin from".into()));
        }
        system.derive_roots(&mut seeds)?;
        Self::build(system, options, |system, run| {
            Family::from_seeds(system, &seeds, run).map(Start::Family)
        })
    }

    pub fn restore(system: &System, start: StartSystem, options: Options) -> Result<Self> {
        let refuse = |cause| Error::Invalid(format!("the start system {cause}: make it again"));
        let tables = system.valid_tables()?;
        if start.fingerprint != fingerprint(tables) || start.unknowns != tables.shape.unknowns {
            return Err(refuse("was made for another system, or for this one before it changed"));
        }
        Self::build(system, options, |system, run| {
            let restored = if tables.shape.params > 0 {
                Family::restore(system, start, run)?.map(Start::Family)
            } else if start.kind == StartKind::Monodromy {
                let family = Family::restore(&Arc::new(family_of(system)?), start.clone(), run)?;
                family.map(|family| Start::of_member(family, start))
            } else {
                let instance = Instance::new(system, &[])?;
                let generic = Generic::restore(&instance.squared(), &start, run)?;
                generic.map(|generic| Start::Single {
                    instance,
                    start: generic,
                    stored: start.into(),
                })
            };
            restored.ok_or_else(|| refuse("is damaged, and its roots do not fit"))
        })
    }

    pub fn centred_on(&self, typical: &mut [Vec<Complex64>]) -> Result<Self> {
        let (Start::Family(family), [_, ..]) = (&*self.start, &*typical) else {
            return Err(Error::Invalid("centring needs instances with parameters".into()));
        };
        self.system.derive_instances(typical)?;
        Self::build(&self.system, self.options.clone(), |_, run| {
            family.centred_on(typical, run).map(Start::Family)
        })
    }

    fn build(
        system: &System,
        options: Options,
        start: impl FnOnce(&Arc<System>, &Run) -> Result<Start> + Send,
    ) -> Result<Self> {
        backend::check(&options, system.valid_tables()?.shape.unknowns)?;
        if options.start == StartKind::Anchors {
            return Err(Error::Invalid("anchors are no start system for a solver".into()));
        }
        if system.variables().len() == 0 {
            return Err(Error::Invalid("the system has no unknowns".into()));
        }
        let (sieve, system) = (Sieve::new(&options.wanted, system)?, Arc::new(system.clone()));
        let start = backend::on_threads(&options, || start(&system, &Run::for_start(&options)));
        let start = start.map_err(|mut error| {
            if let Error::Underdetermined { equations, unknowns } = &mut error {
                *equations -= system.reciprocals();
                *unknowns -= system.reciprocals();
            }
            error
        })?;
        Ok(Self { system, options, start: Arc::new(start), sieve })
    }

    pub fn reconfigured(&self, options: Options) -> Result<Self> {
        backend::check(&options, self.system.tables().shape.unknowns)?;
        let sieve = Sieve::new(&options.wanted, &self.system)?;
        Ok(Self { options, sieve, system: self.system.clone(), start: self.start.clone() })
    }

    pub fn start_system(&self) -> &StartSystem {
        match &*self.start {
            Start::Single { start, stored, .. } => {
                stored.get_or_init(|| start.store(fingerprint(self.system.tables())))
            }
            Start::Family(family) => &family.start,
            Start::Member { stored, .. } => stored,
        }
    }

    pub fn backend_for(&self, instances: usize) -> BackendChoice {
        let choice = |tracker: &_, paths| BackendChoice::new(&self.options, tracker, paths);
        match &*self.start {
            Start::Single { instance, start, .. } => {
                choice(&instance.tracker(start, &self.options), start.paths())
            }
            Start::Family(family) => {
                choice(family.tracker.smallest(), family.start.paths().saturating_mul(instances))
            }
            Start::Member { family, stored } => choice(&family.tracker, stored.len()),
        }
    }

    /// It appends the functions of the parameters to each instance.
    pub fn solve(&self, instances: &mut [Vec<Complex64>]) -> Result<Vec<Findings>> {
        self.system.derive_instances(instances)?;
        let run = Run::new(&self.options, self.sieve.clone());
        backend::on_threads(&self.options, || match &*self.start {
            Start::Single { instance, start, .. } => {
                Ok(vec![instance.solve(start, &run)?; instances.len()])
            }
            Start::Family(family) => family.solve(instances, &run),
            Start::Member { family, stored } => {
                let params = vec![Complex64::ZERO; stored.params.len()];
                Ok(vec![
                    family.solve_carefully(&params, &mut Census::new(false), &run)?;
                    instances.len()
                ])
            }
        })
    }
}

impl Start {
    fn member(system: &System, run: &Run) -> Result<Self> {
        let family = Arc::new(family_of(system)?);
        if family.parameters().len() == 0 {
            return Err(Error::Limit("the equations have nothing to vary".into()));
        }
        let family = Family::find(
            &family,
            &Run::new(&run.options.clone().start(StartKind::Monodromy), None),
        )?;
        // Every root is tracked, and not one of each orbit.
        if family.start.len() > run.options.max_paths {
            return Err(Error::Limit("the family has too many roots".into()));
        }
        let stored =
            StartSystem { fingerprint: fingerprint(system.tables()), ..family.start.clone() };
        Ok(Self::of_member(family, stored))
    }

    /// The family has one component, so the trace test has covered it.
    fn of_member(mut family: Family, stored: StartSystem) -> Self {
        family.start.exhaustive |= family.start.traced;
        Self::Member { family, stored }
    }
}
