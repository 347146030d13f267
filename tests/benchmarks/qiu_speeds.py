"""The last delivery with chosen and with fixed speeds, beside table 4 of Qiu et al."""

from statistics import fmean

import truckdrone as td

SPEEDS = ("default", 15, 20, 25, 30)
SECONDS = 1
# By the number of customers: the files, and the paper's seconds at each speed.
ROWS = {
    10: ([f"10_2_{n}" for n in range(1, 6)], (1494.60, 1742.17, 1631.97, 1740.31, 2402.56)),
    15: (["15_3_2", "15_3_3"], (1156.18, 1588.40, 1378.43, 1264.02, 2682.11)),
    20: ([f"20_4_{n}" for n in range(1, 6)], (1453.92, 1822.99, 1732.95, 1484.89, 2666.19)),
}


def table(folder):
    """A row has those of its files that the folder holds."""
    rows = []
    for customers, (names, published) in ROWS.items():
        files = [path for name in names if (path := folder / "qiu" / f"{name}.txt").exists()]
        if not files:
            continue
        study = td.run_sweep(files, {"drone_speed": SPEEDS}, seeds=1, objective="last-delivery", time_limit=SECONDS)
        assert not study.faults
        for (speed,), records in study.points.items():
            ours, theirs = fmean(r.objective for r in records), published[list(map(str, SPEEDS)).index(speed)]
            said = "chosen" if speed == "default" else f"{speed} m/s"
            figures = f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs - 1:+.2%}"
            rows.append((customers, f"{len(files)} of {len(names)}", said, *figures))
    return ["Customers", "Files", "Speed", "Our seconds", "Theirs", "Gap"], rows
