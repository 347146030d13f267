"""A rule of each local kind, with fees and bans all over. assorted.c says the same."""


def mixed(*numbers):
    value = 7
    for number in numbers:
        value = (value * 31 + number) % 101
    return value


def td_leg_rule(problem, vehicle, origin, site):
    draw = mixed(len(vehicle.name), origin, site)
    return draw < 5, 3 * (draw > 70)


def td_service_rule(problem, vehicle, customer):
    draw = mixed(ord(vehicle.name[0]), customer)
    return vehicle.flies and draw < 15, 4 * (draw > 60)


def td_leg_time(problem, vehicle, origin, site, usual):
    return usual * (1.5 if mixed(vehicle.flies, site, origin) > 70 else 1)


def td_sortie_rule(problem, sortie):
    draw = mixed(sortie.launch, *sortie.customers, sortie.recover)
    return draw < 10, 0.05 * sortie.flying + 0.1 * sortie.airborne + 0.02 * sortie.duration + (draw > 50)


def td_timed_sortie_rule(problem, sortie, begins):
    return 40 < begins < 50, 0.01 * begins


def td_route_rule(problem, route):
    odd = sum(customer % 2 for customer in route.customers)
    return odd == 3, 0.001 * route.duration**2 + 0.1 * route.weight * odd + len(route.customers) + route.home
