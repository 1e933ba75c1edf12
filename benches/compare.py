"""Times gpuhc beside PHCpack, MiNuS and PoseLib, and judges it against its targets.

It needs Linux, two idle cores, `phc` on the PATH, and `pip install numpy poselib`.
docs/benchmarks.md has the method.
"""

import argparse
import importlib.util
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from comparison import (
    closed_forms,
    dinosaur,
    families,
    kernel_assembly,
    kernel_faults,
    kernel_work,
    library,
    minus,
    page,
    phcpack,
    python,
    ransac,
    release,
    stream,
)
from comparison.process import BenchmarkError, Setup, hardware, note, pinned
from comparison.report import TITLES, Section, target_table

COMMANDS: dict[str, Callable[[Setup], Section]] = {
    "minus": minus.run,
    "phcpack": phcpack.run,
    "poselib": closed_forms.run,
    "ransac": ransac.run,
    "release": release.run,
    "families": families.run,
    "python": python.run,
    "dinosaur": dinosaur.run,
    "stream": stream.run,
}
ON_SIMULATOR: dict[str, Callable[[Setup], Section]] = {
    "simulated": kernel_work.run,
    "assembled": kernel_assembly.run,
    "corrupted": kernel_faults.run,
}
ON_ONE_CORE = {"minus", "phcpack", "poselib", "release", "disguises", "python", "ransac", "anchors"}
ON_SHARED_INPUTS = {"minus", "phcpack", "dinosaur", "systems", "release", "families", "assembled"}


def section_names(text: str) -> list[str]:
    names = text.split(",")
    for name in names:
        if name not in TITLES:
            raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(TITLES)}")
    return [name for name in TITLES if name in names]


def existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"{text} does not exist")
    return Path(text).resolve()


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be 1 or more")
    return int(text)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--shared", type=existing, metavar="DIR", help="the folder with systems/ and data/")
    add("--minus", type=existing, metavar="PATH", help="MiNuS's minus-chicago, ready built")
    add("--baseline", type=existing, metavar="PATH", help="the command of 89bd698, ready built")
    add("--gpuhc", type=existing, metavar="PATH", help="the command; by default it is built")
    add("--speed", type=existing, metavar="PATH", help="benches/speed; by default it is built")
    add("--cuda", type=existing, metavar="PATH", help="the command, built with that feature")
    add("--ptxsim", type=existing, metavar="DIR", help="holds the simulator's lib64/libcuda.so")
    add("--only", type=section_names, metavar="SECTION,...", help=", ".join(TITLES))
    add(
        "--minus-instances",
        type=positive,
        default=50,
        metavar="N",
        help="time MiNuS on the first N instances (default %(default)s)",
    )
    add(
        "--phc-timeout",
        type=positive,
        default=30,
        metavar="SECONDS",
        help="stop phc after this long on one system (default %(default)s)",
    )
    add("--quick", action="store_true", help="tiny sizes, to test the benchmark itself")
    add("--strict", action="store_true", help="fail if a target is missed")
    add("--write", action="store_true", help="update docs/benchmarks.md and its chart")
    return parser.parse_args()


def lack(name: str, args: argparse.Namespace) -> str | None:
    """What a section needs and does not have."""
    needs = [
        (name in ON_SHARED_INPUTS and args.shared is None, "--shared DIR"),
        (name == "minus" and args.minus is None, "--minus PATH"),
        (name in ("release", "ransac") and args.baseline is None, "--baseline PATH"),
        (name in ON_SIMULATOR and None in (args.cuda, args.ptxsim), "--cuda PATH, --ptxsim DIR"),
        (name == "assembled" and shutil.which("ptxas") is None, "ptxas on the PATH"),
        (name == "phcpack" and shutil.which("phc") is None, "phc on the PATH"),
        (
            name in ("poselib", "ransac") and importlib.util.find_spec("poselib") is None,
            "pip's poselib",
        ),
        (
            name == "python"
            and not all(map(importlib.util.find_spec, ["gpuhc", "sympy", "scipy"])),
            "pip's sympy and scipy, and `pip install .`",
        ),
        (name not in ON_ONE_CORE and len(os.sched_getaffinity(0)) < 2, "two cores"),
    ]
    return " and ".join(what for lacking, what in needs if lacking) or None


def measure(name: str, setup: Setup) -> Section:
    began = time.perf_counter()
    with pinned(1 if name in ON_ONE_CORE else 2):
        run = (COMMANDS | ON_SIMULATOR).get(name)
        section = run(setup) if run else library.run(name, setup)
    section.hardware, section.quick = hardware(), setup.quick
    note(f"{name}: took {time.perf_counter() - began:.0f} s")
    return section


def main() -> int:
    args = arguments()
    lacks = {name: lack(name, args) for name in args.only or TITLES}
    names = [name for name, what in lacks.items() if what is None]
    left_out = [f"Not run: {name} needs {what}." for name, what in lacks.items() if what]
    if left_out:
        note("\n".join(left_out))
        if args.only:
            return 2

    sections, failed = [], False
    with tempfile.TemporaryDirectory() as scratch:
        timed = set(names) - set(ON_SIMULATOR)
        wanted = {"gpuhc" if name in COMMANDS and name != "python" else "speed" for name in timed}
        given = {name: path for name in wanted if (path := getattr(args, name))}
        peers = {name: getattr(args, name) for name in ("minus", "baseline", "cuda", "ptxsim")}
        setup = Setup(
            programs=library.build(wanted - set(given)) | given | peers,
            shared=args.shared or Path(),
            scratch=Path(scratch),
            quick=args.quick,
            minus_instances=args.minus_instances,
            phc_timeout=args.phc_timeout,
        )
        for name in names:
            # One section's failure should not cost the minutes spent on the others.
            try:
                section = measure(name, setup)
            except (BenchmarkError, OSError) as error:
                left_out.append(f"Failed: {name}: {error}")
                note(left_out[-1])
                failed = True
                continue
            sections.append(section)
            print(f"## {TITLES[name]}\n\n{section.markdown()}\n", flush=True)
            if args.write:
                page.update(section)
    print("\n\n".join(["## Targets", hardware(), target_table(sections), *left_out]))
    missed = any(not target.met for section in sections for target in section.targets)
    return int(failed or (args.strict and missed))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (BenchmarkError, OSError) as problem:
        sys.exit(f"error: {problem}")
    except KeyboardInterrupt:
        sys.exit(130)
