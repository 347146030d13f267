"""A day as a dispatcher has it, and its page in a real browser."""

import csv
import os
import re
import shutil
from contextlib import contextmanager

import numpy as np
from playwright.sync_api import sync_playwright

import truckdrone as td

CHROMIUM = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
DESKTOP = {"viewport": {"width": 1200, "height": 900}}
PHONE = {"viewport": {"width": 390, "height": 800}, "is_mobile": True, "has_touch": True}
OWN = ("name", "address", "phone", "notes", "floor", "door code", "reference", "e-mail")


def own_cells(number):
    street = f"{'Long Harbour Promenade' if number % 3 else 'Mühlweg'} {number}"
    contact = f"Shop {number:04}", street, f"0171 / 555 {number:04}", f"ring {number} times, and wait by the side gate"
    return [*contact, f"F{number}", f"K{number}#", f"R-{number:030}", f"shop{number}@example.org"]


def city_day(folder, stops, too_heavy=()):
    rng = np.random.default_rng(stops)
    rows = [
        ["id", "lat", "lon", "weight", "service", "window", "priority", *OWN],
        ["Depot", 48.14, 11.58, "", 10, "08:00-18:00"],
    ]
    for number in range(1, stops + 1):
        weight = 999 if number in too_heavy else rng.choice([1, 2, 6])
        window = ("", "09:00-12:00|14:00-17:00", "08:00-15:00")[number % 3]
        point = np.round([48.14, 11.58] + rng.uniform(-1, 1, 2) * [0.05, 0.08], 5)
        rows.append([f"c{number}", *point, weight, 4, window, 1, *own_cells(number)])
    with (folder / "stops.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    van = {"name": "van", "capacity": 100, "shift": "9h", "fixed_cost": 50, "distance_cost": 0.3}
    van |= {"break": "30min", "break_earliest": "11:00", "break_latest": "13:00"}
    drone = {"name": "quad", "kind": "drone", "home": "van", "capacity": 2.5, "drops": 2, "distance_cost": 0.03}
    return td.read(folder / "stops.csv", vehicles=[van, drone | {"endurance": "20min"}], allow_unserved=True)


@contextmanager
def launched():
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)


def opened(browser, path, device=DESKTOP, address=""):
    """With a list of all that goes wrong on it, such as a request to a server."""
    page, trouble = browser.new_page(**device), []
    page.route(re.compile("^http"), lambda request: request.abort())
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("dialog", trouble.append)
    page.on("request", lambda request: request.url.startswith(path.as_uri()) or trouble.append(request.url))
    page.goto(path.as_uri() + address)
    page.wait_for_selector("body[data-ready]")
    return page, trouble
