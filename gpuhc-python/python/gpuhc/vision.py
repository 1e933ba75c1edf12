"""The minimal problems of computer vision, RANSAC on them, and optimal triangulation.

A pose maps the world, or the first view, into a view: `y = R x + t`. Every function takes the
keywords `seed`, `threads`, `backend`, `kernel` and `progress`.
"""

from __future__ import annotations

import operator
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Flags, Floats, Integers, complexes, floats, place
from ._progress import bar
from ._results import IncompleteWarning

__all__ = [
    "Estimate",
    "NoConsensus",
    "Poses",
    "Solutions",
    "Triangulation",
    "estimate",
    "minimal",
    "problems",
    "triangulate",
]


class NoConsensus(RuntimeError):
    """No pose fits more matches than a sample has."""


@dataclass(frozen=True, eq=False)
class Poses:
    """Rotations and translations. What else was estimated, such as `focal`, is in `values`, and is
    an attribute too."""

    rotations: Floats
    translations: Floats
    values: dict[str, Any]

    def __getattr__(self, name: str) -> Any:
        if name in self.__dict__.get("values", ()):
            return self.values[name]
        raise AttributeError(f"this result has no `{name}`")


@dataclass(frozen=True, eq=False)
class Solutions(Poses):
    """Those of all rows, stacked: `rotations` is (k, poses, 3, 3). `solutions[i]` is one row's."""

    #: The row that each solution belongs to.
    instance: Integers
    #: For each row, why it has no solution, or None; and how many of its paths failed.
    reasons: list[str | None] = field(repr=False)
    failed_paths: Integers = field(repr=False)

    def __len__(self) -> int:
        return len(self.reasons)

    def __getitem__(self, index: int) -> Poses:
        k = place(operator.index(index), len(self))
        own = slice(*np.searchsorted(self.instance, [k, k + 1]))
        values = {name: column[own] for name, column in self.values.items()}
        return Poses(self.rotations[own], self.translations[own], values)

    def __iter__(self) -> Iterator[Poses]:
        return (self[k] for k in range(len(self)))


@dataclass(frozen=True, eq=False)
class Estimate(Poses):
    """A pose for each view but the first, or for the only one: `rotations` is (poses, 3, 3)."""

    #: Whether each match is within the threshold.
    inliers: Flags = field(repr=False)
    samples: int
    #: Whether enough samples were drawn, nothing is undetermined, and there is no alternative.
    confident: bool
    #: What the matches leave open, such as "translation" or "focal".
    undetermined: list[str]
    #: Other poses that fit about as well.
    alternatives: list[Poses]


@dataclass(frozen=True, eq=False)
class Triangulation:
    """For each track. As an array, it is its `points`."""

    #: (tracks, 3); NaN where there is none.
    points: Floats
    #: The sum of the squared pixel errors.
    cost: Floats
    #: "ok" or "degenerate", and the reason for that.
    status: list[str] = field(repr=False)
    reasons: list[str | None] = field(repr=False)
    #: Whether the point is known to have the least cost of all.
    optimal: Flags = field(repr=False)
    #: How many views were used, and how many paths failed.
    views: Integers = field(repr=False)
    failed_paths: Integers = field(repr=False)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.points, dtype)


def problems() -> dict[str, dict[str, Any]]:
    """Each problem's `summary`, `columns` and `roots`; and the `views` that `estimate` takes."""
    return _native.problems()


def minimal(
    name: str, rows: ArrayLike, *, thorough: bool = False, progress: bool = False, **options: Any
) -> Solutions:
    """Solves a problem on each row, whose columns `problems()` gives.

    With `thorough`, no path is dropped early, which is slower and loses fewer solutions.
    """
    table = floats(np.atleast_2d(complexes(rows, "the rows")), "the rows", ["instances", "columns"])
    with bar(progress) as report:
        found = _native.minimal(name, table, thorough, _settings(options), report)
    if failed := np.count_nonzero(found["failed_paths"]):
        text = f"a path failed in {failed} of {len(table)} instances"
        warnings.warn(f"{text}, which may each lack a solution", IncompleteWarning, stacklevel=2)
    instance = np.repeat(np.arange(len(table), dtype=np.int64), found["counts"])
    return Solutions(
        *_poses(found, len(instance)), instance, found["reasons"], found["failed_paths"]
    )


