/* Each job has two labels for each number of breaks taken: the earliest time at which it can be over, and the latest at
 * which the vehicle may come to it. They are kept with the route until that changes. */
#include "break_room.h"

#include "route/timing.h"
#include "rules/listed_breaks.h"
#include "rules/places.h"

enum { ALL_BREAKS = (1 << MOST_LISTED_BREAKS) - 1 };

typedef struct BreakLabel {
    double violation, ends, arrives_by;
} BreakLabel;

static unsigned barred_after(const Job *job) { return job->aloft ? ALL_BREAKS : job->barred_breaks; }

/* Launches and recoveries are taken to come no earlier than they do, and to have the margin that they have. */
static inline void do_job(const VehicleType *type, const Job *job, double duration, Progress *least)
{
    bool is_flown = job->kind == LAUNCH || job->kind == RECOVER;
    for (Progress *own = least; own <= least + type->listed_breaks.count; own++) {
        if (job->kind == SERVE)
            own->violation += meet_window(type, &type->sites[job->site], &own->clock);
        else if (is_flown)
            own->violation +=
                begin_between(&type->rules, begin_of(job), begin_of(job) + window_margin(job), &own->clock);
        own->clock += duration;
    }
}

static double latest_beginning(const VehicleType *type, const Job *job, double begins)
{
    if (job->kind == LAUNCH || job->kind == RECOVER)
        return begins < begin_of(job) - 1e-9 * type->rules.horizon ? -INFINITY
                                                                   : min(begins, begin_of(job) + window_margin(job));
    if (job->kind != SERVE)
        return begins;
    begins = type->rules.pauses ? last_open(type, job->site, begins) : min(begins, type->sites[job->site].latest);
    return begins < type->sites[job->site].earliest - 1e-10 * type->rules.horizon ? -INFINITY : begins;
}

/* Backwards: a break that ends by a time, with as much of the drive after it as its window allows. */
static double latest_break(const ListedBreak *rest, double ends, double *left)
{
    double begins = ends - rest->length;
    for (const double *window = rest->windows + 2 * (rest->window_count - 1); window >= rest->windows; window -= 2) {
        if (begins < window[0])
            continue;
        *left -= min(*left, max(0, begins - window[1]));
        return min(begins, window[1]);
    }
    return -INFINITY;
}

static void label_backwards(const VehicleType *type, const Job *job, BreakLabel *own, const BreakLabel *next)
{
    int count = type->listed_breaks.count;
    for (int taken = 0; taken <= count; taken++) {
        double clock = next[taken].arrives_by, left = job->next->drive;
        own[taken].arrives_by = clock - left;
        for (int number = taken - 1; number >= 0 && clock > -INFINITY && !(barred_after(job) >> number & 1); number--) {
            clock = latest_break(&type->listed_breaks.items[number], clock, &left);
            own[number].arrives_by = max(own[number].arrives_by, clock - left);
        }
    }
    for (int taken = 0; taken <= count; taken++)
        own[taken].arrives_by = latest_beginning(type, job, own[taken].arrives_by - job->duration);
}

/* By position, and then by the number of breaks. */
static const BreakLabel *labels_of(Fleet *fleet, Route *route)
{
    if (route->break_labels.items && route->labelled == route->version)
        return route->break_labels.items;
    const VehicleType *type = route->type;
    int width = type->listed_breaks.count + 1, jobs = 0;
    for (const Job *job = &route->set_out; job; job = job->next)
        jobs++;
    BreakLabel *labels = LIST_RESERVE(fleet->arena, route->break_labels, jobs * width), *own = labels;
    Progress least[MOST_LISTED_BREAKS + 1];
    begin_day(route, least);
    for (const Job *job = &route->set_out; job->next; job = job->next, own += width) {
        for (int taken = 0; taken < width; taken++)
            own[taken] = (BreakLabel){least[taken].violation, least[taken].clock, 0};
        drive_with_breaks(type, job->next->drive, barred_after(job), least, NULL);
        do_job(type, job->next, job->next->duration, least);
    }
    for (int taken = 0; taken < width; taken++)
        own[taken].arrives_by = taken == width - 1 ? type->latest : -INFINITY;
    for (const Job *job = route->finish.previous; own > labels; job = job->previous, own -= width)
        label_backwards(type, job, own - width, own);
    route->labelled = route->version;
    return labels;
}

static double service_after(const VehicleType *type, int from, int site)
{
    bool is_there = type->rules.setups && place_of(type, from) == place_of(type, site);
    return type->service[site] - is_there * type->setup[site];
}

double lateness_with_breaks(Fleet *fleet, Route *route, const Addition *addition, int count)
{
    const VehicleType *type = route->type;
    int width = type->listed_breaks.count + 1;
    const Addition *last = addition + count - 1;
    const BreakLabel *labels = labels_of(fleet, route), *first = labels + addition->position * width;
    Progress least[MOST_LISTED_BREAKS + 1];
    for (int taken = 0; taken < width; taken++)
        least[taken] = (Progress){first[taken].violation, first[taken].ends, 0, 0};

    const Job *job = addition->after;
    for (int site = job->site; addition <= last;) {
        bool is_added = addition->after == job;
        const Job *next = is_added ? &fleet->services[addition++->site] : job->next;
        bool is_new = is_added || site != job->site;
        drive_with_breaks(type, is_new ? leg(&type->time, site, next->site) : next->drive, barred_after(job), least,
                          NULL);
        do_job(type, next, is_new && next->kind == SERVE ? service_after(type, site, next->site) : next->duration,
               least);
        job = is_added ? job : next;
        site = next->site;
    }
    const Job *next = job->next;
    drive_with_breaks(type, leg(&type->time, last->site, next->site), barred_after(job), least, NULL);
    double longer = next->kind == SERVE ? service_after(type, last->site, next->site) - next->duration : 0,
           lateness = 1;
    for (int taken = 0; taken < width; taken++) {
        double late = least[taken].clock + longer - labels[(last->position + 1) * width + taken].arrives_by;
        lateness = min(lateness,
                       least[taken].violation + (late > 1e-10 * type->rules.horizon ? late / type->rules.horizon : 0));
    }
    return lateness;
}
