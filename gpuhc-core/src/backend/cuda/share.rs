//! Cuts a batch into launches, and shares them among the streams of every GPU. All callers draw on
//! the same streams, which bounds the memory in use however many threads are solving.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, OnceLock, PoisonError};

use super::device::{Gpu, gpus, lock};
use super::driver::Outcome;
use super::queue::Queue;
use crate::Result;

/// While the last paths of one stream trail in, or its thread packs, the other fills the device.
const STREAMS_PER_GPU: usize = 2;
const LAUNCH_BYTES: usize = 64 << 20;

/// A way to do independent items on a GPU.
pub(super) trait Work<T>: Sync {
    /// The most items that one launch takes on each multiprocessor.
    fn capacity(&self) -> usize;

    /// The device memory that a launch of these items needs.
    fn bytes(&self, items: &[T]) -> usize;

    /// An error leaves each item either done or as it was.
    fn launch(&self, queue: &mut Queue, items: &mut [T]) -> Outcome<()>;

    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Does every item, unless cancelled.
pub(super) fn share<T: Send>(work: &impl Work<T>, items: &mut [T]) -> Result<()> {
    let gpus = gpus()?;
    let (pool, count) = (Pool::of(gpus), items.len());
    let size = |gpu: &Gpu| (gpu.multiprocessors * work.capacity()).min(count.div_ceil(gpus.len()));
    let rest = Mutex::new(items);
    let worker = || -> Result<()> {
        while !lock(&rest).is_empty() && !work.is_cancelled() {
            let launch = |queue: &mut Queue| {
                // Half is left for other programs, and for buffers that once had to be larger.
                let room = LAUNCH_BYTES.min(queue.free_bytes / (2 * STREAMS_PER_GPU));
                let items = claim(work, &mut lock(&rest), size(queue.gpu), room);
                if items.is_empty() { Ok(()) } else { work.launch(queue, items) }
            };
            pool.with_queue(launch).inspect_err(|_| *lock(&rest) = &mut [])?;
        }
        Ok(())
    };
    let launches = count.div_ceil(gpus.iter().map(size).min().unwrap_or(1).max(1));
    std::thread::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, worker).ok();
        let others: Vec<_> =
            (1..launches.min(gpus.len() * STREAMS_PER_GPU)).map_while(spawn).collect();
        others.into_iter().fold(worker(), |done, other| {
            done.and(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    })
}

/// Takes up to `size` items from `rest`: as many as fit in `room`, or else one.
fn claim<'a, T>(
    work: &impl Work<T>,
    rest: &mut &'a mut [T],
    size: usize,
    room: usize,
) -> &'a mut [T] {
    let mut count = size.min(rest.len());
    while count > 1 && work.bytes(&rest[..count]) > room {
        count -= count / 2;
    }
    rest.split_off_mut(..count).unwrap_or_default()
}

/// A place for a queue, which is made when it is first needed.
type Seat = (&'static Gpu, Option<Queue>);

/// The streams that are not in use, the GPUs taking turns.
struct Pool {
    idle: Mutex<VecDeque<Seat>>,
    returned: Condvar,
}

impl Pool {
    fn of(gpus: &'static [Gpu]) -> &'static Self {
        static POOL: OnceLock<Pool> = OnceLock::new();
        POOL.get_or_init(|| {
            let seats = (0..STREAMS_PER_GPU).flat_map(|_| gpus).map(|gpu| (gpu, None));
            Self { idle: Mutex::new(seats.collect()), returned: Condvar::new() }
        })
    }

    /// Waits for a stream. After an error or a panic its buffers are freed, and its seat is kept.
    fn with_queue<T>(&self, task: impl FnOnce(&mut Queue) -> Outcome<T>) -> Result<T> {
        struct Lease<'a>(&'a Pool, Seat);
        impl Drop for Lease<'_> {
            fn drop(&mut self) {
                lock(&self.0.idle).push_back((self.1.0, self.1.1.take()));
                self.0.returned.notify_one();
            }
        }
        let mut idle = lock(&self.idle);
        let (gpu, queue) = loop {
            match idle.pop_front() {
                Some(seat) => break seat,
                None => idle = self.returned.wait(idle).unwrap_or_else(PoisonError::into_inner),
            }
        };
        drop(idle);
        let (mut lease, _binding) = (Lease(self, (gpu, None)), gpu.bind());
        let mut queue = queue.map_or_else(|| Queue::new(gpu), Ok).map_err(|e| gpu.error(e))?;
        let result = task(&mut queue).map_err(|error| gpu.error(error))?;
        lease.1.1 = Some(queue);
        Ok(result)
    }
}
