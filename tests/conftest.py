import os
import signal
import sys
from collections import Counter

import numpy as np
import pytest
from hypothesis import settings
from support import ROOT
from support.nodes import Lab

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# A shell starts background jobs with Ctrl-C ignored, which our commands would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)

sys.path.append(str(ROOT / "build/cmake/tests"))  # the probe blocks


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    if not os.environ.get("COOPNET_QUICK_TESTS"):  # the sanitizers want every case
        return
    seen = Counter()
    for item in items:
        every = item.get_closest_marker("quick_every")
        if every and not item.get_closest_marker("slow"):
            if seen[item.function] % every.args[0]:
                item.add_marker(pytest.mark.slow)
            seen[item.function] += 1


@pytest.fixture
def rng():
    return np.random.default_rng(2024)


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as made:
        yield made
