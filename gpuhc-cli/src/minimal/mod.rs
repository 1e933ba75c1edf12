//! `gpuhc minimal`: a problem of the catalogue on each line of a file.

mod print;

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use gpuhc_core::Wanted;
use gpuhc_vision::catalogue::{self, Entry, Width, problems};
use gpuhc_vision::{NumberRows, Reason};
use rayon::prelude::*;

use crate::console::input_name;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::windows::{self, PATHS_IN_BATCH};

/// Solve a vision problem of the catalogue on each line of a file
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// The problem; --list names them all
    #[arg(
        required_unless_present = "list",
        value_parser = PossibleValuesParser::new(problems().iter().map(|problem| problem.name)),
        hide_possible_values = true
    )]
    name: Option<String>,
    /// One instance a line; - is standard input
    #[arg(required_unless_present_any = ["list", "sample"])]
    file: Option<PathBuf>,
    /// List the problems and their columns
    #[arg(long, conflicts_with_all = ["file", "sample"])]
    list: bool,
    /// Print N random noise-free instances, to try the problem on
    #[arg(long, value_name = "N", conflicts_with = "file")]
    sample: Option<usize>,
    /// Follow the paths that look hopeless too: slower, and loses fewer solutions
    #[arg(long)]
    thorough: bool,
}

const EXAMPLE: &str = "\
Example:
  gpuhc minimal p3p --sample 5 | gpuhc minimal p3p - --json

Image points are in calibrated coordinates, (pixel - principal point) / focal length, unless the
columns say pixels. A pose maps the world, or the first view, into a view: y = R x + t.";

/// The instances that one thread prints at a time.
const LINES_IN_PIECE: usize = 256;

pub fn run(args: &Args, context: &Context) -> Result<()> {
    let problem = args.name.as_deref().and_then(catalogue::find);
    match (problem, &args.file, args.sample) {
        (Some(problem), Some(file), _) => solve(problem, file, args.thorough, context),
        (Some(problem), _, Some(count)) => {
            let mut scenes = problem.scenes(context.seed()).take(count);
            scenes.try_for_each(|scene| context.print(&print::row(&scene.row)))
        }
        _ => context
            .print(&print::list(problem.map_or(problems(), std::slice::from_ref), context.json())),
    }
}

fn solve(problem: &'static Entry, file: &Path, thorough: bool, context: &Context) -> Result<()> {
    let own = (problem.options)();
    let own = if thorough { own.wanted(Wanted::All) } else { own };
    let batch = PATHS_IN_BATCH.div_ceil((problem.start)()?.paths());
    let format = if context.json() { print::json } else { print::text };
    let (mut instances, mut doubtful) = (0, 0);
    context.check_inputs(&[file])?;
    let mut windows = windows::read(file, context, |rows: &mut NumberRows, numbers| {
        read_row(problem, rows, numbers)
    });
    while let Some(window) = windows.next(context)? {
        let options = context.options(own.clone());
        let rows = window.rows();
        let work = |range: std::ops::Range<usize>| {
            let first = instances + range.start;
            let answers = problem.solve(&rows[range], &options)?;
            // Half an answer would pass for a whole one.
            if answers.iter().any(|a| a.paths.cancelled > 0 || a.reason == Some(Reason::Cancelled))
            {
                return Err(Failure::interrupted());
            }
            let pieces = answers.par_chunks(LINES_IN_PIECE).enumerate();
            let pieces = pieces.map(|(k, answers)| format(first + k * LINES_IN_PIECE, answers));
            let failed = answers.iter().filter(|answer| answer.paths.failed > 0).count();
            Ok((pieces.collect::<Vec<String>>(), failed))
        };
        context.in_chunks((rows.len(), "instances"), batch, work, |(pieces, failed)| {
            doubtful += failed;
            pieces.iter().try_for_each(|piece| context.print(piece))
        })?;
        instances += rows.len();
    }
    if instances == 0 {
        let (file, Entry { name, width, .. }) = (input_name(file).display(), problem);
        return Err(Failure::input(format!("{file}: no instance; {name} takes {width} a line")));
    }
    if doubtful > 0 {
        context.warn(format!(
            "a path failed in {doubtful} of {instances} instances, which may each lack a solution"
        ));
    }
    Ok(())
}

fn read_row(
    problem: &Entry,
    rows: &mut NumberRows,
    numbers: &mut Vec<f64>,
) -> gpuhc_core::Result<bool> {
    let row = match problem.width {
        Width::Exactly(columns) => rows.next_row(columns)?,
        Width::Groups { .. } => rows.next_ragged_row()?,
    };
    let Some(row) = row else { return Ok(false) };
    let found = row.len();
    numbers.extend(row);
    match problem.width.allows(found) {
        true => Ok(true),
        false => Err(rows.error(format!("expected {}, found {found}", problem.width))),
    }
}
