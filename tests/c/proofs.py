"""proofs LIBRARY COUNT: proves odd problems of one truck and one drone with another build of the C library."""

import sys
from pathlib import Path
from unittest.mock import patch

from tests.tandem.odd_problems import assert_agrees
from truckdrone.compiled_files import compiled
from truckdrone.native import library

if __name__ == "__main__":
    built, count = Path(sys.argv[1]).resolve(), int(sys.argv[2])
    with patch.object(library, "compiled", lambda name: built if name == "libtruckdrone.so" else compiled(name)):
        for seed in range(count):
            assert_agrees(seed, 9)
    print(f"{count:,} proofs agree")
