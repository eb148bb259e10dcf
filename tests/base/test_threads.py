# SPDX-License-Identifier: GPL-3.0-or-later
import sys
import threading

import numpy as np
import pytest
from gnuradio import coopnet

CODES = {
    "RaCode": coopnet.RaCode(),
    "ConvCode": coopnet.ConvCode(20_000, "561,753"),
    "RscCode": coopnet.RscCode(10_000, "23,35"),
    "AlgebraicCode": coopnet.ReedSolomon(63, 55).binary,
}


@pytest.mark.parametrize("code", CODES.values(), ids=CODES)
def test_other_threads_run_while_one_decodes(code, rng):
    llr, results = rng.normal(size=(64, code.n)).astype(np.float32), []
    thread = threading.Thread(target=lambda: results.extend(code.decode(llr) for _ in range(5)))
    # Now the thread keeps the interpreter until it gives it up.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread.start()
        done_when_we_resumed = len(results)
    finally:
        sys.setswitchinterval(interval)
    ours = code.decode(llr)
    thread.join()
    assert done_when_we_resumed < 5
    assert all((each == ours).all() for each in results)
