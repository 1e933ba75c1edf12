//! Jobs dealt on demand over MPI. Rank 0 deals from a second thread, and works as the others do.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, mpsc};
use std::thread;
use std::time::Duration;

use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::point_to_point::MatchedReceiveVec;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};
use mpi::{Rank, Threading};

use super::Message;
use crate::failure::{Failure, Result};

/// MPI's blocking calls spin, which would take a core from the solver; so the dealer polls.
const POLL: Duration = Duration::from_micros(250);
/// MPI counts in 32 bits.
const LARGEST_MESSAGE: usize = 1 << 30;

/// A job's number and its result.
type Done<T> = (usize, Result<T>);

pub struct World {
    universe: Mutex<Option<Universe>>,
    rank: Rank,
    size: Rank,
    /// The lowest rank that is known to have failed. Nothing is sent once there is one.
    failed: OnceLock<Rank>,
}

impl World {
    pub fn join() -> Self {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Serialized)
            .expect("MPI is initialised only here");
        let world = universe.world();
        if threading < Threading::Serialized {
            abort("this MPI library lacks MPI_THREAD_SERIALIZED");
        }
        // Unwinding would finalise MPI, which waits for ranks that are waiting for this one.
        let describe = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            describe(panic);
            std::process::abort();
        }));
        let (rank, size) = (world.rank(), world.size());
        Self { universe: Mutex::new(Some(universe)), rank, size, failed: OnceLock::new() }
    }

    pub fn size(&self) -> usize {
        self.size as usize
    }

    pub fn is_first(&self) -> bool {
        self.rank == 0
    }

    pub fn share(&self, mut bytes: Vec<u8>) -> Result<Vec<u8>> {
        self.proceed()?;
        let world = SimpleCommunicator::world();
        let mut length = bytes.len();
        world.process_at_rank(0).broadcast_into(&mut length);
        bytes.resize(length, 0);
        for part in bytes.chunks_mut(LARGEST_MESSAGE) {
            world.process_at_rank(0).broadcast_into(part);
        }
        Ok(bytes)
    }

    pub fn deal<T: Message>(
        &self,
        jobs: usize,
        work: impl Fn(usize) -> Result<T>,
        emit: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        self.proceed()?;
        if !self.is_first() {
            ask_for_jobs(jobs, work);
            return Ok(());
        }
        let next = &AtomicUsize::new(0);
        let (sender, own) = mpsc::channel();
        thread::scope(|scope| {
            let dealer = scope.spawn(move || self.hand_out(jobs, next, &own, emit));
            let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&job| job < jobs);
            // The dealer hangs up after a failure.
            let _ = std::iter::from_fn(take).try_for_each(|job| sender.send((job, work(job))));
            dealer.join().expect("a panic aborts")
        })
    }

    /// Answers each rank's result with its next job, until all are done or one has failed.
    fn hand_out<T: Message>(
        &self,
        jobs: usize,
        next: &AtomicUsize,
        own: &mpsc::Receiver<Done<T>>,
        mut emit: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let world = SimpleCommunicator::world();
        let (mut working, mut emitted, mut outcome) = (self.size - 1, 0, Ok(()));
        let mut waiting = BTreeMap::new();
        while working > 0 || (outcome.is_ok() && emitted < jobs) {
            if let Some((message, status)) = world.any_process().immediate_matched_probe() {
                let job = next.fetch_add(1, Ordering::Relaxed);
                let (bytes, _) = (message, status).matched_receive_vec::<u8>();
                world.process_at_rank(status.source_rank()).send(&job);
                working -= Rank::from(job >= jobs);
                match rmp_serde::from_slice::<Option<Done<T>>>(&bytes) {
                    Ok(done) => waiting.extend(done),
                    Err(error) => outcome = Err(Failure::run(format!("a rank's result: {error}"))),
                }
            } else {
                waiting.extend(own.recv_timeout(POLL).ok());
            }
            while let Some(result) = waiting.remove(&emitted).filter(|_| outcome.is_ok()) {
                outcome = result.and_then(&mut emit);
                emitted += 1;
            }
            if outcome.is_err() {
                next.store(jobs, Ordering::Relaxed);
            }
        }
        outcome
    }

    pub fn conclude(&self, failed: bool) -> bool {
        self.least(if failed { self.rank } else { self.size }) == self.rank
    }

    pub fn leave(&self) {
        drop(self.universe.lock().map(|mut universe| universe.take()));
    }

    /// Every exchange begins with this, and a rank that fails or finishes meets it with
    /// `conclude`; so none waits for ever.
    fn proceed(&self) -> Result<()> {
        match self.least(Rank::MAX) {
            Rank::MAX => Ok(()),
            rank if rank < self.size => Err(Failure::QUIET),
            _ => abort("the ranks are out of step; give them all one command and one input"),
        }
    }

    /// The least `state` of any rank: its number if it has failed, `size` if it has finished.
    fn least(&self, state: Rank) -> Rank {
        if let Some(&rank) = self.failed.get() {
            return rank;
        }
        let mut least = state;
        SimpleCommunicator::world().all_reduce_into(&state, &mut least, SystemOperation::min());
        if least < self.size { *self.failed.get_or_init(|| least) } else { least }
    }
}

impl std::fmt::Debug for World {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "rank {} of {}", self.rank, self.size)
    }
}

fn abort(cause: &str) -> ! {
    crate::console::report("error", cause);
    SimpleCommunicator::world().abort(1)
}

fn ask_for_jobs<T: Message>(jobs: usize, work: impl Fn(usize) -> Result<T>) {
    let world = SimpleCommunicator::world();
    let dealer = world.process_at_rank(0);
    let mut done: Option<Done<T>> = None;
    loop {
        dealer.send(&rmp_serde::to_vec_named(&done).expect("results are plain data")[..]);
        let (job, _) = dealer.receive::<usize>();
        if job >= jobs {
            return;
        }
        done = Some((job, work(job)));
    }
}
