//! The keywords of a solve.

use gpuhc_core::{Backend, Kernel, Options, StartKind};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

#[pyclass(frozen, module = "gpuhc._native")]
pub struct Settings {
    /// With no threads of their own: [`work`](crate::work) chooses the pool.
    pub options: Options,
    pub threads: usize,
    /// Whether only real roots are listed.
    pub real: bool,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut settings = Self { options: Options::new(), threads: 0, real: false };
        for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
            let py = name.py();
            settings.set(&name.extract::<String>()?, &value).map_err(|error| {
                let cause = format!("the option `{name}`: {}", error.value(py));
                match error.is_instance_of::<PyTypeError>(py) {
                    true => PyTypeError::new_err(cause),
                    false => PyValueError::new_err(cause),
                }
            })?;
        }
        Ok(settings)
    }
}

impl Settings {
    fn set(&mut self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let options = &mut self.options;
        match name {
            "seed" => options.seed = value.extract()?,
            "certify" => options.certify = value.extract()?,
            "digits" => options.digits = value.extract()?,
            "paths" => options.path_results = value.extract()?,
            "max_bits" => options.max_bits = value.extract()?,
            "max_paths" => options.max_paths = value.extract()?,
            "effort" => options.effort = value.extract()?,
            "tolerance" => options.tolerance = Some(value.extract()?),
            "real" => self.real = value.extract()?,
            "threads" => match value.extract()? {
                threads @ 0..=1024 => self.threads = threads,
                _ => return Err(PyValueError::new_err("it must be from 0 to 1024")),
            },
            "backend" => {
                let known =
                    [("auto", Backend::Auto), ("cpu", Backend::Cpu), ("cuda", Backend::Cuda)];
                options.backend = choice(value, &known)?;
            }
            "kernel" => {
                use Kernel::*;
                let known = [("auto", Auto), ("generic", Generic), ("generated", Generated)];
                options.kernel = choice(value, &known)?;
            }
            "start_system" => {
                use StartKind::*;
                let known = [
                    ("auto", Auto),
                    ("total-degree", TotalDegree),
                    ("polyhedral", Polyhedral),
                    ("monodromy", Monodromy),
                ];
                options.start = choice(value, &known)?;
            }
            _ => return Err(PyTypeError::new_err("there is no such option")),
        }
        Ok(())
    }

    /// A vision problem's `own` options, with what every problem takes from these.
    pub fn applied_to(&self, own: Options) -> Options {
        own.seed(self.options.seed).backend(self.options.backend).kernel(self.options.kernel)
    }
}

fn choice<T: Copy>(value: &Bound<'_, PyAny>, known: &[(&str, T)]) -> PyResult<T> {
    let name = value.extract::<String>()?.replace('_', "-");
    known.iter().find(|entry| entry.0 == name).map(|entry| entry.1).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|entry| entry.0).collect();
        PyValueError::new_err(format!("`{name}` is not one of {}", names.join(", ")))
    })
}
