//! Learns from solved examples which instances are alike, and which examples make good anchors.

use std::collections::BinaryHeap;

use nalgebra::{DMatrix, DVector};

use super::follow::{Anchored, is_near};
use super::table::Table;
use crate::path::Status;
use crate::run::Run;
use crate::start::Seed;
use crate::tuning::TUNING;
use crate::{Error, Options, Result, System, backend, parallel};

/// An anchor, and an example, by their places.
type Pair = (usize, usize);

pub(super) fn choose(
    system: &System,
    mut examples: Vec<Seed>,
    count: usize,
    options: Options,
) -> Result<Anchored> {
    let refuse = |need: &str| Err(Error::Invalid(format!("anchors need {need}")));
    if system.parameters().len() == 0 || system.variables().len() == 0 {
        return refuse("a system with unknowns and parameters");
    }
    if examples.is_empty() || count == 0 {
        return refuse("an example, and a count of 1 or more");
    }
    system.derive_roots(&mut examples)?;
    if let Some(k) = examples.iter().position(|e| e.p.iter().chain(&e.x).any(|z| z.im != 0.0)) {
        return refuse(&format!("real examples, and example {k} is not"));
    }
    let column =
        |example: &Seed| DVector::from_iterator(example.p.len(), example.p.iter().map(|p| p.re));
    let params: Vec<_> = examples.iter().map(column).collect();
    let centre = params.iter().sum::<DVector<f64>>() / params.len() as f64;
    let table = |anchors, matrix: &DMatrix<f64>| {
        Table::new(anchors, centre.as_slice().into(), matrix.transpose().as_slice().into())
    };
    let size = count.saturating_mul(TUNING.anchor_pool).min(examples.len());
    let pool: Vec<_> = (0..size).map(|k| examples[k * examples.len() / size].clone()).collect();
    let whitening = whitening(params.iter().map(|p| p - &centre), centre.len());
    if !whitening.iter().all(|entry| entry.is_finite()) {
        return refuse("parameters of moderate size");
    }
    let anchored = Anchored::new(system, table(pool.clone(), &whitening), options.clone())?;
    let run = Run::new(&options, None);

    let chosen = backend::on_threads(&options, || {
        // Pairs taken blindly show which differences a path bears.
        let stride = |k: usize| (k.wrapping_mul(2_654_435_761) % size, k % examples.len());
        let blind: Vec<_> = (0..TUNING.anchor_trials * examples.len() / 4).map(stride).collect();
        let borne = reached(&anchored, &examples, blind, &run)?;
        let differences = borne.iter().map(|&(a, e)| &whitening * (column(&pool[a]) - &params[e]));
        let matrix = emphasis(differences, centre.len()) * &whitening;

        let (candidates, trials) = (table(pool.clone(), &matrix), TUNING.anchor_trials);
        let nearest = parallel::map(examples.chunks(1024), |examples| {
            candidates.nearest(examples.iter().map(|example| &example.p[..]), trials, options.simd)
        });
        let nearest = nearest.into_iter().flatten().enumerate();
        let near = nearest.flat_map(|(e, anchors)| anchors.into_iter().map(move |a| (a, e)));
        let covered = reached(&anchored, &examples, near.collect(), &run)?;
        let chosen = cover(&covered, size, examples.len(), count);
        Ok(table(chosen.into_iter().map(|a| pool[a].clone()).collect(), &matrix))
    })?;
    Anchored::new(system, chosen, options)
}

/// The pairs whose anchor leads to the example's own root.
fn reached(
    anchored: &Anchored,
    examples: &[Seed],
    pairs: Vec<Pair>,
    run: &Run,
) -> Result<Vec<Pair>> {
    run.expect(pairs.len());
    let share = |pairs: &[Pair]| -> Result<Vec<Pair>> {
        let ends = pairs.iter().map(|&(a, e)| (&anchored.table.anchors[a], &examples[e].p[..]));
        let paths = anchored.follow(ends, run)?.1.into_iter().zip(pairs);
        let right = paths.filter(|(path, pair)| {
            path.status == Status::Landed && is_near(path, examples[pair.1].x.iter().copied())
        });
        Ok(right.map(|(_, &pair)| pair).collect())
    };
    let reached = parallel::try_map(pairs.chunks(1024), share)?.concat();
    run.check_cancelled().map(|()| reached)
}

/// The second moments of `vectors`, as if one more had the unit matrix times `prior` for its own.
fn moments(vectors: impl Iterator<Item = DVector<f64>>, size: usize, prior: f64) -> DMatrix<f64> {
    let (mut sum, mut count) = (DMatrix::identity(size, size) * prior, 1.0);
    for vector in vectors {
        sum.ger(1.0, &vector, &vector, 1.0);
        count += 1.0;
    }
    sum / count
}

/// The map after which `vectors` have a spread of 1 in every direction in which they have any.
fn whitening(vectors: impl Iterator<Item = DVector<f64>>, size: usize) -> DMatrix<f64> {
    let moments = moments(vectors, size, 0.0);
    let units =
        moments.diagonal().map(|square| if square > 0.0 { square.sqrt().recip() } else { 0.0 });
    let units = DMatrix::from_diagonal(&units);
    along_axes(&units * moments * &units, |square| (square + 1e-4).sqrt().recip()) * units
}

/// Weighs each direction by how much smaller the borne `differences` are in it than all differences,
/// whose squares are 2 after whitening.
fn emphasis(differences: impl Iterator<Item = DVector<f64>>, size: usize) -> DMatrix<f64> {
    along_axes(moments(differences, size, 2.0), |square| (square.recip() - 0.5).max(0.02).sqrt())
}

/// The principal axes of `moments` as rows, each times the `weight` of its eigenvalue.
fn along_axes(moments: DMatrix<f64>, weight: impl Fn(f64) -> f64) -> DMatrix<f64> {
    let (size, axes) = (moments.nrows(), moments.try_symmetric_eigen(1e-12, 10_000));
    axes.map_or(DMatrix::from_element(size, size, f64::NAN), |axes| {
        DMatrix::from_diagonal(&axes.eigenvalues.map(weight)) * axes.eigenvectors.transpose()
    })
}

/// Greedily, `count` anchors that reach the most examples. Reaching one again is worth less each
/// time.
fn cover(reached: &[Pair], anchors: usize, examples: usize, count: usize) -> Vec<usize> {
    let (mut own, mut worth) = (vec![Vec::new(); anchors], vec![1_u64 << 24; examples]);
    reached.iter().for_each(|&(a, e)| own[a].push(e));
    let mut bounds: BinaryHeap<_> = (0..anchors).map(|a| (u64::MAX, a)).collect();
    let mut chosen = Vec::new();
    while let Some((_, a)) = bounds.pop().filter(|_| chosen.len() < count) {
        let gain = own[a].iter().map(|&e| worth[e]).sum();
        if bounds.peek().is_some_and(|next| next.0 > gain) {
            bounds.push((gain, a));
        } else {
            own[a].iter().for_each(|&e| worth[e] /= 3);
            chosen.push(a);
        }
    }
    chosen
}
