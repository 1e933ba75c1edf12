//! The usable GPUs, found once. Their contexts and modules are kept, since making a context and
//! compiling PTX each take far longer than a solve.

use std::ffi::{CStr, CString};
use std::ptr::null_mut;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use cust::sys::{CUcontext, CUdevice_attribute, CUfunction, CUmodule};
use gpuhc_kernels::{MIN_CAPABILITY, MIN_DRIVER};

use super::driver::{self, Code, Outcome, written};
use crate::{Error, Result};

/// A device keeps the modules that were used last.
const KEPT_MODULES: usize = 64;

static GPUS: OnceLock<Result<Vec<Gpu>, String>> = OnceLock::new();

/// A handle of the driver.
#[derive(Clone, Copy)]
pub(super) struct Handle<T>(pub T);

// SAFETY: the driver is thread-safe, and a handle is valid wherever its context is current.
unsafe impl<T> Send for Handle<*mut T> {}
// SAFETY: as above.
unsafe impl<T> Sync for Handle<*mut T> {}

/// A device that can run the kernels.
pub(super) struct Gpu {
    pub ordinal: i32,
    pub name: String,
    pub multiprocessors: usize,
    context: Handle<CUcontext>,
    /// The least recently used first.
    modules: Mutex<Vec<(u64, Arc<Module>)>>,
}

/// Every usable GPU, and at least one.
pub(super) fn gpus() -> Result<&'static [Gpu]> {
    GPUS.get_or_init(discover).as_deref().map_err(|why| Error::Backend(why.clone()))
}

/// Whether [`gpus`] would answer at once.
pub(super) fn has_started() -> bool {
    GPUS.get().is_some()
}

/// What is locked in this back end stays consistent through a panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn discover() -> Result<Vec<Gpu>, String> {
    let unusable = |code: Code| code.explain("the NVIDIA driver");
    driver::cuInit(0).check().map_err(unusable)?;
    let version = written(0, |version| driver::cuDriverGetVersion(version)).map_err(unusable)?;
    let (major, minor) = (version / 1000, version % 1000 / 10);
    if (major, minor) < MIN_DRIVER {
        return Err(format!(
            "the NVIDIA driver is for CUDA {major}.{minor}, and the kernels need {}.{} or later; \
             update the driver",
            MIN_DRIVER.0, MIN_DRIVER.1
        ));
    }
    let (mut usable, mut refusals) = (Vec::new(), Vec::new());
    for ordinal in 0..written(0, |count| driver::cuDeviceGetCount(count)).map_err(unusable)? {
        match Gpu::open(ordinal) {
            Ok(Ok(gpu)) => usable.push(gpu),
            Ok(Err(too_old)) => refusals.push(too_old),
            Err(code) => refusals.push(code.explain(&format!("GPU {ordinal}"))),
        }
    }
    match (usable.is_empty(), refusals.is_empty()) {
        (false, _) => Ok(usable),
        (true, false) => Err(refusals.join(". ")),
        (true, true) => Err(unusable(Code::NO_DEVICE)),
    }
}

impl Gpu {
    fn open(ordinal: i32) -> Outcome<Result<Self, String>> {
        use CUdevice_attribute::*;
        let device = written(0, |device| driver::cuDeviceGet(device, ordinal))?;
        // SAFETY: the buffer is longer than the driver is told.
        let name = written([0_u8; 257], |name| unsafe {
            driver::cuDeviceGetName(name.as_mut_ptr().cast(), 256, device)
        })?;
        let name = CStr::from_bytes_until_nul(&name).unwrap_or_default().to_string_lossy();
        let attribute =
            |what| written(0, |value| driver::cuDeviceGetAttribute(value, what, device));
        let major = attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)?;
        let minor = attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR)?;
        if (major, minor) < MIN_CAPABILITY {
            return Ok(Err(format!(
                "{name} has compute capability {major}.{minor}, and the kernels need {}.{} or \
                 later; use the CPU back end",
                MIN_CAPABILITY.0, MIN_CAPABILITY.1
            )));
        }
        let multiprocessors = attribute(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT)?.max(1) as usize;
        let context =
            written(null_mut(), |context| driver::cuDevicePrimaryCtxRetain(context, device))?;
        let (name, context) = (name.into(), Handle(context));
        Ok(Ok(Self { ordinal, name, multiprocessors, context, modules: Mutex::default() }))
    }

    /// Makes this GPU's context current on this thread, until the result is dropped.
    pub fn bind(&self) -> Binding {
        let previous = written(null_mut(), |context| driver::cuCtxGetCurrent(context));
        // SAFETY: the context is retained for ever. If this fails, so does the next call.
        let _ = unsafe { driver::cuCtxSetCurrent(self.context.0) };
        Binding { previous: previous.unwrap_or(null_mut()) }
    }

    /// The module. The driver compiles it on its first use, or finds it in its cache on disk.
    pub fn module(&'static self, code: gpuhc_kernels::Code) -> Outcome<Arc<Module>> {
        let mut modules = lock(&self.modules);
        let module = match modules.iter().position(|(key, _)| *key == code.key) {
            Some(place) => modules.remove(place).1,
            None => {
                let (text, _binding) = (CString::new(code.ptx).unwrap_or_default(), self.bind());
                // SAFETY: the text ends in a zero.
                let load =
                    |module: &mut _| unsafe { driver::cuModuleLoadData(module, text.as_ptr()) };
                Arc::new(Module { gpu: self, handle: Handle(written(null_mut(), load)?) })
            }
        };
        if modules.len() == KEPT_MODULES {
            modules.remove(0);
        }
        modules.push((code.key, module.clone()));
        Ok(module)
    }

    /// The error, with what to do about it.
    pub fn error(&self, code: Code) -> Error {
        Error::Backend(code.explain(&self.name))
    }
}

/// Compiled code on one GPU.
pub(super) struct Module {
    gpu: &'static Gpu,
    handle: Handle<CUmodule>,
}

impl Module {
    /// It is valid for as long as the module lives.
    pub fn function(&self, name: &str) -> Outcome<CUfunction> {
        let name = CString::new(name).unwrap_or_default();
        // SAFETY: the module is loaded, and the name ends in a zero.
        written(null_mut(), |function| unsafe {
            driver::cuModuleGetFunction(function, self.handle.0, name.as_ptr())
        })
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        let _binding = self.gpu.bind();
        // SAFETY: a launch holds its module until it has ended.
        let _ = unsafe { driver::cuModuleUnload(self.handle.0) };
    }
}

/// Gives a thread back the context that it had: the caller may use CUDA too.
pub(super) struct Binding {
    previous: CUcontext,
}

impl Drop for Binding {
    fn drop(&mut self) {
        // SAFETY: it was current on this thread, or it is null, which unbinds.
        let _ = unsafe { driver::cuCtxSetCurrent(self.previous) };
    }
}
