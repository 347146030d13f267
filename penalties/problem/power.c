#include "power.h"

#include "core/basics.h"

Power next_power(Cursor *row)
{
    enum { UNLIMITED, DATA_SHEET, MULTIROTOR };
    int kind = next_int(row, UNLIMITED, MULTIROTOR);
    Power power = {.battery = kind == UNLIMITED ? INFINITY : next_limit(row), .is_multirotor = kind == MULTIROTOR};
    if (kind == DATA_SHEET) {
        power.empty.cruising = next_amount(row);
        power.empty.hovering = next_amount(row);
        power.per_weight = next_amount(row);
    } else if (kind == MULTIROTOR) {
        Multirotor *rotor = &power.rotor;
        double *members[] = {
            &rotor->mass,         &rotor->gravity, &rotor->climb_speed, &rotor->climb_time, &rotor->descent_speed,
            &rotor->descent_time, &rotor->tilt,    &rotor->k1,          &rotor->k2,         &rotor->c1,
            &rotor->c2,           &rotor->c4,      &rotor->c5,          &rotor->seconds};
        for (size_t i = 0; i < sizeof members / sizeof *members; i++)
            if ((*members[i] = next_amount(row)) > 1e20)
                file_fail(row->file, row->key, "holds a number that is too large");
        if (rotor->k2 < 1e-20)
            file_fail(row->file, row->key, "has a multirotor whose k2 is 0");
    }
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
