//! A stream with its buffers: the one place that copies and launches.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use cust::sys::{CUdeviceptr, CUevent, CUevent_flags, CUstream, CUstream_flags};
use gpuhc_kernels::{Argument, LANES, Launch};

use super::device::{Gpu, Handle};
use super::driver::{self, Code, Outcome, written};

/// A way to one GPU, whose context must be current whenever this is used or dropped.
pub(super) struct Queue {
    pub gpu: &'static Gpu,
    /// How long the last launch took, without its copies.
    pub kernel_time: Duration,
    /// The device's free memory when this was made.
    pub free_bytes: usize,
    stream: Handle<CUstream>,
    /// A thread that waits for this sleeps, where one that waits for a stream spins.
    event: Handle<CUevent>,
    /// By the position of the argument. They are kept, as freeing waits for the whole device.
    buffers: Vec<Option<Buffer>>,
}

impl Queue {
    pub fn new(gpu: &'static Gpu) -> Outcome<Self> {
        let mut queue = Self {
            gpu,
            kernel_time: Duration::ZERO,
            free_bytes: written(0, |free| driver::cuMemGetInfo_v2(free, &mut 0))?,
            stream: Handle(null_mut()),
            event: Handle(null_mut()),
            buffers: Vec::new(),
        };
        let flags = CUstream_flags::CU_STREAM_NON_BLOCKING as u32;
        queue.stream.0 = written(null_mut(), |stream| driver::cuStreamCreate(stream, flags))?;
        let flags = CUevent_flags::CU_EVENT_BLOCKING_SYNC as u32
            | CUevent_flags::CU_EVENT_DISABLE_TIMING as u32;
        queue.event.0 = written(null_mut(), |event| driver::cuEventCreate(event, flags))?;
        Ok(queue)
    }

    /// Copies `bytes` to memory that outlives this queue.
    pub fn upload(&self, bytes: &[u8]) -> Outcome<Buffer> {
        let buffer = Buffer::new(self.gpu, bytes.len())?;
        self.copy_in(&[(buffer.address, bytes)])?;
        Ok(buffer)
    }

    /// Copies the inputs, and runs the kernel to its end.
    pub fn run(&mut self, launch: &Launch) -> Outcome<()> {
        let module = self.gpu.module(launch.code)?;
        let function = module.function(&launch.entry)?;
        self.buffers.resize_with(launch.arguments.len().max(self.buffers.len()), || None);
        let (mut inputs, mut values) = (Vec::new(), Vec::new());
        for ((_, argument), slot) in launch.arguments.iter().zip(&mut self.buffers) {
            let mut reserve = |bytes: usize| -> Outcome<CUdeviceptr> {
                // One that is too small is freed before its successor is made.
                let kept = slot.take().filter(|buffer| buffer.bytes >= bytes);
                Ok(slot.insert(kept.map_or_else(|| Buffer::new(self.gpu, bytes), Ok)?).address)
            };
            values.push(match *argument {
                Argument::Value(ref bytes) => bytes.clone(),
                Argument::Resident(address) => address.to_le_bytes().into(),
                Argument::Input(bytes) => {
                    let address = reserve(bytes.len())?;
                    inputs.push((address, bytes));
                    address.to_le_bytes().into()
                }
                Argument::Output(bytes) | Argument::Scratch(bytes) => {
                    reserve(bytes)?.to_le_bytes().into()
                }
            });
        }
        self.copy_in(&inputs)?;

        let mut pointers: Vec<*mut c_void> =
            values.iter_mut().map(|v| v.as_mut_ptr().cast()).collect();
        let [blocks, lanes, shared] = [launch.blocks, LANES, launch.shared_bytes].map(|n| n as u32);
        let (began, stream, arguments) = (Instant::now(), self.stream.0, pointers.as_mut_ptr());
        // SAFETY: `Launch` has the entry's parameters, with buffers of the sizes that it indexes.
        let launched = unsafe {
            driver::cuLaunchKernel(
                function,
                blocks,
                1,
                1,
                lanes,
                1,
                1,
                shared,
                stream,
                arguments,
                null_mut(),
            )
        };
        self.wait(launched.check())?;
        self.kernel_time = began.elapsed();
        Ok(())
    }

    /// The first so many bytes of the last launch's argument at `position`.
    pub fn read(&self, position: usize, length: usize) -> Outcome<Vec<u8>> {
        let buffer = self.buffers[position].as_ref().filter(|buffer| buffer.bytes >= length);
        let (from, mut bytes) = (buffer.ok_or(Code::NONSENSE)?.address, vec![0; length]);
        if length > 0 {
            // SAFETY: both are long enough, and the stream is idle before `bytes` is read or freed.
            let copied = unsafe {
                driver::cuMemcpyDtoHAsync_v2(bytes.as_mut_ptr(), from, length, self.stream.0)
            };
            self.wait(copied.check())?;
        }
        Ok(bytes)
    }

    fn copy_in(&self, copies: &[(CUdeviceptr, &[u8])]) -> Outcome<()> {
        // SAFETY: each buffer is long enough, and the stream is idle before the borrows end.
        let copy = |&(to, bytes): &(CUdeviceptr, &[u8])| unsafe {
            driver::cuMemcpyHtoDAsync_v2(to, bytes.as_ptr(), bytes.len(), self.stream.0).check()
        };
        self.wait(copies.iter().filter(|(_, bytes)| !bytes.is_empty()).try_for_each(copy))
    }

    /// Returns once the stream is idle, whether or not its work was `queued` without an error.
    fn wait(&self, queued: Outcome<()>) -> Outcome<()> {
        let (stream, event) = (self.stream.0, self.event.0);
        // SAFETY: both handles are this queue's.
        unsafe {
            queued
                .and_then(|()| driver::cuEventRecord(event, stream).check())
                .and_then(|()| driver::cuEventSynchronize(event).check())
                .inspect_err(|_| _ = driver::cuStreamSynchronize(stream))
        }
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        // SAFETY: each handle is this queue's, or was never made.
        unsafe {
            if !self.event.0.is_null() {
                let _ = driver::cuEventDestroy_v2(self.event.0);
            }
            if !self.stream.0.is_null() {
                let _ = driver::cuStreamDestroy_v2(self.stream.0);
            }
        }
    }
}

/// Device memory that any thread may drop.
pub(super) struct Buffer {
    gpu: &'static Gpu,
    pub address: CUdeviceptr,
    bytes: usize,
}

impl Buffer {
    fn new(gpu: &'static Gpu, bytes: usize) -> Outcome<Self> {
        let address = written(0, |address| driver::cuMemAlloc_v2(address, bytes.max(1)))?;
        Ok(Self { gpu, address, bytes })
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        let _binding = self.gpu.bind();
        // SAFETY: it was allocated in this context, and no launch outlasts the call that began it.
        let _ = unsafe { driver::cuMemFree_v2(self.address) };
    }
}
