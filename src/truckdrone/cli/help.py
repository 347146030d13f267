"""Help that opens with what a first user needs. The other flags are listed by topic, and explained when asked for."""

import textwrap
from typing import Any

import click

from truckdrone.errors import suggestion
from truckdrone.formats.read import READING
from truckdrone.model.options import options_of
from truckdrone.model.search_options import SEARCH_OPTIONS
from truckdrone.model.vehicles import Flying
from truckdrone.variants import RULE_OPTIONS, VARIANTS

FIRST = (
    "vehicles orders roads start trucks capacity shift drones payload endurance objective margin allow_unserved"
    " time_limit sheets report output"
)
TOPICS = {
    "outputs": "output sheets report tiles plot timeline export missions save_roads save_problem",
    "input": " ".join([*(name for name in READING if name != "traffic"), "orders", "order_columns"]),
    "trucks": "vehicles trucks truck_speed capacity shift break_time break_earliest break_latest break_after reload"
    " truck_service depot_loading detour allow_unserved finish_within",
    "delays": "margin traffic",
    "costs": "objective truck_cost drone_cost fixed_cost hourly_cost overtime_after overtime_cost balance"
    " truck_wait_cost drone_wait_cost truck_wh_per_km drone_wh_per_km energy_tax",
    "drones": "drones drone_speed payload drops endurance endurance_kind launch_time recovery_time depot_launch_time"
    " drone_service depot_wait_free loops revisit depot_to_depot job_order truck_stays max_wait",
    "batteries": " ".join(options_of(Flying)),
    "air": "no_fly wind_speed wind_from",
    "search": " ".join([*SEARCH_OPTIONS, "initial"]),
    "research": "variant penalty check params round round_down distance_scale",
}
WIDTH = 96  # of a topic's list of flags


class Command(click.Command):
    """Passes on only the flags that were given. One that takes the options of a problem has help by topic."""

    def __init__(self, *args: Any, **details: Any) -> None:
        super().__init__(*args, **details)
        self.has_topics = any(parameter.name in RULE_OPTIONS for parameter in self.params)
        if self.has_topics:
            about = "Explain the flags of a topic below, of a variant, or `all`."
            eager: dict[str, Any] = {"is_eager": True, "expose_value": False, "callback": self._explain}
            self.params.append(click.Option(["--help-on"], metavar="TOPIC", help=about, **eager))

    def invoke(self, ctx: click.Context) -> Any:
        ctx.params = {name: value for name, value in ctx.params.items() if value is not None}
        return super().invoke(ctx)

    def _flags(self, ctx: click.Context, names: Any) -> list[click.Parameter]:
        known = {parameter.name: parameter for parameter in self.get_params(ctx) if isinstance(parameter, click.Option)}
        return [known[name] for name in names if name in known]

    def _section(self, ctx: click.Context, formatter: click.HelpFormatter, title: str, names: Any) -> None:
        if records := [record for flag in self._flags(ctx, names) if (record := flag.get_help_record(ctx))]:
            with formatter.section(title):
                formatter.write_dl(records)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if not self.has_topics:
            return super().format_options(ctx, formatter)
        filed = {*" ".join(TOPICS.values()).split(), *RULE_OPTIONS}
        own = [parameter.name for parameter in self.get_params(ctx) if parameter.name not in filed]
        self._section(ctx, formatter, "Options", [*FIRST.split(), *own])
        with formatter.section("More, by topic (see --help-on)"):
            for topic, names in TOPICS.items():
                flags = self._flags(ctx, (name for name in names.split() if name not in FIRST.split()))
                self._list(formatter, topic, " ".join(max(flag.opts, key=len) for flag in flags))
            self._list(formatter, "variants", " ".join(VARIANTS))
        return None

    def _list(self, formatter: click.HelpFormatter, topic: str, words: str) -> None:
        for number, line in enumerate(textwrap.wrap(words, min(WIDTH, formatter.width - 13), break_on_hyphens=False)):
            formatter.write(f"  {'' if number else topic:<11}{line}\n")

    def _explain(self, ctx: click.Context, _: click.Parameter, topic: str | None) -> None:
        if topic is None:
            return
        filed = " ".join(TOPICS.values()).split()
        rules = {name: list(options_of(preset.OPTIONS)) for name, preset in VARIANTS.items()}
        sections = {name: names.split() for name, names in TOPICS.items()}
        if topic in VARIANTS:
            sections = {name: [flag for flag in flags if flag in rules[topic]] for name, flags in sections.items()}
            sections = {
                f"only for {topic} and its kin": [name for name in rules[topic] if name not in filed],
                **sections,
            }
        elif topic in ("all", "variants"):
            sections = sections if topic == "all" else {}
            for name in (name for name in RULE_OPTIONS if name not in filed):
                sections.setdefault(", ".join(variant for variant in rules if name in rules[variant]), []).append(name)
        elif topic in TOPICS:
            sections = {topic: sections[topic]}
        else:
            raise click.BadParameter(suggestion(topic, [*TOPICS, *VARIANTS, "all"]))
        formatter = ctx.make_formatter()
        for title, names in sections.items():
            self._section(ctx, formatter, title, names)
        click.echo(formatter.getvalue().rstrip())
        ctx.exit()
