"""The order of work in a search for the best bicliques: first answers, quick tasks, hard tasks."""

from typing import Any, NamedTuple

import numpy as np

from bicliques._core.control import Pulse
from bicliques._core.csr import Csr
from bicliques._core.finding.branching import Brancher
from bicliques._core.finding.podium import Orientation, Podium
from bicliques._core.finding.root_tasks import Tasks, ranked
from bicliques._core.finding.tabu_search import TabuSearch, complement
from bicliques._core.jobs import Job
from bicliques._core.variants import tuned
from bicliques.algorithms import most_vertices
from bicliques.graphs import gate
from bicliques.graphs.coerce import AnyGraph, GraphLike, as_graph
from bicliques.graphs.graph import BipartiteGraph, Graph
from bicliques.graphs.labels import index_labels
from bicliques.graphs.optional import is_dataframe

# From this density on, the search reads the missing cells rather than the edges.
_DENSE = 0.4
# The items of highest degree are searched first, so that their answer thins out the rest.
_N_HUBS = 32
# What a task may spend before the others have had their turn.
_QUICK_STEPS = 100_000
_SHORT_WALK_STEPS = 3_000_000
_LONG_WALK_STEPS = 200_000_000


class Cells(NamedTuple):
    """The edges of a graph, or if it is dense its missing cells, as a graph with its labels."""

    graph: AnyGraph
    is_complement: bool


def cells_of(g: GraphLike) -> Cells:
    holes = _holes_in_mask(g)
    if holes is not None:
        return Cells(holes, True)
    graph = as_graph(g)
    rows = graph._rows
    if not rows.n_entries or rows.n_entries < _DENSE * rows.n_rows * rows.n_columns:
        return Cells(graph, False)
    missing = complement(rows, Pulse())
    return Cells(type(graph)._from_csr(missing, graph._row_labels, graph._column_labels), True)


def _holes_in_mask(g: Any) -> BipartiteGraph | None:
    """For a nearly complete boolean table, whose edges would take longer to list than to search."""
    is_frame = is_dataframe(g) and set(g.dtypes) == {np.dtype(bool)}
    mask = g.to_numpy() if is_frame else g
    if type(mask) is not np.ndarray or mask.dtype != bool or mask.ndim != 2:
        return None
    if np.count_nonzero(mask) <= 0.9 * mask.size:
        return None
    height, width = mask.shape
    if mask.flags.f_contiguous:
        columns, rows = np.divmod(np.flatnonzero(~mask.T), height)
    else:
        rows, columns = np.divmod(np.flatnonzero(~mask), width)
    labels = (index_labels(g.index), index_labels(g.columns)) if is_frame else ()
    return BipartiteGraph._from_csr(gate.csr_from_positions(rows, columns, height, width), *labels)


