//! The command on machines that the stand-in libcuda plays: what is asked of the driver, and what
//! the user is told when it refuses.

use std::process::Command;

use serde_json::Value;

/// 64 roots.
const SMALL: &str = "x^8 + y - 2; y^8 - x + 3";
const TINY: &str = "x^2 + y - 2; y - x + 3";

struct Run {
    status: Option<i32>,
    out: String,
    errors: String,
    /// The stand-in's log.
    calls: Vec<String>,
}

impl Run {
    fn new(arguments: &[&str], system: &str, machine: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("system.txt"), system).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_gpuhc"));
        command.current_dir(&folder).args(arguments).arg("--json");
        for (name, value) in [("LOG", "log"), ("DEVICES", "1")].iter().chain(machine) {
            command.env(format!("STAND_IN_{name}"), value);
        }
        let output = command.output().unwrap();
        let log = std::fs::read_to_string(folder.path().join("log")).expect("the stand-in's log");
        Self {
            status: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            errors: String::from_utf8(output.stderr).unwrap(),
            calls: log.lines().map(Into::into).collect(),
        }
    }

    fn solve(backend: &str, system: &str, machine: &[(&str, &str)]) -> Self {
        Self::new(
            &["solve", "system.txt", "--backend", backend, "--kernel=generic"],
            system,
            machine,
        )
    }

    fn json(&self) -> Value {
        assert_eq!(self.status, Some(0), "{}{}", self.out, self.errors);
        serde_json::from_str(&self.out).unwrap()
    }

    fn roots(&self) -> usize {
        self.json()["solutions"].as_array().unwrap().len()
    }

    fn count(&self, text: &str) -> usize {
        self.calls.iter().filter(|call| call.contains(text)).count()
    }

    fn fails_with(&self, text: &str) {
        let told = self.errors.starts_with("error: ") && self.errors.contains(text);
        assert!(self.status == Some(1) && told && self.out.is_empty(), "{text}: {}", self.errors);
    }
}

/// Solves a batch that is worth a GPU to `auto`, and counts its instances.
fn large(machine: &[(&str, &str)]) -> (usize, Run) {
    let problem = ["minimal", "trifocal-point-tangent"];
    let mut sample = Command::new(env!("CARGO_BIN_EXE_gpuhc"));
    let scenes = sample.args(problem).args(["--sample", "1600"]).output().unwrap().stdout;
    let arguments = [&problem[..], &["system.txt", "--threads", "1"]].concat();
    let run = Run::new(&arguments, &String::from_utf8(scenes).unwrap(), machine);
    (run.out.lines().filter(|line| line.contains("rotations")).count(), run)
}

#[test]
#[ignore = "needs the stand-in libcuda"]
fn a_gpu_that_cannot_be_had_is_explained() {
    for (name, value, advice) in [
        ("DEVICES", "0", "CUDA_VISIBLE_DEVICES"),
        ("DRIVER", "11040", "is for CUDA 11.4, and the kernels need 11.8 or later; update"),
        ("CAPABILITY", "61", "compute capability 6.1"),
        ("MEMORY", "100", "is out of memory; close other programs"),
        ("FAIL", "cuInit:1:34", "the toolkit's stub"),
        ("FAIL", "cuInit:1:803", "restart the machine"),
        ("FAIL", "cuModuleLoad:1:218", "cannot compile the kernels; update"),
        ("FAIL", "cuDevicePrimaryCtxRetain:1:46", "is busy or unavailable"),
        ("FAIL", "cuModuleLoad:1:221", "lacks the driver's PTX compiler"),
        ("FAIL", "cuModuleLoad:1:222", "too old for the kernels' PTX"),
        ("FAIL", "cuModuleLoad:1:223", "CUDA_DISABLE_PTX_JIT"),
        ("FAIL", "cuLaunchKernel:1:12345", "(CUDA error 12345)"),
        ("FAIL", "cuEventSynchronize:6:702", "held up its display"),
    ] {
        Run::solve("cuda", TINY, &[(name, value)]).fails_with(advice);
    }
}

#[test]
#[ignore = "needs the stand-in libcuda"]
fn any_call_may_fail() {
    let calls = Run::solve("cuda", TINY, &[]).calls;
    let calls: Vec<_> = calls.iter().filter(|call| call.starts_with("cu")).collect();
    assert!(calls.len() > 30);
    for (index, call) in calls.iter().enumerate() {
        // Out of memory passes; an illegal address spoils the context.
        for code in [2, 700] {
            let run = Run::solve("cuda", TINY, &[("FAIL", &format!("cu:{}:{code}", index + 1))]);
            match call.starts_with("cuMemFree") {
                true => assert_eq!(run.roots(), 2),
                false => run.fails_with(""),
            }
        }
    }
}

#[test]
#[ignore = "needs the stand-in libcuda"]
fn auto_leaves_the_driver_alone_for_a_small_solve() {
    let run = Run::new(&["solve", "system.txt"], SMALL, &[]);
    assert_eq!((run.roots(), run.calls.len()), (64, 0));
}

#[test]
#[ignore = "needs the stand-in libcuda"]
fn auto_goes_on_with_the_cpu() {
    let (solved, absent) = large(&[("DEVICES", "0")]);
    assert_eq!((solved, absent.count("cuInit")), (1600, 1));
    let (solved, failing) = large(&[("FAIL", "cuLaunchKernel:1:719")]);
    assert_eq!((solved, failing.count("cuModuleLoad")), (1600, 1));
}

#[test]
#[ignore = "needs the stand-in libcuda"]
fn the_result_is_the_same_however_the_batch_is_cut() {
    let whole = Run::solve("cuda", SMALL, &[]);
    let shared = Run::solve("cuda", SMALL, &[("DEVICES", "2"), ("SEED", "2")]);
    let cramped = Run::solve("cuda", SMALL, &[("MEMORY", "10000"), ("SEED", "3")]);
    assert_eq!(whole.roots(), 64);
    assert_eq!(shared.json()["solutions"], whole.json()["solutions"]);
    assert_eq!(cramped.json()["solutions"], whole.json()["solutions"]);
    assert!(shared.count("device 0") > 0 && shared.count("device 1") > 0);
    assert!(cramped.count("launched") > 2 * whole.count("launched"));
    // 64 roots of two coordinates in f32 go up once to each device, however many launches.
    assert_eq!([&cramped, &shared].map(|run| run.count("uploaded 1024")), [1, 2]);
    // The tables and the roots go with their solver.
    assert_eq!(whole.count("cuMemFree"), 4);
}

#[test]
#[ignore = "needs the stand-in libcuda"]
fn gpu_check_runs_every_generic_kernel_without_a_race() {
    let run = Run::new(&["gpu-check", "--instances", "1", "--kernel", "generic"], "", &[]);
    assert_eq!(run.json()["passed"], true);
    for kernel in ["track", "solve"] {
        for module in ["f32_8", "f64_8", "f32_16", "f64_16", "f32_32", "f64_32"] {
            assert!(run.count(&format!("launched {kernel}_{module} ")) > 0, "{kernel}_{module}");
        }
    }
    assert_eq!(run.count("cuModuleLoad"), 6);
}
