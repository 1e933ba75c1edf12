//! The roots for a person to read: a row for each unknown of each root, then a summary.

use gpuhc_core::{Root, Solutions, StartKind};
use rayon::prelude::*;

use super::is_certified;

pub fn render(solutions: &Solutions, roots: &[Root], certify: bool) -> String {
    let header = ["root", "kind", "residual", "unknown", " real part", " imaginary part"];
    let mut rows = vec![header.map(String::from)];
    let residuals: Vec<_> = roots.par_iter().map(Root::residual).collect();
    for ((number, root), residual) in (1..).zip(roots).zip(residuals) {
        let residual = format!("{residual:.0e}").replace("0e0", "0");
        let mut about = [format!("{number}"), kind(root), residual];
        for (name, x) in solutions.system().variables().zip(root.x()) {
            let [number, kind, residual] = std::mem::take(&mut about);
            let imaginary = if root.is_real() { String::new() } else { signed(x.im) };
            rows.push([number, kind, residual, name.into(), signed(x.re), imaginary]);
        }
    }
    let table = if roots.is_empty() { String::new() } else { align(&rows) + "\n" };
    table + &summary(solutions, certify)
}

fn kind(root: &Root) -> String {
    let field = if root.is_real() { "real" } else { "complex" };
    if root.is_singular() {
        format!("{field}, multiplicity {}", root.multiplicity())
    } else if is_certified(root) {
        let decided = root.certificate().is_some_and(|proof| proof.real == Some(root.is_real()));
        format!("{field}{}, certified", if decided { "" } else { " (unproved)" })
    } else {
        field.into()
    }
}

/// The shortest decimal that reads back as `x`, with a blank where it has no sign.
fn signed(x: f64) -> String {
    let (sign, x) = (if x < 0.0 { '-' } else { ' ' }, x.abs());
    if x == 0.0 || (1e-4..1e15).contains(&x) {
        format!("{sign}{x}")
    } else {
        format!("{sign}{x:e}")
    }
}

fn align<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let pad = |(cell, width): (&String, usize)| {
            cell.clone() + &" ".repeat(width + 2 - cell.chars().count())
        };
        row.iter().zip(widths).map(pad).collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn summary(solutions: &Solutions, certify: bool) -> String {
    let count = |test: fn(&Root) -> bool| solutions.iter().filter(test).count();
    let (real, singular) = (count(|root| root.is_real()), count(|root| root.is_singular()));
    let mut text = format!("isolated roots: {} ({real} real, {singular} singular", solutions.len());
    if certify {
        text += &format!(", {} certified", count(is_certified));
    }
    text += if solutions.is_complete() { ")\n" } else { "), INCOMPLETE\n" };

    let paths = solutions.paths();
    let ends = [
        (paths.regular, "regular"),
        (paths.singular, "singular"),
        (paths.on_component, "on a curve or surface"),
        (paths.at_infinity, "at infinity"),
        (paths.extraneous, "extraneous"),
        (paths.cancelled, "interrupted"),
    ];
    let ends = ends.iter().filter(|end| end.0 > 0).map(|(count, end)| format!("{count} {end}, "));
    let (ends, start) = (ends.collect::<String>(), start_name(solutions.start_kind()));
    text + &format!("paths: {} {start} ({ends}{} failed)\n", paths.tracked, paths.failed)
}

fn start_name(kind: StartKind) -> &'static str {
    match kind {
        StartKind::TotalDegree => "total-degree",
        StartKind::Polyhedral => "polyhedral",
        _ => "monodromy",
    }
}