class BestSearch:
    """Fills `podium` with the `places` best maximal bicliques that meet the minimums."""

    def __init__(
        self, cells: Cells, objective: str, places: int, min_left: int, min_right: int, job: Job
    ) -> None:
        graph = cells.graph
        is_general = isinstance(graph, Graph)
        # Anything past these limits is as unreachable, and would not fit the kernels' integers.
        min_left, min_right = min(min_left, 2**31), min(min_right, 2**31)
        self.podium = Podium(objective, min(places, 2**62), min_left, min_right, is_general)
        self._job = job
        self._by_matching = objective == "vertices" and min_left == min_right == 1
        self._by_matching &= not is_general
        self._stages: list[Tasks] = []
        self._sides: list[Orientation] = []
        if cells.is_complement or graph._rows.n_entries:
            left_first = is_general or _prefers_left_items(cells, objective, min_left, min_right)
            is_two_way = objective in ("edges", "vertices") and not is_general
            for left in (left_first, not left_first)[: 1 + is_two_way]:
                by_item, by_row = (graph._rows, graph._columns)[:: 1 if left else -1]
                self._sides.append(
                    Orientation(self.podium, by_item, by_row, cells.is_complement, left)
                )
        self._unplanned = list(self._sides)

    def run(self) -> None:
        if not any(side.window() for side in self._sides):
            return
        if self._by_matching:
            self._job.threads = 1  # which tasks are left for the matching must not vary
        if self._sides[0].is_complement:
            self._start_dense()
        else:
            self._start_sparse()
        for tasks in self._stages:
            if self._by_matching:
                most_vertices.finish(tasks, self._job)
            else:
                self._run_round(tasks, None)

    def upper_bound(self) -> int:
        """On the best value, wherever `run` was stopped."""
        bound = self.podium.threshold
        for side in self._sides:
            if window := side.window():
                open_bounds = [int(t.bounds.max()) for t in self._stages if t.side is side]
                by_tasks = window[2] if side in self._unplanned else max(open_bounds, default=0)
                bound = max(bound, min(window[2], by_tasks))
        return bound

    def _start_sparse(self) -> None:
        for side in self._sides:
            hub = side.item_degrees.argmax()
            side.offer_rows(side.by_item.indices[slice(*side.by_item.indptr[hub : hub + 2])])
        hub_degrees = [_least_hub_degree(side) for side in self._sides]
        for side, hub_degree in zip(self._sides, hub_degrees, strict=True):
            if hub_degree and (tasks := self._plan(side, least_degree=hub_degree)):
                self._run_round(tasks, _QUICK_STEPS)
        for side, hub_degree in zip(self._sides, hub_degrees, strict=True):
            if tasks := self._plan(side, planned_from=hub_degree):
                self._run_round(tasks, _QUICK_STEPS)

    def _start_dense(self) -> None:
        pulse, n_items = self._job.pulse, self._sides[0].by_item.n_rows
        walker = TabuSearch(self._sides[0])
        walker.sweep(Pulse())  # takes linear time, and gives an answer under any time limit
        if self._by_matching and most_vertices.solve_whole(self._sides[0]):
            self._unplanned.clear()
            return
        walker.walk(20 * n_items, _SHORT_WALK_STEPS, pulse)
        for side in self._sides:
            if tasks := self._plan(side):
                tasks.bound_all(tuned(Brancher)(), pulse)
        if self.upper_bound() > self.podium.threshold:
            # The tree grows so much faster than this that the walk is never the larger part.
            walker.walk(n_items**4 // 500, _LONG_WALK_STEPS, pulse)
        for tasks in self._stages:
            self._run_round(tasks, _QUICK_STEPS)

    def _plan(
        self, side: Orientation, least_degree: int = 0, planned_from: int | None = None
    ) -> Tasks | None:
        """Make the tasks of the items with `least_degree` or more, but under `planned_from`."""
        tasks, degrees = None, side.item_degrees
        if window := side.window():
            items = np.flatnonzero(degrees >= max(least_degree, window[1])).astype(np.int32)
            first = int(np.count_nonzero(degrees[items] >= planned_from)) if planned_from else 0
            if first < len(items):
                cells = _select(side.by_item, ranked(side, items, self._job.pulse))
                tasks = Tasks(side, cells, first, self._job.pulse)
                self._stages.append(tasks)
        if not least_degree:
            self._unplanned.remove(side)
        return tasks

    def _run_round(self, tasks: Tasks, budget: int | None) -> None:
        if tasks.bounds.max() <= self.podium.threshold:
            return
        if self.podium.threshold:
            self._job.note(f"to beat: {self.podium.threshold:,}")
        brancher = tuned(Brancher)
        tasks.begin_round(budget)
        self._job.run(lambda pulse: tasks.work(brancher(), pulse), len(tasks.bounds))
        if self._job.threads > 1:
            tasks.work(brancher(), self._job.pulse)


def _select(matrix: Csr, rows: Any) -> Csr:
    return matrix.pick(rows, np.arange(matrix.n_columns, dtype=np.int32), matrix.n_columns)


def _least_hub_degree(side: Orientation) -> int | None:
    degrees = side.item_degrees
    if len(degrees) <= 2 * _N_HUBS:
        return None
    return int(np.partition(degrees, -_N_HUBS - 1)[-_N_HUBS - 1]) + 1


def _prefers_left_items(cells: Cells, objective: str, min_left: int, min_right: int) -> bool:
    """Branch on the side of which fewer are needed, or else on the one that makes fewer wedges."""
    rows, columns = cells.graph._rows, cells.graph._columns
    if objective == "any" and min_left != min_right:
        return min_left < min_right
    if cells.is_complement:
        return rows.n_rows <= rows.n_columns
    row_degrees, column_degrees = rows.degrees(), columns.degrees()
    return bool(
        np.square(column_degrees, dtype=float).sum() <= np.square(row_degrees, dtype=float).sum()
    )
