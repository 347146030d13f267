"""How soon the report of a large day answers, in Chromium."""

import tempfile
from pathlib import Path
from statistics import median

import truckdrone as td
from tests.report.browsing import DESKTOP, PHONE, city_day, launched, opened

PAINTED = "await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));"
OPENING = f"async () => {{ {PAINTED} return performance.now(); }}"
CHOOSING = f"""async (team) => {{
    const began = performance.now(), chosen = new Promise((done) => document.addEventListener("chosen", done));
    teams.value = team;
    teams.dispatchEvent(new Event("change"));
    await chosen; {PAINTED} {PAINTED}
    return performance.now() - began;
}}"""


def table(_):
    rows = []
    with tempfile.TemporaryDirectory() as folder, launched() as browser:
        result = td.solve(city_day(Path(folder), 1000), iterations=100, search="anneal")
        td.write_report(result, path := Path(folder, "day.html"))
        for name, device in (("1,200 px", DESKTOP), ("390 px", PHONE)):
            page, _ = opened(browser, path, device)
            opening = page.evaluate(OPENING) / 1000
            times = [page.evaluate(CHOOSING, team) / 1000 for team in range(10)]
            rows.append(
                (name, len(result.plan.routes), *(f"{own:.2f} s" for own in (opening, median(times), max(times))))
            )
            page.close()
    return ["Width", "Vans", "Usable after", "Choosing a van, median", "Longest of ten"], rows
