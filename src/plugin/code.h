/* A user's code, and the only way to call it: each call is watched, and each answer checked. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "facts.h"

typedef struct {
    const Facts *facts;
    UserRules rules;
    TdScore (*penalty)(const TdProblem *, const int *, int);
    void (*spell)(const TdProblem *, const int *, int, TdWriter *);

    atomic_ulong calls; /* odd while the code runs */
    atomic_bool closing;
    double patience;
    bool is_watched;
    pthread_t watchdog;
    char error[300]; /* why it could not be loaded */
} Code;

/* Returns NULL, or why the library cannot be used. From now on a call of it that lasts for more than `patience`
 * seconds ends the process. */
const char *code_load(Code *code, const char *library, double patience);
void code_close(Code *code);

/* The bits of `Hook` for what it defines. */
int code_hooks(const Code *code);

TdScore ask_leg(Code *code, const TdVehicle *vehicle, int from, int to);
TdScore ask_service(Code *code, const TdVehicle *vehicle, int customer);
double ask_leg_time(Code *code, const TdVehicle *vehicle, int from, int to, double usual);
/* These round the times that they are given. The first asks the timed rule too, unless `begins` is NAN. */
TdScore ask_sortie(Code *code, TdSortie *sortie, double begins);
TdScore ask_route(Code *code, TdRoute *route);
TdScore ask_plan(Code *code, const TdPlan *plan);
TdScore ask_penalty(Code *code, const int *tour, int size);
void ask_to_spell(Code *code, const int *tour, int size, TdWriter *writer);