def estimate(
    name: str,
    pixels: Sequence[ArrayLike] | NDArray[Any],
    cameras: Any,
    *,
    points: ArrayLike | None = None,
    mounts: ArrayLike | None = None,
    threshold: float = 3.0,
    max_samples: int = 10_000,
    confidence: float = 0.9999,
    thorough: bool = False,
    progress: bool = False,
    **options: Any,
) -> Estimate:
    """Poses from matches with outliers, by RANSAC.

    `pixels` has an array (matches, 2) for each view; absolute pose also takes their `points`,
    (matches, 3). `cameras` is one for all views, or one each: a 3 x 3 matrix, or a dictionary with
    COLMAP's `model` and its `params`. `threshold` bounds an inlier's error, in pixels. With
    `thorough`, every sample is solved in full, and none from anchors.

    For a rig, `cameras` are its own, and `mounts` has each one's pose in it: qw qx qy qz tx ty tz. A
    view's row is then a camera's index and a pixel, or for a line two pixels.
    """
    views = [floats(view, "a view's pixels", ["matches", "columns"]) for view in _each(pixels)]
    lenses = [_lens(camera) for camera in _each(cameras)]
    rig = [] if mounts is None else floats(mounts, "the mounts", ["cameras", 7]).tolist()
    lenses *= len(rig or views) if len(lenses) == 1 else 1
    if max_samples < 1:
        raise ValueError("max_samples must be 1 or more")
    known = None if points is None else floats(points, "the points", ["matches", 3])
    search = (threshold, min(max_samples, 2**62), confidence, thorough)
    with bar(progress, "samples") as report:
        found = _native.estimate(
            name, (views, known), (lenses, rig), search, _settings(options), report
        )
    if found is None:
        raise NoConsensus(f"no pose fits more of the {len(views[0])} matches than a sample has")
    for doubt in found["doubts"]:
        warnings.warn(doubt, IncompleteWarning, stacklevel=2)
    inliers = np.zeros(len(views[0]), np.bool_)
    inliers[found["inliers"]] = True
    rotations, translations, values = _poses(found, found["count"])
    best, *others = (
        (rotations[k], translations[k], {key: column[k] for key, column in values.items()})
        for k in range(found["count"])
    )
    verdict = (found["samples"], found["confident"], found["undetermined"])
    return Estimate(*best, inliers, *verdict, [Poses(*other) for other in others])


def triangulate(
    cameras: ArrayLike,
    pixels: ArrayLike,
    *,
    views: int | None = None,
    progress: bool = False,
    **options: Any,
) -> Triangulation:
    """The point of least squared pixel error, for each track.

    `cameras` is (views, 3, 4), and `pixels` (tracks, views, 2), with NaN where a track is unseen.
    A track is taken in the first `views` in which it is seen, and by default in all.
    """
    matrices = floats(cameras, "the cameras", ["views", 3, 4])
    tracks = floats(pixels, "the pixels", ["tracks", len(matrices), 2])
    if views is not None and views < 2:
        raise ValueError(f"views must be 2 or more, not {views}")
    if not np.isfinite(matrices).all():
        raise ValueError("a camera has an entry that is NaN or infinite")
    with bar(progress) as report:
        found = _native.triangulate(
            matrices.reshape(-1, 12), tracks, min(views or 2**32, 2**32), _settings(options), report
        )
    unproved = np.count_nonzero(~found["optimal"] & ~np.isnan(found["cost"]))
    if unproved:
        text = f"on {unproved} of {len(tracks)} tracks the point is not proved the best"
        warnings.warn(text, IncompleteWarning, stacklevel=2)
    return Triangulation(**{**found, "points": found["points"].reshape(-1, 3)})


def _settings(options: dict[str, Any]) -> _native.Settings:
    for name in options.keys() - {"seed", "threads", "backend", "kernel"}:
        raise TypeError(f"the option `{name}`: there is no such option")
    return _native.Settings(options)


def _poses(found: dict[str, Any], count: int) -> tuple[Floats, Floats, dict[str, Any]]:
    shape = (count, found["poses"], 3)
    values = {
        name: found["values"][name].reshape((count, size) if size > 1 else count)
        for name, size in found["sizes"].items()
    }
    return found["rotations"].reshape(*shape, 3), found["translations"].reshape(shape), values


def _each(items: Any) -> list[Any]:
    """One matrix or dictionary stands for a list of it."""
    if isinstance(items, Mapping):
        return [items]
    listed = list(items)
    is_matrix = bool(listed) and not isinstance(listed[0], Mapping) and np.ndim(listed[0]) == 1
    return [items] if is_matrix else listed


def _lens(camera: Any) -> tuple[str, list[float]]:
    if isinstance(camera, Mapping):
        if not {"model", "params"} <= camera.keys():
            raise ValueError(
                f"a camera needs the keys `model` and `params`, and has {list(camera)}"
            )
        return camera["model"], floats(camera["params"], "a camera's params", ["count"]).tolist()
    k = floats(camera, "a camera's matrix", [3, 3])
    if k[0, 1] or k[1, 0] or k[2, :2].any() or not k[2, 2]:
        raise ValueError("a camera's matrix must be [[fx, 0, cx], [0, fy, cy], [0, 0, 1]]")
    return "PINHOLE", (k[[0, 1, 0, 1], [0, 1, 2, 2]] / k[2, 2]).tolist()
