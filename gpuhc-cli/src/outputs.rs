//! Finds a mistake in the names of output files before the work, which may be long.

use std::path::Path;

use crate::failure::{Failure, Result};

pub fn check<'a>(input: &Path, outputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let mut taken = Vec::from_iter(input.canonicalize());
    for path in outputs {
        let refuse = |cause| Failure::input(format!("cannot write {}: {cause}", path.display()));
        let folder = Path::new(".").join(path).parent().and_then(|up| up.canonicalize().ok());
        let folder =
            folder.filter(|f| f.is_dir()).ok_or_else(|| refuse("its folder does not exist"))?;
        if path.is_dir() || path == Path::new("-") {
            return Err(refuse("give the name of a file"));
        }
        let name = path.file_name().unwrap_or_default();
        let place = path.canonicalize().unwrap_or_else(|_| folder.join(name));
        if taken.contains(&place) {
            return Err(refuse("it is the input, or another output"));
        }
        taken.push(place);
    }
    Ok(())
}
