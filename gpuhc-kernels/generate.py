#!/usr/bin/env python3
"""Compile cuda/module.cu to ptx/, assemble each module, and tabulate its resources in docs/gpu.md.

Needs the packages in requirements.txt, and no GPU. With --check, writes nothing, and fails where
a committed file differs from what the source gives.
"""

import argparse
import ctypes
import importlib.metadata
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "docs" / "gpu.md"
TABLE = re.compile(r"(?m)^\| Module \|.*\n(?:\|.*\n)*")
MODULES = [(bits, size) for size in (8, 16, 32) for bits in (32, 64)]
KERNELS = ("track", "solve")


@dataclass(frozen=True)
class Architecture:
    """What one multiprocessor can hold."""

    name: str
    warps: int
    blocks: int
    shared: int
    # What the driver adds to each block's shared memory, and the unit that it rounds up to.
    reserved: int
    unit: int

    def occupancy(self, registers: int, shared: int) -> str:
        """Resident one-warp blocks: with this much shared memory, and with none."""
        # Each of four schedulers has 16,384 registers, and gives them to a warp 256 at a time.
        most = min(4 * (16384 // round_up(32 * registers, 256)), self.blocks)
        least = min(most, self.shared // round_up(max(1, shared + self.reserved), self.unit))
        counts = sorted({least, most})
        percentages = (f"{100 * count // self.warps}%" for count in counts)
        return f"{' to '.join(map(str, counts))} ({' to '.join(percentages)})"


ARCHITECTURES = [
    Architecture("sm_75", warps=32, blocks=16, shared=64 << 10, reserved=0, unit=256),
    Architecture("sm_90", warps=64, blocks=32, shared=228 << 10, reserved=1024, unit=128),
]


def round_up(value: int, unit: int) -> int:
    """The next multiple of the unit."""
    return -(-value // unit) * unit


def installed(package: str, path: str) -> str:
    """The path of a file in a package, which must be the pinned version."""
    distribution = importlib.metadata.distribution(package)
    if (
        f"{package}=={distribution.version}"
        not in (HERE / "requirements.txt").read_text("utf-8").split()
    ):
        sys.exit(f"{package} {distribution.version} is not the version in requirements.txt")
    return str(distribution.locate_file(path))


def compile_module(bits: int, size: int) -> str:
    """The PTX of one module."""
    package, folder = "nvidia-cuda-nvrtc-cu11", "nvidia/cuda_nvrtc/lib"
    # NVRTC opens this by name, and the folder is not on the loader's path.
    ctypes.CDLL(installed(package, f"{folder}/libnvrtc-builtins.so.11.8"))
    nvrtc = ctypes.CDLL(installed(package, f"{folder}/libnvrtc.so.11.2"))
    program = ctypes.c_void_p()

    def output(kind: str) -> str:
        length = ctypes.c_size_t()
        getattr(nvrtc, f"nvrtcGet{kind}Size")(program, ctypes.byref(length))
        text = ctypes.create_string_buffer(length.value)
        getattr(nvrtc, f"nvrtcGet{kind}")(program, text)
        return text.value.decode()

    source = (HERE / "cuda" / "module.cu").read_bytes()
    if nvrtc.nvrtcCreateProgram(ctypes.byref(program), source, b"module.cu", 0, None, None):
        sys.exit("nvrtcCreateProgram failed")
    flags = ["-arch=compute_70", "-std=c++17", f"-I{HERE / 'cuda'}"]
    flags += [f"-DBITS={bits}", f"-DSIZE={size}"]
    words = (ctypes.c_char_p * len(flags))(*(flag.encode() for flag in flags))
    failed = nvrtc.nvrtcCompileProgram(program, len(flags), words)
    log = output("ProgramLog").strip()
    if failed or log:
        sys.exit(f"f{bits}_{size}:\n{log}")
    ptx = output("PTX")
    nvrtc.nvrtcDestroyProgram(ctypes.byref(program))
    return ptx.rstrip() + "\n"


def assemble(name: str, ptx: str, architecture: Architecture) -> dict[str, int]:
    """The registers of each kernel. Fails on a spill, or on an array left in local memory."""
    ptxas = installed("nvidia-cuda-nvcc-cu12", "nvidia/cuda_nvcc/bin/ptxas")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "module.ptx").write_text(ptx)
        command = [ptxas, "-v", f"-arch={architecture.name}", "module.ptx"]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    local = re.findall(r"(\d+) bytes (?:stack frame|spill)", run.stderr)
    registers = dict(re.findall(r"(?s)entry function '([a-z]+)_.*?Used (\d+) reg", run.stderr))
    if run.returncode or set(local) != {"0"} or set(registers) != set(KERNELS):
        sys.exit(f"{name} on {architecture.name} fails or uses local memory:\n{run.stderr}")
    return {kernel: int(count) for kernel, count in registers.items()}


def resources(module: tuple[int, int], ptx: str) -> str:
    """A module's rows of the table."""
    bits, size = module
    name = f"f{bits}_{size}"
    # SHARED_LIMIT of src/schedule.rs.
    shared = {"track": 20 << 10, "solve": 0}
    registers = {target: assemble(name, ptx, target) for target in ARCHITECTURES}
    rows = ""
    for kernel in KERNELS:
        cells = [f"`{name}`", kernel]
        for target, counts in registers.items():
            cells += [str(counts[kernel]), target.occupancy(counts[kernel], shared[kernel])]
        rows += f"| {' | '.join(cells)} |\n"
    return rows


def main() -> None:
    """Write or check every generated file."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="compare, and write nothing")
    check = parser.parse_args().check

    modules = {f"f{bits}_{size}": compile_module(bits, size) for bits, size in MODULES}
    table = "| Module | Kernel |"
    table += "".join(f" Registers, {a.name} | Warps, {a.name} |" for a in ARCHITECTURES)
    table += "\n|---|---|" + "--:|--:|" * len(ARCHITECTURES) + "\n"
    with ThreadPoolExecutor(max_workers=2) as pool:
        table += "".join(pool.map(resources, MODULES, modules.values()))
    page, found = TABLE.subn(table, PAGE.read_text("utf-8"))
    if found != 1:
        sys.exit(f"{PAGE} should have one table of modules")

    files = {HERE / "ptx" / f"{name}.ptx": ptx for name, ptx in modules.items()} | {PAGE: page}
    stale = [
        path for path, text in files.items() if not path.exists() or path.read_text("utf-8") != text
    ]
    if check and stale:
        names = ", ".join(path.name for path in stale)
        sys.exit(f"out of date: {names}; run gpuhc-kernels/generate.py")
    for path in stale:
        path.write_text(files[path], "utf-8")


if __name__ == "__main__":
    main()
