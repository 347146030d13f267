"""What each family's `Setting` begins with."""

from dataclasses import dataclass
from functools import cached_property

from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites

# The search keeps limits to within this factor, which is stricter than the checkers are.
SLACK = 1 + 1e-10


@dataclass(frozen=True, eq=False)
class Situation:
    instance: Instance

    @property
    def sites(self) -> Sites:
        return self.instance.sites

    @cached_property
    def customers(self) -> list[int]:
        return self.sites.of_kind("customer")
