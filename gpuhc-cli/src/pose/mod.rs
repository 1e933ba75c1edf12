//! `gpuhc pose`: robust poses from matches.

mod input;
mod report;

use std::path::PathBuf;

use gpuhc_vision::catalogue::{Estimation, problems};
use gpuhc_vision::{Lens, ModelFormat, Pose, Ransac};

use crate::console::json_line;
use crate::context::Context;
use crate::failure::{Failure, Result};
use report::Report;

/// Poses by RANSAC, from a file of matches or the 2D observations of a COLMAP or BAL model
#[derive(clap::Args)]
#[command(after_help = after_help())]
pub struct Args {
    /// A COLMAP model's folder, or a BAL file
    #[arg(required_unless_present = "matches", requires = "images")]
    model: Option<PathBuf>,
    /// The minimal problem that gives the hypotheses
    #[arg(long, value_name = "NAME")]
    problem: String,
    /// The model's images: COLMAP's ids or names, or BAL's indices from 0
    #[arg(long, value_name = "A,B[,C]", value_delimiter = ',')]
    images: Vec<String>,
    /// In place of a model: a match a row, with the problem's columns; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["model", "images"], requires = "camera")]
    matches: Option<PathBuf>,
    /// A camera as COLMAP writes it: once for all views, or for each view or camera of a rig
    #[arg(long, value_name = "MODEL WIDTH HEIGHT PARAMS", conflicts_with = "model", value_parser = input::lens)]
    camera: Vec<Lens>,
    /// For each camera of a rig, its pose in the rig
    #[arg(long, value_name = "QW QX QY QZ TX TY TZ", conflicts_with = "model")]
    #[arg(allow_hyphen_values = true, value_parser = input::mount)]
    mount: Vec<Pose>,
    /// The largest error of an inlier, in pixels
    #[arg(long, value_name = "PX", default_value_t = 3.0)]
    threshold: f64,
    /// The most samples to draw
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    max_samples: u32,
    /// Solve every sample in full, and none from anchors
    #[arg(long)]
    thorough: bool,
}

fn after_help() -> String {
    let usable = problems().iter().filter_map(|problem| Estimation::find(problem.name).ok());
    let line = |Estimation { name, views, columns, .. }| {
        let rest = if views == 1 { "X Y Z".into() } else { format!("in each of {views} views") };
        format!("  {name:<28}{} {rest}\n", columns.join(" "))
    };
    format!(
        "Problems, and the columns of a match:\n{}{AFTER_HELP}",
        String::from_iter(usable.map(line))
    )
}

const AFTER_HELP: &str = "
A pose is y = R x + t, from the first view (from the world, for one view) into each other one.
Cameras look down +z, but those of a BAL model down -z.

Examples:
  gpuhc pose examples/courtyard --problem relpose-5pt --images 1,2
  gpuhc pose --matches FILE --camera \"PINHOLE 1280 960 800 800 640 480\" --problem relpose-5pt";

pub fn run(args: &Args, context: &Context) -> Result<()> {
    let estimation = Estimation::find(&args.problem)?;
    let path = args.matches.as_ref().or(args.model.as_ref()).expect("clap requires one of them");
    context.check_inputs(&[path])?;
    let (data, format) = match args.matches {
        Some(_) => (input::from_rows(path, args, &estimation, context)?, None),
        None => input::from_model(path, &args.images, &estimation)
            .map(|(data, format)| (data, Some(format)))?,
    };

    let bar = context.progress("samples");
    let options =
        context.options(estimation.options()).progress(move |now| bar.set(now.done, now.total));
    let ransac = Ransac::new(args.threshold).max_samples(args.max_samples as usize);
    let found = estimation.run(&data, &ransac.anchors(!args.thorough).options(options))?;
    let matches = data.views[0].len() / estimation.columns.len();
    let Some(found) = found else {
        context.check_interrupt()?;
        return Err(Failure::run(format!(
            "no pose fits more of the {matches} matches than a sample has"
        )));
    };

    let focals: Vec<_> = data.lenses.iter().map(|lens| lens.intrinsics().focal.x).collect();
    if let [a, b, c] = focals[..]
        && found.solution.values.iter().any(|value| value.0 == "focal")
        && a.max(b).max(c) > 1.05 * a.min(b).min(c)
    {
        context.warn(format!(
            "the problem assumes one focal length, and the cameras have {a:.0}, {b:.0} and {c:.0}"
        ));
    }
    found
        .doubts(args.max_samples as usize, "--max-samples")
        .into_iter()
        .for_each(|doubt| context.warn(doubt));
    let mut report = Report::new(&found, matches, focals[0]);
    if format == Some(ModelFormat::Bal) {
        report.convert_to_bal(estimation.views == 1);
    }
    context.print(&if context.json() { json_line(&report) } else { report.text() })?;
    context.check_interrupt()
}
