/* What a drone draws from its battery, by the phase of its flight and the weight on board. Launch, service and recovery
 * draw nothing. Power is for a unit of the problem's time. */
#pragma once

#include <math.h>

#include "core/table.h"

/* With one weight on board, at one airspeed. */
typedef struct {
    double vertical; /* what a leg's climb and descent take, beyond cruising for as long */
    double cruising, hovering;
} Draw;

/* The model of Liu, Sengupta and Kurzhanskiy, in SI units. */
typedef struct {
    double mass, gravity;
    double climb_speed, climb_time, descent_speed, descent_time;
    double tilt; /* the cosine of the angle of attack */
    double k1, k2, c1, c2, c4, c5;
    double seconds; /* in a unit of the problem's time */
} Multirotor;

typedef struct {
    double battery; /* what a sortie or a trip may use; infinite if there is no limit */
    double cost;    /* of a unit of energy */
    bool is_multirotor;
    Multirotor rotor;
    Draw empty;        /* or else, as a data sheet has it: without a parcel, */
    double per_weight; /* and what each unit of weight adds to cruising and hovering */
} Power;

Power power_in(Table *row);

/* Whether anything depends on the energy that is drawn. */
static inline bool is_metered(const Power *power) { return isfinite(power->battery) || power->cost > 0; }

/* The airspeed is in m/s. */
Draw draw_with(const Power *power, double weight, double airspeed);

/* A leg that takes no time is not flown. */
static inline double leg_energy(Draw draw, double time) { return time > 0 ? draw.vertical + draw.cruising * time : 0; }
