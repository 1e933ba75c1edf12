//! `gpuhc solve`: the roots of a system in a text file.

mod json;
mod plot;
mod table;

use std::path::{Path, PathBuf};

use gpuhc_core::format::{self, MAX_START_BYTES, MAX_TEXT_BYTES};
use gpuhc_core::{Error, Options, Root, Solutions, Solver, StartKind, StartSystem, System};

use crate::console::input_name;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::outputs;

/// All isolated roots of a system in a text file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Plain equations, PHCpack's format or a Bertini input file; - is standard input
    file: PathBuf,
    /// List only the real roots
    #[arg(long)]
    real: bool,
    /// Prove each regular root with interval arithmetic
    #[arg(long)]
    certify: bool,
    /// The kind of start system
    #[arg(long, value_enum, value_name = "KIND", default_value = "auto")]
    start_system: Start,
    /// Refuse a system that needs more paths
    #[arg(long, value_name = "N", default_value_t = Options::default().max_paths)]
    max_paths: usize,
    /// Store the start system, for --load-start
    #[arg(long, value_name = "FILE")]
    save_start: Option<PathBuf>,
    /// Use a start system that was stored for the same equations
    #[arg(long, value_name = "FILE", conflicts_with = "start_system")]
    load_start: Option<PathBuf>,
    /// Write the system and its roots in PHCpack's format; - prints them in place of the table
    #[arg(long, value_name = "FILE")]
    phc: Option<PathBuf>,
    /// Draw the roots, in one complex plane for each unknown
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

const EXAMPLES: &str = "\
Examples:
  echo 'x^2 + y^2 = 25; x*y = 12' | gpuhc solve -
  gpuhc solve examples/cyclic5.txt --real --certify
  gpuhc solve examples/cyclic5.txt --json --plot roots.svg";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Start {
    Auto,
    TotalDegree,
    Polyhedral,
}

pub fn run(args: &Args, context: &Context) -> Result<()> {
    if context.is_first() {
        args.check_outputs(context)?;
    }
    let text = context.read_input(&args.file, MAX_TEXT_BYTES)?;
    let system =
        System::from_bytes(&text).map_err(|error| error.in_file(input_name(&args.file)))?;
    system.warnings().for_each(|warning| context.warn(warning));

    let solutions = solve(&system, args, context)?;
    if context.is_first() {
        present(&solutions, args, context)?;
    }
    match context.check_interrupt() {
        Err(_) if solutions.is_complete() => {
            Err(Failure::run("interrupted, after every path had ended"))
        }
        outcome => outcome,
    }
}

fn solve(system: &System, args: &Args, context: &Context) -> Result<Solutions> {
    let stored = args.load_start.as_deref().map(|path| -> Result<_> {
        Ok((input_name(path), context.read_input(path, MAX_START_BYTES)?))
    });
    let stored = stored.transpose()?;
    let kind = match args.start_system {
        Start::Auto => StartKind::Auto,
        Start::TotalDegree => StartKind::TotalDegree,
        Start::Polyhedral => StartKind::Polyhedral,
    };
    let bar = context.progress("paths");
    let options = Options::new().start(kind).max_paths(args.max_paths).certify(args.certify);
    let options = options.progress(move |progress| bar.set(progress.done, progress.total));
    let options = context.shared_options(options);
    let solver: Solver = match stored {
        None => system.solver(options)?,
        Some((path, bytes)) => StartSystem::from_bytes(&bytes)
            .and_then(|start| system.solver_from_start(start, options))
            .map_err(|error: Error| error.in_file(path))?,
    };
    if let Some(path) = args.save_start.as_ref().filter(|_| context.is_first()) {
        solver.start_system().save(path)?;
    }
    Ok(solver.solve(&[0.0; 0])?)
}

/// Prints and writes all that was asked for, even if some of it fails: the roots were costly.
fn present(solutions: &Solutions, args: &Args, context: &Context) -> Result<()> {
    let roots: Vec<_> = solutions.iter().filter(|root| root.is_real() || !args.real).collect();
    let phc = || format::phcpack_solutions(solutions, &roots);
    let printed = context.print(&match args.phc_file() {
        None if args.phc.is_some() => phc(),
        _ if context.json() => json::render(solutions, &roots, args.certify),
        _ => table::render(solutions, &roots, args.certify),
    });
    warn(solutions, args, context);
    let write = |path, text: String| Ok(format::write_atomically(path, text.as_bytes())?);
    let listed = args.phc_file().map_or(Ok(()), |path| write(path, phc()));
    let drawn =
        args.plot.as_deref().map_or(Ok(()), |path| write(path, plot::render(solutions, &roots)?));
    listed.and(drawn).and(printed)
}

fn warn(solutions: &Solutions, args: &Args, context: &Context) {
    let paths = solutions.paths();
    if paths.failed > 0 {
        context.warn(format_args!(
            "{} of {} paths failed, so roots may be missing; another --seed may find them",
            paths.failed, paths.tracked
        ));
    } else if !solutions.is_complete() && paths.cancelled == 0 {
        context.warn("the start system may lack roots, so the result may be incomplete");
    }
    if solutions.has_component() {
        context.warn(
            "the system has a positive-dimensional component, a curve or surface of solutions; \
             only the isolated roots are listed",
        );
    }
    let unproved = solutions.iter().filter(|root| !is_certified(root)).count();
    if args.certify && unproved > 0 {
        context.warn(format_args!(
            "{unproved} of {} roots are not certified; the proof needs a regular root, and as \
             many equations as unknowns",
            solutions.len()
        ));
    }
}

impl Args {
    fn phc_file(&self) -> Option<&Path> {
        self.phc.as_deref().filter(|&path| path != Path::new("-"))
    }

    fn check_outputs(&self, context: &Context) -> Result<()> {
        if context.json() && self.phc.is_some() && self.phc_file().is_none() {
            return Err(Failure::input("--json and `--phc -` cannot both have standard output"));
        }
        let is_svg =
            |path: &Path| path.extension().is_none_or(|end| end.eq_ignore_ascii_case("svg"));
        if !self.plot.as_deref().is_none_or(is_svg) {
            return Err(Failure::input("--plot writes SVG: give it a name that ends in .svg"));
        }
        let files = [self.save_start.as_deref(), self.phc_file(), self.plot.as_deref()];
        outputs::check(&self.file, files.into_iter().flatten())
    }
}

/// Proven to be a root, and to differ from the others.
fn is_certified(root: &Root) -> bool {
    root.certificate().is_some_and(|proof| proof.distinct)
}
