"""The biclique with most vertices, by matching.

A biclique is an independent set among the missing cells, and by Kőnig's theorem a largest one is
what a maximum matching's vertex cover leaves. That set may have an empty side. Forcing one item
in, and if need be one row, rules this out, so there is at most one matching for each edge.
"""

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from bicliques._core.csr import Csr
from bicliques._core.finding.podium import Subgraph
from bicliques._core.finding.root_tasks import Tasks
from bicliques._core.jobs import Job
from bicliques.algorithms.search_space import all_but, around, entries_of, first_ids, rows_at
from bicliques.graphs.gate import to_sparse


def solve_whole(side: Subgraph) -> bool:
    """Try one matching on all the missing cells, and say if that settled the question."""
    size, rows = _largest_independent_set(side.by_item)
    if 0 < len(rows) < size:
        side.offer_rows(rows)
    return size <= side.podium.threshold


def finish(tasks: Tasks, job: Job) -> None:
    """Solve the tasks that are still open."""
    podium = tasks.side.podium
    roots = np.flatnonzero(tasks.bounds > podium.threshold).tolist()
    job.begin(len(roots))
    for root in roots:
        if tasks.bounds[root] > podium.threshold:
            _solve_task(around(tasks.side, root, first_ids(root + 1), job.pulse), job)
        tasks.bounds[root] = 0
        job.control.advance(1)


def _solve_task(block: Subgraph, job: Job) -> None:
    """Solve a block in which one item has every row."""

    def offer_best_of(missing: Csr) -> int:
        job.pulse.check()
        size, rows = _largest_independent_set(missing)
        if len(rows):
            block.offer_rows(rows)
        return size

    bound = offer_best_of(block.by_item)
    for row in range(block.by_row.n_rows):
        if bound <= block.podium.threshold:
            break
        items = all_but(entries_of(block.by_row, row), block.by_item.n_rows)
        offer_best_of(rows_at(block.by_item, items))


def _largest_independent_set(missing: Csr) -> tuple[int, NDArray[np.int32]]:
    """Its size and its rows; of all such sets it has most rows. `missing` is listed by item."""
    from scipy.sparse.csgraph import breadth_first_order, maximum_bipartite_matching

    n_items, n_rows = missing.n_rows, missing.n_columns
    row_of = maximum_bipartite_matching(to_sparse(missing), perm_type="column")
    matched, unmatched = np.flatnonzero(row_of >= 0), np.flatnonzero(row_of < 0)
    # Alternating paths as arcs between items, from one more vertex that leads to the unmatched.
    item_of = np.full(n_rows, n_items)
    item_of[row_of[matched]] = matched
    heads = np.concatenate([item_of[missing.indices], unmatched]).astype(np.int32)
    starts = np.append(missing.indptr, len(heads)).astype(np.int32)
    arcs = scipy.sparse.csr_array((np.ones(len(heads)), heads, starts), (n_items + 1,) * 2)
    covering = row_of[breadth_first_order(arcs, n_items, return_predecessors=False)[1:]]
    return n_items + n_rows - len(matched), all_but(covering[covering >= 0], n_rows)
