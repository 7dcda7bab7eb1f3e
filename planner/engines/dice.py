"""Random numbers for compiled searches, with the state in an array so that threads do not share it."""

import numpy as np

from planner.engines.kernels import inlined


def dice(seed: int) -> np.ndarray:
    return np.random.default_rng(seed).integers(1, 2**63, 1).astype(np.uint64)


@inlined
def below(random: np.ndarray, limit: int) -> int:
    """A random whole number from 0 up to `limit`, by xorshift."""
    bits = random[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    random[0] = bits
    return np.int64((bits >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def accepts(random: np.ndarray, change: float, temperature: float) -> bool:
    """The annealer's rule: always a step down, and a step up the less often the higher it is."""
    return change <= 0 or (change < 14 * temperature and below(random, 2**30) < 2**30 * np.exp(-change / temperature))
