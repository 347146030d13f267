#include "whole.h"

#include <string.h>

typedef struct {
    TdWriter writer; /* first, so that a pointer to it is one to the whole */
    const Problem *problem;
    Code *code;
    const int *site_of;
    int size, *sites;
    Plan *plan;
    const TdVehicle *wanted; /* for the route that is being written; NULL if any will do */
} Whole;

static const int *as_sites(Whole *whole, const int *tour)
{
    for (int i = 0; i < whole->size; i++)
        whole->sites[i] = whole->site_of[tour[i]];
    return whole->sites;
}

static Score score(void *state, const int *tour)
{
    Whole *whole = state;
    TdScore score = ask_penalty(whole->code, as_sites(whole, tour), whole->size);
    return (Score){.violation = score.violation, .objective = score.cost};
}

/* Where a route that names no vehicle starts at no home, the checker is left to say so. */
static int type_from(const Whole *whole, int home)
{
    const Facts *facts = whole->code->facts;
    for (int number = 0; number < whole->problem->type_count; number++)
        if ((whole->problem->types[number].start == home || whole->problem->types[number].depot == home) &&
            (!whole->wanted || !strcmp(facts->vehicles[facts->vehicle_of[number][0]].name, whole->wanted->name)))
            return number;
    if (whole->wanted)
        give_up("td_spell starts a route by \"%s\" at site %d, where none has its home", whole->wanted->name, home);
    return 0;
}

static void add(TdWriter *writer, int kind, int which, int launch, int recover)
{
    Whole *whole = (Whole *)writer;
    Plan *plan = whole->plan;
    int sites = whole->problem->size;
    ItemKind before = plan->count ? plan->items[plan->count - 1].kind : STOP;
    if (kind < ROUTE || kind > PARCEL || (kind != ROUTE && !plan->count) || (kind == PARCEL && before < SORTIE))
        give_up("td_spell must begin with td_route, and put each td_parcel after a td_sortie");
    if ((kind == STOP || kind == PARCEL) && (which < 0 || which >= sites))
        give_up("td_spell names site %d; sites are 0 to %d", which, sites - 1);
    if (plan->count > 100 * sites + 100)
        give_up("td_spell writes on and on; is there an endless loop?");
    if (kind == STOP && before == ROUTE)
        plan->items[plan->count - 1].which = type_from(whole, which);
    whole->wanted = NULL;
    plan_add(plan, (PlanItem){.kind = (ItemKind)kind, .which = kind == ROUTE ? 0 : which, launch, recover});
}

static void add_route(TdWriter *writer, const char *name)
{
    Whole *whole = (Whole *)writer;
    const Facts *facts = whole->code->facts;
    if (!facts->vehicle_count)
        give_up("td_route_by needs the names of vehicles, which a .drone file of version 1 lacks; generate it again");
    add(writer, ROUTE, 0, 0, 0);
    for (const TdVehicle *vehicle = facts->vehicles; vehicle < facts->vehicles + facts->vehicle_count; vehicle++)
        if (name && !strcmp(vehicle->name, name))
            whole->wanted = vehicle;
    if (!whole->wanted)
        give_up("td_spell names the vehicle \"%s\", and there is none of that name", name ? name : "");
}

static void spell(void *state, const int *tour, Plan *plan)
{
    Whole *whole = state;
    whole->plan = plan;
    ask_to_spell(whole->code, as_sites(whole, tour), whole->size, &whole->writer);
}

Penalty whole_penalty_of(Arena *arena, const Problem *problem, Code *code, const int *site_of, int size)
{
    Whole *whole = TAKE(arena, Whole, 1);
    *whole = (Whole){{add, add_route}, problem, code, site_of, size, .sites = TAKE(arena, int, size)};
    return (Penalty){whole, .score = score, .spell = spell};
}
