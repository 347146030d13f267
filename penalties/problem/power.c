#include "power.h"

#include "core/basics.h"

Power power_in(Table *row)
{
    enum { UNLIMITED, DATA_SHEET, MULTIROTOR };
    Power power = {.battery = limit_in(row, "battery"), .per_weight = amount_in(row, "per_weight")};
    power.cost = amount_in(row, "energy_cost");
    power.is_multirotor = int_in(row, "power", UNLIMITED, MULTIROTOR) == MULTIROTOR;
    power.empty.cruising = amount_in(row, "cruising");
    power.empty.hovering = amount_in(row, "hovering");
    Multirotor *rotor = &power.rotor;
    static const char *const NAMES[] = {"mass",         "gravity", "climb_speed", "climb_time", "descent_speed",
                                        "descent_time", "tilt",    "k1",          "k2",         "c1",
                                        "c2",           "c4",      "c5",          "seconds"};
    double *members[] = {
        &rotor->mass,         &rotor->gravity, &rotor->climb_speed, &rotor->climb_time, &rotor->descent_speed,
        &rotor->descent_time, &rotor->tilt,    &rotor->k1,          &rotor->k2,         &rotor->c1,
        &rotor->c2,           &rotor->c4,      &rotor->c5,          &rotor->seconds};
    for (size_t i = 0; i < sizeof members / sizeof *members; i++)
        if ((*members[i] = amount_in(row, NAMES[i])) > 1e20)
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
