"""Split placement by OR-Tools. Prints the expected loss in GB, and the milliseconds of the solver alone.

usage: min_cost_flow.py RISKS SITES, with the risks as a square of doubles and the sites as CSV
"""
import sys
import time

import numpy as np
from ortools.graph.python import min_cost_flow

data, free = np.loadtxt(sys.argv[2], delimiter=",", skiprows=1, usecols=(3, 4), dtype=np.int64).T
count = len(data)
risks = np.fromfile(sys.argv[1]).reshape(count, count)
sources, targets = np.nonzero(~np.eye(count, dtype=bool))
costs = risks[sources, targets]

flow = min_cost_flow.SimpleMinCostFlow()
copies = flow.add_arcs_with_capacity_and_unit_cost(sources, targets + count, data[sources], np.rint(costs * 1e9).astype(np.int64))
flow.add_arcs_with_capacity_and_unit_cost(np.arange(count) + count, np.full(count, 2 * count), free, np.zeros(count, dtype=np.int64))
flow.set_nodes_supplies(np.append(np.arange(count), 2 * count), np.append(data, -data.sum()))
start = time.perf_counter()
assert flow.solve() == flow.OPTIMAL
elapsed = time.perf_counter() - start
print(flow.flows(copies) @ costs, elapsed * 1000)
