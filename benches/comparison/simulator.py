"""Runs the command on ptxsim, through the tap of gpuhc-kernels/tap."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp

from .process import ROOT, BenchmarkError, Setup, succeed


@dataclass(frozen=True)
class Tapped:
    """What a process printed, and what the tap saw of it."""

    output: str
    host_seconds: float
    # A hash of all that the kernels sent back.
    results: str
    instructions: int
    modules: list[Path]


class Simulator:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.tap = setup.scratch / "tap.so"
        if not self.tap.exists():
            source = ROOT / "gpuhc-kernels" / "tap" / "tap.cpp"
            succeed(["g++", "-std=c++17", "-O2", "-shared", "-fPIC", "-o", self.tap, source])

    def folder(self) -> Path:
        return Path(mkdtemp(dir=self.setup.scratch))

    def start(self, arguments: list[str | Path], folder: Path) -> "subprocess.Popen[str]":
        machine = {
            "LD_LIBRARY_PATH": self.setup.programs["ptxsim"] / "lib64",
            "LD_PRELOAD": self.tap,
            "TAP_FOLDER": folder,
            "PTXSIM_STATS": folder / "counts",
        }
        return subprocess.Popen(
            [self.setup.programs["cuda"], *arguments, "--threads", "1"],
            env=os.environ | {name: str(value) for name, value in machine.items()},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, arguments: list[str | Path], folder: Path | None = None) -> Tapped:
        folder = folder or self.folder()
        with self.start(arguments, folder) as process:
            try:
                output, errors = process.communicate(timeout=900)
            finally:
                process.kill()
        if process.returncode != 0:
            raise BenchmarkError(f"`gpuhc {' '.join(map(str, arguments))}` failed: {errors}")
        _, host, results = (folder / "report").read_text().split()
        counts = folder / "counts"
        count = json.loads(counts.read_text())["warp_instructions"] if counts.exists() else 0
        return Tapped(output, float(host), results, count, sorted(folder.glob("*.ptx")))

    def minimal(self, name: str, count: int, *flags: str) -> list[str | Path]:
        """The arguments that solve so many random scenes."""
        scenes = self.setup.scratch / f"{name}.{count}"
        if not scenes.exists():
            scenes.write_text(self.run(["minimal", name, "--sample", str(count)]).output)
        return ["minimal", name, scenes, "--json", *flags]


def on_gpu(kernel: str) -> list[str]:
    return ["--backend", "cuda", "--kernel", kernel]
