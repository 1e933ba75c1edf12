//! The rows of the input, a few megabytes at a time.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::{iter, thread};

use gpuhc_vision::NumberRows;

use crate::context::Context;
use crate::failure::Result;

const NUMBERS_IN_WINDOW: usize = 1 << 20;
/// A batch has about this many paths: enough to fill the lanes, in little memory; or to keep a GPU
/// busy with one part while the host sees to another.
pub const PATHS_IN_BATCH: usize = if cfg!(feature = "cuda") { 1 << 18 } else { 1 << 15 };

/// Appends the numbers of the next row, and gives whether there was one.
pub trait Row:
    FnMut(&mut NumberRows, &mut Vec<f64>) -> gpuhc_core::Result<bool> + Send + 'static
{
}

impl<F: FnMut(&mut NumberRows, &mut Vec<f64>) -> gpuhc_core::Result<bool> + Send + 'static> Row
    for F
{
}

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
pub fn read(path: &Path, context: &Context, row: impl Row) -> Windows {
    let path = path.to_owned();
    if !context.is_first() {
        return Windows(Box::new(iter::empty()));
    }
    if rayon::current_num_threads() == 1 {
        return Windows(Box::new(parse(path, row)));
    }
    let (sender, receiver) = mpsc::sync_channel(0);
    thread::spawn(move || parse(path, row).try_for_each(|window| sender.send(window)).is_ok());
    Windows(Box::new(receiver.into_iter()))
}

/// It ends after an error.
fn parse(path: PathBuf, mut row: impl Row) -> impl Iterator<Item = Result<Window>> {
    let mut rows = Some(NumberRows::open(path));
    iter::from_fn(move || {
        let window = rows.take()?.and_then(|mut open| {
            let window = fill(&mut open, &mut row)?;
            rows = (window.0.len() >= NUMBERS_IN_WINDOW).then_some(Ok(open));
            Ok(window)
        });
        Some(window.map_err(Into::into))
    })
}

fn fill(rows: &mut NumberRows, row: &mut impl Row) -> gpuhc_core::Result<Window> {
    let mut numbers = Vec::new();
    while numbers.len() < NUMBERS_IN_WINDOW {
        let start = numbers.len();
        numbers.push(0.0);
        if !row(rows, &mut numbers)? {
            numbers.pop();
            break;
        }
        numbers[start] = (numbers.len() - start - 1) as f64;
    }
    Ok(Window(numbers))
}
