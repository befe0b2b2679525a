import numpy as np
import pytest


@pytest.fixture
def sphere():
    """Even points on the unit sphere: 2000 of them make 3996 faces."""
    return fibonacci(2000)


@pytest.fixture(scope="session")
def large_sphere():
    return fibonacci(1_000_000)


@pytest.fixture
def square():
    """A flat grid of 10 by 10."""
    return np.array([(x, y, 0) for x in range(10) for y in range(10)])


def fibonacci(count):
    index = np.arange(count)
    z, angle = 1 - (2 * index + 1) / count, index * np.pi * (3 - np.sqrt(5))
    return np.column_stack([np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z])
