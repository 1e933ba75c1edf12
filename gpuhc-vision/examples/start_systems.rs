//! Finds the catalogue's start systems and anchors afresh, and writes them into `start/`.
//!
//! `cargo run --release -p gpuhc-vision --example start_systems -- [NAME...]`

use std::error::Error;
use std::path::Path;

use gpuhc_core::Options;
use gpuhc_core::format::write_atomically;
use gpuhc_vision::catalogue;

fn main() -> Result<(), Box<dyn Error>> {
    let named = std::env::args().skip(1).map(|name| {
        catalogue::find(&name).ok_or_else(|| format!("the catalogue has no problem `{name}`"))
    });
    let mut problems = named.collect::<Result<Vec<_>, _>>()?;
    if problems.is_empty() {
        problems.extend(catalogue::problems());
    }
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("start");
    for problem in problems {
        let start = (problem.find_start)(&Options::new())?;
        start.save(folder.join(problem.name).with_extension("start"))?;
        println!("{}: {} roots, {} paths", problem.name, start.len(), start.paths());
        if let Some(anchors) =
            catalogue::find_anchors(problem.name, catalogue::ANCHORS, &Options::new())?
        {
            write_atomically(&folder.join(problem.name).with_extension("anchors"), &anchors)?;
        }
    }
    Ok(())
}
