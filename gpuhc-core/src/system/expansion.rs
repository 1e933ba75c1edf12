//! What the expansion of [`polysystem!`](crate::polysystem) refers to.

pub use std::borrow::Cow;
pub use std::vec::Vec;

pub use gpuhc_algebra as algebra;
pub use gpuhc_macros::expand_blocks;
use nalgebra::SMatrix;

use crate::Scalar;

/// A field's type, as a run of scalars. A matrix goes row by row.
pub trait Flatten<T> {
    /// Builds a value from the front of `scalars`, and moves past what it used.
    fn take(scalars: &mut &[T]) -> Self;

    /// Appends the scalars of `self`.
    fn append<U>(&self, scalars: &mut Vec<U>)
    where
        T: Into<U>;
}

impl<T: Scalar> Flatten<T> for T {
    fn take(scalars: &mut &[T]) -> Self {
        *scalars.split_off_first().expect("there is a scalar for each unknown")
    }

    fn append<U>(&self, scalars: &mut Vec<U>)
    where
        T: Into<U>,
    {
        scalars.push(Into::<U>::into(*self));
    }
}

impl<T: Scalar, const R: usize, const C: usize> Flatten<T> for SMatrix<T, R, C> {
    fn take(scalars: &mut &[T]) -> Self {
        let rows = <[[T; C]; R] as Flatten<T>>::take(scalars);
        Self::from_fn(|row, column| rows[row][column])
    }

    fn append<U>(&self, scalars: &mut Vec<U>)
    where
        T: Into<U>,
    {
        scalars.extend((0..R * C).map(|k| Into::<U>::into(self[(k / C, k % C)])));
    }
}

impl<T: Scalar, F: Flatten<T>, const N: usize> Flatten<T> for [F; N] {
    fn take(scalars: &mut &[T]) -> Self {
        std::array::from_fn(|_| F::take(scalars))
    }

    fn append<U>(&self, scalars: &mut Vec<U>)
    where
        T: Into<U>,
    {
        self.iter().for_each(|item| item.append(scalars));
    }
}
