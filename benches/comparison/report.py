"""What a section found, as Markdown. benches/speed prints the same structure as JSON."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

TITLES = {
    "minus": "Trifocal pose, beside MiNuS",
    "phcpack": "Polynomial systems, beside PHCpack",
    "poselib": "Small problems, beside PoseLib",
    "ransac": "RANSAC",
    "anchors": "Anchors",
    "release": "Beside the first release",
    "disguises": "Disguised systems",
    "families": "Families as on paper",
    "python": "From Python",
    "systems": "The paper's Table 1",
    "catalogue": "The catalogue, and the paper's Table 2",
    "dinosaur": "The dinosaur",
    "simd": "SIMD levels",
    "threads": "Two threads",
    "scaling": "Ten times the work",
    "stream": "A million instances",
    "peak": "The share of the FMA peak",
    "simulated": "The kernels' instructions",
    "assembled": "The generated kernels, assembled",
    "corrupted": "Corrupted kernels",
}


@dataclass(frozen=True)
class Target:
    work: str
    target: str
    measured: str
    met: bool


@dataclass(frozen=True)
class Bar:
    """`ratio` is the baseline's time over ours."""

    label: str
    ratio: float


@dataclass
class Section:
    name: str
    columns: list[str]
    rows: list[list[str]] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    bars: list[Bar] = field(default_factory=list)
    remark: str = ""
    hardware: str = ""
    quick: bool = False

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Section":
        targets = [Target(**target) for target in data["targets"]]
        bars = [Bar(**bar) for bar in data["bars"]]
        fields: dict[str, Any] = {**data, "targets": targets, "bars": bars}
        return Section(**fields)

    def markdown(self) -> str:
        warning = "**A quick run: these times mean nothing.**" if self.quick else ""
        return "\n\n".join(filter(None, [warning, table(self.columns, self.rows), self.remark]))


def table(columns: Sequence[str], rows: Iterable[Sequence[str]], align: str = "--:") -> str:
    rule = ["---", *[align] * (len(columns) - 1)]
    return "\n".join(f"| {' | '.join(line)} |" for line in [columns, rule, *rows])


def target_table(sections: Iterable[Section]) -> str:
    rows = []
    for section in sections:
        for target in section.targets:
            verdict = "met" if target.met else "**missed**"
            verdict += " (quick run)" if section.quick else ""
            rows.append([target.work, target.target, target.measured, verdict])
    return table(["work", "target", "measured", "verdict"], rows, align="---")


def digits(value: float) -> str:
    """Three significant digits, or the whole number."""
    decimals = max(0, 2 - math.floor(math.log10(value))) if value > 0 else 0
    return f"{value:.{decimals}f}"


def milliseconds(seconds: float) -> str:
    return digits(seconds * 1e3)


def times(ratio: float) -> str:
    return digits(ratio) + "x"
