"""Seeded requests that use every field of VROOM's API, and the two programs that answer them."""

import json
import subprocess
import sys

import numpy as np
from click.testing import CliRunner

import truckdrone as td
from truckdrone.cli import command
from truckdrone.formats.vroom.instance import instance_of
from truckdrone.formats.vroom.reader import read_request

HOUR = 3600
REAL = [sys.executable, "-c", "import vroom; vroom.main()"]
OURS = [sys.executable, "-m", "truckdrone", "vroom"]


def run(program, request, *flags):
    """The real one is given only requests with their own matrices, since it would call a server for any other."""
    assert program is OURS or (request.keys() & {"matrices", "matrix"} and "-g" not in flags)
    done = subprocess.run([*program, *map(str, flags)], input=json.dumps(request), capture_output=True, text=True)
    answer = json.loads(done.stdout)
    assert answer["code"] == done.returncode, done.stderr
    return answer


def ask(request, *flags, iterations=20):
    """Ours, in this process. Returns the answer, and what went to standard error."""
    text = request if isinstance(request, str) else json.dumps(request)
    words = ["vroom", "-t", "1", "--iterations", str(iterations), *map(str, flags)]
    done = CliRunner().invoke(command, words, input=text, catch_exceptions=False)
    answer = json.loads(done.stdout)
    assert answer["code"] == done.exit_code
    return answer, done.stderr


def with_routes(request, answer):
    """For -c."""
    steps = {route["vehicle"]: route["steps"] for route in answer["routes"]}
    vehicles = [
        vehicle | {"steps": [{key: s[key] for key in ("type", "id") if key in s} for s in steps.get(vehicle["id"], ())]}
        for vehicle in request["vehicles"]
    ]
    return request | {"vehicles": vehicles}


def served(answer):
    """The more the better."""
    return answer["summary"]["priority"], -answer["summary"]["unassigned"]


