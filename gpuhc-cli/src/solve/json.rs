//! The roots for a program to read. `docs/command.md` lists the keys.

use gpuhc_core::{PathCounts, Root, Solutions, StartKind};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::is_certified;
use crate::console::json_line;

/// [`Solutions`] as the library writes them, but with only the listed roots.
#[derive(Serialize)]
struct Report<'a> {
    variables: Vec<&'a str>,
    solutions: Vec<Box<RawValue>>,
    paths: PathCounts,
    complete: bool,
    positive_dimensional: bool,
    start_system: StartKind,
}

#[derive(Serialize)]
struct Listed<'a> {
    #[serde(flatten)]
    root: &'a Root<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    certified: Option<bool>,
}

pub fn render(solutions: &Solutions, roots: &[Root], certify: bool) -> String {
    // Residuals are costly, so the roots are written on all threads.
    let listed = |root| {
        let certified = certify.then(|| is_certified(root));
        to_raw_value(&Listed { root, certified }).expect("a root has only strings as keys")
    };
    json_line(&Report {
        variables: solutions.system().variables().collect(),
        solutions: roots.par_iter().map(listed).collect(),
        paths: solutions.paths(),
        complete: solutions.is_complete(),
        positive_dimensional: solutions.has_component(),
        start_system: solutions.start_kind(),
    })
}
