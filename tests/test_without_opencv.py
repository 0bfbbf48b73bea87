"""In a process where importing cv2 fails, the numeric layer gives the same results."""

import subprocess
import sys
from pathlib import Path

import numpy as np

import dip_lab as dl
from tests.filters.cases import EVERY

ROOT = Path(__file__).parents[1]
SCRIPT = """
import sys
sys.modules["cv2"] = None
import numpy as np
from tests.test_without_opencv import results
np.savez(sys.argv[1], **results())
"""


def results():
    clean = dl.sample("coffee")[100:175, 200:280]
    noisy = dl.noise.gaussian(clean, 0.1, rng=0)
    return {
        **{name: getattr(dl.metrics, name)(clean, noisy) for name in dl.metrics.__all__},
        **{name: function(noisy.astype(float)) for name, function in EVERY.items()},
        "weights": dl.filters.weights(dl.filters.nl_means, noisy, (0, 5), h=0.1),
        "sigma": dl.noise.estimate_sigma(noisy),
        "spectrum": dl.fourier.spectrum(noisy),
        "shrunk": dl.load(ROOT / "data" / "rocket.jpg", max_side=93),
    }


def test_the_results_are_the_same(tmp_path):
    subprocess.run([sys.executable, "-c", SCRIPT, tmp_path / "results"], check=True, cwd=ROOT)
    with np.load(tmp_path / "results.npz") as without:
        for name, expected in results().items():
            np.testing.assert_allclose(without[name], expected, atol=1e-5, err_msg=name)
