#include "power.h"

#include "core/basics.h"

Power power_in(Table *row)
{
    enum { UNLIMITED, DATA_SHEET, MULTIROTOR };
    Power power = {.battery = limit_in(row, "battery"), .per_weight = amount_in(row, "per_weight")};
    power.is_multirotor = int_in(row, "power", UNLIMITED, MULTIROTOR) == MULTIROTOR;
    power.empty.cruising = amount_in(row, "cruising");
    power.empty.hovering = amount_in(row, "hovering");
    Multirotor *rotor = &power.rotor;
    const struct {
        const char *name;
        double *member;
    } columns[] = {{"mass", &rotor->mass},
                   {"gravity", &rotor->gravity},
                   {"climb_speed", &rotor->climb_speed},
                   {"climb_time", &rotor->climb_time},
                   {"descent_speed", &rotor->descent_speed},
                   {"descent_time", &rotor->descent_time},
                   {"tilt", &rotor->tilt},
                   {"k1", &rotor->k1},
                   {"k2", &rotor->k2},
                   {"c1", &rotor->c1},
                   {"c2", &rotor->c2},
                   {"c4", &rotor->c4},
                   {"c5", &rotor->c5},
                   {"seconds", &rotor->seconds}};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        if ((*columns[i].member = amount_in(row, columns[i].name)) > 1e20)
            file_fail(row->rest.file, row->rest.key, "holds a number that is too large");
    if (power.is_multirotor && rotor->k2 < 1e-20)
        file_fail(row->rest.file, row->rest.key, "has a multirotor whose k2 is 0");
    return power;
}

static inline double to_the_three_halves(double value) { return value * sqrt(value); }

static double vertical_power(const Multirotor *rotor, double force, double speed)
{
    double induced = speed / 2 + sqrt(speed * speed / 4 + force / (rotor->k2 * rotor->k2));
    return rotor->k1 * force * induced + rotor->c2 * to_the_three_halves(force);
}

static Draw multirotor_draw(const Multirotor *rotor, double weight, double speed)
{
    double force = (rotor->mass + weight) * rotor->gravity, level = rotor->c1 + rotor->c2;
    double upward = force - rotor->c5 * speed * speed * rotor->tilt * rotor->tilt, drag = rotor->c4 * speed * speed;
    double cruising = level * to_the_three_halves(sqrt(upward * upward + drag * drag)) + drag * speed;
    double vertical = rotor->climb_time * (vertical_power(rotor, force, rotor->climb_speed) - cruising) +
                      rotor->descent_time * (vertical_power(rotor, force, rotor->descent_speed) - cruising);
    return (Draw){vertical, cruising * rotor->seconds, level * to_the_three_halves(force) * rotor->seconds};
}

Draw draw_with(const Power *power, double weight, double airspeed)
{
    weight = max(weight, 0); /* it may be what rounding has left of a sum */
    if (power->is_multirotor)
        return multirotor_draw(&power->rotor, weight, airspeed);
    double more = power->per_weight * weight;
    return (Draw){0, power->empty.cruising + more, power->empty.hovering + more};
}
