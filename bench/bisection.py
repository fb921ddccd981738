"""The NumPy peer: 30 steps of bisection on the greatest backlog. Prints the link and the median milliseconds."""

import sys
import time

import numpy as np


def least_link(writes: np.ndarray, slack: int) -> float:
    total = np.concatenate(([0.0], np.cumsum(writes)))
    steps = np.arange(len(total), dtype=np.float64)
    low, high = 0.0, float(writes.max())
    for _ in range(30):
        link = (low + high) / 2
        surplus = total - link * steps
        if (surplus - np.minimum.accumulate(surplus)).max() <= link * slack:
            high = link
        else:
            low = link
    return high


def main() -> None:
    writes, times = np.fromfile(sys.argv[1]), []
    for _ in range(3):
        start = time.perf_counter()
        link = least_link(writes, int(sys.argv[2]))
        times.append((time.perf_counter() - start) * 1000)
    print(link, sorted(times)[1])


main()