class Day:
    """In a town of 20 km. Some days have too few vehicles, and some count in timestamps."""

    def __init__(self, seed, tasks):
        self.rng = rng = np.random.default_rng([seed, tasks])
        self.midnight, self.places = 1_800_000_000 * (seed % 2), 3 + max(int(0.85 * tasks), 1)
        centres = rng.uniform(3000, 17000, (5, 2))
        near = centres[rng.integers(5, size=self.places)] + rng.normal(0, 1500, (self.places, 2))
        self.points = np.where(rng.random((self.places, 1)) < 0.5, near, rng.uniform(0, 20000, (self.places, 2)))
        pairs = int(tasks * rng.uniform(0.05, 0.25) + rng.random()) * (tasks > 1)
        self.request = {
            "vehicles": self.vehicles(1 + int(tasks / rng.uniform(16, 48))),
            "jobs": [self.job(number) for number in range(tasks - 2 * pairs)],
            "shipments": [self.shipment(number) for number in range(pairs)],
            "matrices": self.matrices(),
        }

    def sometimes(self, chance, **fields):
        return fields if self.rng.random() < chance else {}

    def whole(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def span(self, opens, closes):
        return [self.midnight + int(HOUR * opens), self.midnight + int(HOUR * closes)]

    def at(self, index, key="location"):
        return {
            f"{key}_index": index,
            key: (np.array([11.4, 48.05]) + self.points[index] / (74e3, 111e3)).round(6).tolist(),
        }

    def matrices(self):
        air = np.linalg.norm(self.points[:, None] - self.points, axis=2)
        car, bike = air * self.rng.uniform(1.2, 1.4, air.shape), air * self.rng.uniform(1.1, 1.2, air.shape)
        found = {"car": {"durations": car / 9, "distances": car}, "bike": {"durations": bike / 5.5, "distances": bike}}
        found["bike"]["costs"] = bike / 9 + 20 * (air > 0)
        return {name: {key: own.astype(int).tolist() for key, own in tables.items()} for name, tables in found.items()}

    def task(self, number, first=8, last=15):
        opens, length = self.rng.uniform(first, last), self.rng.uniform(1, 4)
        return {
            "id": number,
            **self.at(self.whole(0, self.places - 1)),
            "service": self.whole(120, 600),
            **self.sometimes(0.4, setup=self.whole(30, 300)),
            **self.sometimes(0.2, setup_per_type={"bike": self.whole(0, 60)}),
            **self.sometimes(0.2, service_per_type={"bike": self.whole(60, 300), "large": self.whole(300, 700)}),
            **self.sometimes(0.4, time_windows=[self.span(opens, opens + length)]),
            **self.sometimes(0.15, time_windows=[self.span(first, first + 2), self.span(last - 0.5, last + 1.5)]),
            **self.sometimes(0.3, description=f"task {number}"),
        }

    def needs(self):
        return self.sometimes(0.15, skills=[self.whole(1, 2)]) | self.sometimes(0.2, priority=self.whole(1, 100))

    def amount(self):
        return [self.whole(1, 20), self.whole(0, 4)]

    def job(self, number):
        loads = self.sometimes(0.8, delivery=self.amount()) | self.sometimes(0.25, pickup=self.amount())
        return self.task(number) | loads | self.needs()

    def shipment(self, number):
        ends = {"pickup": self.task(number, 8, 11), "delivery": self.task(number, 11, 15)}
        return ends | {"amount": self.amount()} | self.needs()

    def vehicles(self, count):
        """Several of each kind."""
        kinds = [self.vehicle(number) for number in range(min(count, 2 + count // 3))]
        return [kinds[number % len(kinds)] | {"id": number, "description": f"van {number}"} for number in range(count)]

    def vehicle(self, number):
        kind, depot, opens = ("small", "large", "bike")[number % 3], self.whole(0, 2), self.rng.uniform(7, 8.5)
        start, end = self.at(depot, "start"), self.at(depot if self.rng.random() < 0.7 else self.whole(0, 2), "end")
        capacity = {"small": [220, 50], "large": [400, 80], "bike": [120, 30]}[kind]
        rates = {"per_hour": self.whole(3000, 4500), "per_km": self.whole(0, 200)}
        lunch = {"id": 1, "service": 1800, "time_windows": [self.span(11.5, 13)], "description": "lunch"}
        tea = {"id": 2, "service": 600, "time_windows": [self.span(14, 14.5), self.span(15, 16)]}
        tea |= self.sometimes(0.5, max_load=[amount // 2 for amount in capacity])
        return {
            "type": kind,
            "profile": "bike" if kind == "bike" else "car",
            **[start | end, start | end, start | end, start, end][self.whole(0, 4)],
            "capacity": capacity,
            "skills": [[1], [1, 2], [2]][number % 3],
            "time_window": self.span(opens, opens + self.rng.uniform(8.5, 10)),
            "costs": {
                "fixed": self.whole(0, 5000),
                "per_task_hour": self.whole(0, 1000),
                **({} if kind == "bike" else rates),
            },
            **self.sometimes(0.8, breaks=[lunch, tea][: self.whole(1, 2)]),
            **self.sometimes(0.4, speed_factor=round(self.rng.uniform(0.8, 1.3), 2)),
            **self.sometimes(0.3, max_tasks=self.whole(20, 35)),
            **self.sometimes(0.3, max_travel_time=self.whole(3 * HOUR, 5 * HOUR)),
            **self.sometimes(0.3, max_distance=self.whole(80_000, 140_000)),
        }


def with_drones(request, seed):
    """Of any sort, on most vehicles."""
    rng = np.random.default_rng(seed)
    limits = {"endurance": "20min"}, {"range_empty": "20km", "range_full": "12km", "reserve": "10%"}
    quad = {
        "name": "quad",
        "count": int(rng.integers(1, 4)),
        "speed": "60km/h",
        "capacity": [12, 4],
        **limits[seed % 2],
    }
    quad |= {"launch_time": 60, "recovery_time": 45, "swap_time": 240 * (seed % 3 == 0), "distance_cost": 10}
    quad |= {"drops": 1 + seed % 5 // 3, "has": [1]} | (
        {"hourly_cost": 200, "fixed_cost": 100} if seed % 7 == 0 else {}
    )
    vehicles = [
        vehicle | {"drones": [quad]} if vehicle["type"] != "bike" else vehicle for vehicle in request["vehicles"]
    ]
    return request | {"vehicles": vehicles}


def with_any_steps(request, seed):
    """Most tasks and breaks, in any order and on any vehicle; a few with a time."""
    rng, vehicles = np.random.default_rng(seed), []
    steps = [{"type": "job", "id": job["id"]} for job in request["jobs"]]
    steps += [{"type": end, "id": own[end]["id"]} for own in request["shipments"] for end in ("pickup", "delivery")]
    owners = rng.integers(len(request["vehicles"]), size=len(steps))
    for number, vehicle in enumerate(request["vehicles"]):
        own = [step for step, owner in zip(steps, owners, strict=True) if owner == number]
        own += [{"type": "break", "id": rest["id"]} for rest in vehicle.get("breaks", ()) if own and rng.random() < 0.8]
        own = [own[at] for at in rng.permutation(len(own))]
        if own and rng.random() < 0.4:
            key = ("service_at", "service_after", "service_before")[seed % 3]
            own[0] = own[0] | {key: vehicle["time_window"][0] + int(rng.integers(2 * HOUR))}
        vehicles.append(vehicle | {"steps": own})
    return request | {"vehicles": vehicles}


def problem_of(request, **options):
    return td.Problem(instance_of(read_request(request), "request"), None, options)
