//! How the command shares one solve among processes.

use std::fmt::Debug;
use std::sync::Arc;

use crate::{Options, Result};

/// The processes' means of exchange. Only for a solve whose batches come one after another, as
/// those of a single instance do.
pub trait Dealer: Debug + Send + Sync {
    /// How many processes there are.
    fn processes(&self) -> usize;

    /// Runs each of `0..jobs` on some process, and gives all the results, joined in order, to
    /// every process. `done` is told of each job as it comes in. Fails unless all processes have
    /// the same `digest`.
    fn deal(
        &self,
        digest: u64,
        jobs: usize,
        work: &dyn Fn(usize) -> Result<Vec<u8>>,
        done: &(dyn Fn(usize) + Sync),
    ) -> Result<Vec<u8>>;
}

impl Options {
    #[doc(hidden)]
    #[must_use]
    pub fn dealer(self, dealer: Arc<dyn Dealer>) -> Self {
        Self { dealer: Some(dealer), ..self }
    }
}
