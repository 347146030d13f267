"""Finds where a solution, whole or fractional, goes round without the depot."""

from collections.abc import Iterator, Mapping

import numpy as np

UNIT = 10_000  # flows are counted in whole numbers
NOTICEABLE = 0.02  # a cut that is broken by less gains too little


def subtours(flows: Mapping[tuple[int, int], float]) -> Iterator[tuple[set[int], int]]:
    """Sets of sites that get less flow from site 0 than one of them has; each with that site."""
    from scipy.sparse import csgraph, csr_array

    size = 1 + max(map(max, flows), default=0)
    graph = np.zeros((size, size), dtype=np.int32)
    for arc, flow in flows.items():
        graph[arc] = round(flow * UNIT)
    np.fill_diagonal(graph, 0)
    through, sparse, done = graph.sum(axis=0), csr_array(graph), {0}
    for site in np.argsort(-through, kind="stable").tolist():
        if site not in done and through[site] > NOTICEABLE * UNIT:
            most = csgraph.maximum_flow(sparse, 0, site)
            if most.flow_value < through[site] - NOTICEABLE * UNIT:
                spare_backwards = csr_array((graph - most.flow.toarray()).T > 0)
                inside = set(csgraph.breadth_first_order(spare_backwards, site, return_predecessors=False).tolist())
                done |= inside
                yield inside, site
