import subprocess

import numpy as np

from tests.plain.random_problems import random_plain
from truckdrone.native.drone_file import drone_text
from truckdrone.native.fleet import encode_bare
from truckdrone.problem import scenario_of


def test_a_change_to_plain_routes_adds_just_its_price(build):
    program = build("changes")
    for seed in range(40):
        problem = random_plain(seed, 20)
        text = drone_text(problem, encode_bare(scenario_of(problem)))
        prices, added = np.loadtxt(subprocess.check_output([program], input=text, text=True).splitlines()).T
        assert prices.any()
        np.testing.assert_allclose(prices, added, atol=1e-6, err_msg=f"seed {seed}")
