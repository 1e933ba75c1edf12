//! The rows of the input, a few megabytes at a time.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::{iter, thread};

use gpuhc_vision::NumberRows;
use gpuhc_vision::catalogue::{Entry, Width};

use crate::context::Context;
use crate::failure::Result;

const NUMBERS_IN_WINDOW: usize = 1 << 20;

/// Consecutive rows, each after its length.
pub struct Window(Vec<f64>);

impl Window {
    pub fn rows(&self) -> Vec<&[f64]> {
        let mut rest = &self.0[..];
        let next = || {
            let (&length, tail) = rest.split_first()?;
            let row;
            (row, rest) = tail.split_at(length as usize);
            Some(row)
        };
        iter::from_fn(next).collect()
    }
}

/// The windows of a file, which only the first rank reads.
pub struct Windows(Box<dyn Iterator<Item = Result<Window>>>);

impl Windows {
    /// The next window, on every rank.
    pub fn next(&mut self, context: &Context) -> Result<Option<Window>> {
        let own = self.0.next().transpose()?.map_or(Vec::new(), |window| window.0);
        let numbers = context.share_numbers(own)?;
        Ok((!numbers.is_empty()).then_some(Window(numbers)))
    }
}

/// Given a second thread, it parses the next window while the caller solves this one.
pub fn read(problem: &'static Entry, path: &Path, context: &Context) -> Windows {
    let path = path.to_owned();
    if !context.is_first() {
        return Windows(Box::new(iter::empty()));
    }
    if rayon::current_num_threads() == 1 {
        return Windows(Box::new(parse(problem, path)));
    }
    let (sender, receiver) = mpsc::sync_channel(0);
    thread::spawn(move || parse(problem, path).try_for_each(|window| sender.send(window)).is_ok());
    Windows(Box::new(receiver.into_iter()))
}

/// It ends after an error.
fn parse(problem: &'static Entry, path: PathBuf) -> impl Iterator<Item = Result<Window>> {
    let mut rows = Some(NumberRows::open(path));
    iter::from_fn(move || {
        let window = rows.take()?.and_then(|mut open| {
            let window = fill(problem, &mut open)?;
            rows = (window.0.len() >= NUMBERS_IN_WINDOW).then_some(Ok(open));
            Ok(window)
        });
        Some(window.map_err(Into::into))
    })
}

fn fill(problem: &Entry, rows: &mut NumberRows) -> gpuhc_core::Result<Window> {
    let mut numbers = Vec::new();
    while numbers.len() < NUMBERS_IN_WINDOW {
        let row = match problem.width {
            Width::Exactly(columns) => rows.next_row(columns)?,
            Width::Groups { .. } => rows.next_ragged_row()?,
        };
        let Some(row) = row else { break };
        let found = row.len();
        if !problem.width.allows(found) {
            return Err(rows.error(format!("expected {}, found {found}", problem.width)));
        }
        numbers.push(found as f64);
        numbers.extend(row);
    }
    Ok(Window(numbers))
}
