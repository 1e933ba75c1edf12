"""Solving: one system, or the instances of a family."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Complexes
from ._equations import Source, source
from ._family import Family
from ._progress import bar
from ._results import ComponentWarning, IncompleteWarning, Roots, Table


def solve(
    equations: Any,
    unknowns: Any = None,
    *,
    phc: str | os.PathLike[str] | None = None,
    plot: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Roots:
    """Every isolated root of a system without parameters.

    The arguments and `options` are those of `Solver`. `phc` and `plot` name files to write: the
    system and its roots in PHCpack's format, and a picture of the roots as SVG.
    """
    solver = Solver(equations, unknowns, **options)
    if solver.parameters:
        raise ValueError(
            f"the system has the parameters {', '.join(solver.parameters)}: use a Solver"
        )
    table = solver._solve(np.empty((1, 0), np.complex128), None)
    if table.results is not None and (phc is not None or plot is not None):
        table.results.write(phc, plot)
    return Roots(table, 0)


class Solver(Family):
    """A family of systems, with a start system that is found once. It pickles with that.

    `equations` are SymPy expressions, `Eq`, `Poly` or matrices; or strings; or one text as for the
    command. `unknowns` and `parameters` are symbols or names. By default the unknowns are all other
    symbols: SymPy's by name, and those of a text as they appear.

    `from_roots` has rows of parameters and then unknowns: known roots, whose components alone are
    wanted. `load_start` and `save_start` name a start system's file. `progress` shows a bar. The other
    options are those of the command:

    seed, threads, backend, kernel, start_system, max_paths
        How the roots are found. One seed gives one result, at any number of threads.
    real, digits, certify, paths
        What is listed: only real roots; more digits; proofs; a record of each path.
    tolerance
        The relative error of measured data, within which surplus equations hold.
    max_bits, effort
        The limits on precision and on work.
    """

    def __init__(
        self,
        equations: Any,
        unknowns: Any = None,
        parameters: Any = None,
        *,
        from_roots: ArrayLike | None = None,
        load_start: str | os.PathLike[str] | None = None,
        save_start: str | os.PathLike[str] | None = None,
        progress: bool = False,
        **options: Any,
    ) -> None:
        if from_roots is not None and load_start is not None:
            raise ValueError("give one of from_roots and load_start")
        start = None if load_start is None else Path(load_start).read_bytes()
        self._open(source(equations, unknowns, parameters), options, progress, start, from_roots)
        for warning in self._equations.warnings:
            warnings.warn(warning, stacklevel=2)
        if save_start is not None:
            self._solver.save(save_start)

    def _open(
        self,
        text: Source,
        options: dict[str, Any],
        progress: bool,
        start: bytes | None,
        roots: ArrayLike | None = None,
    ) -> None:
        settings = _native.Settings(options)
        self._read(text, options, progress)
        seeds = None if roots is None else self._solved(roots, "from_roots")
        with bar(progress) as report:
            self._solver = _native.Solver(self._equations, settings, start, seeds, report)

    def __getstate__(self) -> tuple[Source, dict[str, Any], bool, bytes]:
        return self._source, self._options, self._progress, self._solver.start()

    def __setstate__(self, state: tuple[Source, dict[str, Any], bool, bytes]) -> None:
        self._open(*state)

    def _solve(self, rows: Complexes, progress: bool | None) -> Table:
        if self._progress if progress is None else progress:
            with bar(True) as report:
                results = self._solver.solve(rows, report)
        else:
            results = self._solver.solve(rows, None)
        incomplete, curved = results.doubts
        if incomplete or curved:
            for count, kind, text in [
                (incomplete, IncompleteWarning, "may lack roots; `paths=True` records why"),
                (
                    curved,
                    ComponentWarning,
                    "met a curve or surface of solutions, which is not listed",
                ),
            ]:
                if count:
                    subject = f"{count} of {len(rows)} instances" if len(rows) > 1 else "the result"
                    warnings.warn(f"{subject} {text}", kind, stacklevel=3)
        return Table(results, self._symbols)
