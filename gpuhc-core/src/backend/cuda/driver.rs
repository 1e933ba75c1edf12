//! The calls of the CUDA driver, and its errors.
//!
//! `cust` links the driver and gives the types. Its functions return an enum of the codes of CUDA
//! 11.4, for which a later code is undefined behaviour; so they are declared here with an integer.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::fmt;

use cust::sys::{CUcontext, CUdevice, CUdevice_attribute, CUdeviceptr};
use cust::sys::{CUevent, CUfunction, CUmodule, CUstream};

/// What a call returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
#[must_use]
pub(super) struct Code(c_int);

pub(super) type Outcome<T> = Result<T, Code>;

unsafe extern "C" {
    pub safe fn cuInit(flags: c_uint) -> Code;
    pub safe fn cuDriverGetVersion(version: &mut c_int) -> Code;
    safe fn cuGetErrorName(code: Code, name: &mut *const c_char) -> Code;
    pub safe fn cuDeviceGetCount(count: &mut c_int) -> Code;
    pub safe fn cuDeviceGet(device: &mut CUdevice, ordinal: c_int) -> Code;
    pub fn cuDeviceGetName(name: *mut c_char, length: c_int, device: CUdevice) -> Code;
    pub safe fn cuDeviceGetAttribute(
        value: &mut c_int,
        what: CUdevice_attribute,
        device: CUdevice,
    ) -> Code;
    pub safe fn cuDevicePrimaryCtxRetain(context: &mut CUcontext, device: CUdevice) -> Code;
    pub safe fn cuCtxGetCurrent(context: &mut CUcontext) -> Code;
    pub fn cuCtxSetCurrent(context: CUcontext) -> Code;
    pub fn cuModuleLoadData(module: &mut CUmodule, text: *const c_char) -> Code;
    pub fn cuModuleUnload(module: CUmodule) -> Code;
    pub fn cuModuleGetFunction(
        function: &mut CUfunction,
        module: CUmodule,
        name: *const c_char,
    ) -> Code;
    pub safe fn cuMemGetInfo_v2(free: &mut usize, total: &mut usize) -> Code;
    pub safe fn cuMemAlloc_v2(address: &mut CUdeviceptr, bytes: usize) -> Code;
    pub fn cuMemFree_v2(address: CUdeviceptr) -> Code;
    pub fn cuMemcpyHtoDAsync_v2(
        to: CUdeviceptr,
        from: *const u8,
        bytes: usize,
        on: CUstream,
    ) -> Code;
    pub fn cuMemcpyDtoHAsync_v2(to: *mut u8, from: CUdeviceptr, bytes: usize, on: CUstream)
    -> Code;
    pub safe fn cuStreamCreate(stream: &mut CUstream, flags: c_uint) -> Code;
    pub fn cuStreamSynchronize(stream: CUstream) -> Code;
    pub fn cuStreamDestroy_v2(stream: CUstream) -> Code;
    pub safe fn cuEventCreate(event: &mut CUevent, flags: c_uint) -> Code;
    pub fn cuEventRecord(event: CUevent, on: CUstream) -> Code;
    pub fn cuEventSynchronize(event: CUevent) -> Code;
    pub fn cuEventDestroy_v2(event: CUevent) -> Code;
    pub fn cuLaunchKernel(
        function: CUfunction,
        grid_x: c_uint,
        grid_y: c_uint,
        grid_z: c_uint,
        block_x: c_uint,
        block_y: c_uint,
        block_z: c_uint,
        shared_bytes: c_uint,
        on: CUstream,
        arguments: *mut *mut c_void,
        extra: *mut *mut c_void,
    ) -> Code;
}

/// What `call` writes to its argument, which begins as `empty`.
pub(super) fn written<T>(mut empty: T, call: impl FnOnce(&mut T) -> Code) -> Outcome<T> {
    call(&mut empty).check().map(|()| empty)
}

impl Code {
    pub const NO_DEVICE: Self = Self(100);
    /// `CUDA_ERROR_ILLEGAL_STATE`, for results that no sound kernel gives.
    pub const NONSENSE: Self = Self(401);

    pub fn check(self) -> Outcome<()> {
        if self.0 == 0 { Ok(()) } else { Err(self) }
    }

    /// What has happened to `subject`, and what to do about it.
    pub fn explain(self, subject: &str) -> String {
        let advice = match self.0 {
            2 => "is out of memory; close other programs that use it",
            34 => {
                "is only the toolkit's stub; install the NVIDIA driver, and take the stubs folder \
                 off the library path"
            }
            46 => {
                "is busy or unavailable; see in `nvidia-smi` whether another process holds it in \
                 an exclusive compute mode"
            }
            100 => {
                "finds no CUDA device; see that `nvidia-smi` lists one and that \
                 CUDA_VISIBLE_DEVICES does not hide it"
            }
            102 => "has no licence for CUDA; ask whoever runs this virtual machine",
            209 | 218 => "cannot compile the kernels; update the NVIDIA driver",
            214 => "has a memory fault that it cannot correct; reset it",
            221 => {
                "lacks the driver's PTX compiler, libnvidia-ptxjitcompiler; install the whole driver"
            }
            222 => "has a driver that is too old for the kernels' PTX; update the NVIDIA driver",
            223 => "is not allowed to compile PTX; unset CUDA_DISABLE_PTX_JIT",
            701 => {
                "has too few registers or too little memory for the kernel; try `--kernel generic`"
            }
            702 => {
                "stopped a launch that held up its display; choose another with CUDA_VISIBLE_DEVICES"
            }
            802 => "is not ready; see that its daemons run, such as the fabric manager",
            803 | 804 => {
                "has a library and a kernel module that do not match; restart the machine, or \
                 install the driver again"
            }
            805..=810 => {
                "is refused by the multi-process service; see that its server runs and has room"
            }
            _ => "failed; see that `nvidia-smi` and `gpuhc gpu-check` work",
        };
        format!("{subject} {advice}, or use the CPU back end ({self})")
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CUDA error {}", self.0)?;
        match written(std::ptr::null(), |name| cuGetErrorName(*self, name)) {
            Ok(name) if !name.is_null() => {
                // SAFETY: the driver has given a static string.
                write!(f, ", {}", unsafe { CStr::from_ptr(name) }.to_string_lossy())
            }
            _ => Ok(()),
        }
    }
}
