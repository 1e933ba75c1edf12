//! Sets `cfg(optimised)`, and finds the CUDA toolkit.

use std::env;
use std::path::Path;

/// Where the installers, conda and the HPC kit keep the library, or its stub.
const FOLDERS: [&str; 7] = [
    "lib64",
    "lib64/stubs",
    "lib/stubs",
    "lib/x64",
    "lib",
    "targets/x86_64-linux/lib/stubs",
    "targets/sbsa-linux/lib/stubs",
];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(optimised)");
    // The SIMD code must be inlined into the function that enables its instruction set; but
    // unoptimised, that function's frame would overflow a thread's stack.
    if env::var("OPT_LEVEL").is_ok_and(|level| level != "0") {
        println!("cargo::rustc-cfg=optimised");
    }
    if env::var_os("CARGO_FEATURE_CUDA").is_some() {
        ["CUDA_PATH", "CUDA_HOME"].into_iter().for_each(search_toolkit);
    }
}

fn search_toolkit(variable: &str) {
    println!("cargo::rerun-if-env-changed={variable}");
    let Some(root) = env::var_os(variable) else { return };
    for folder in FOLDERS.map(|folder| Path::new(&root).join(folder)) {
        if ["libcuda.so", "cuda.lib"].iter().any(|name| folder.join(name).exists()) {
            println!("cargo::rustc-link-search=native={}", folder.display());
        }
    }
}
