#include "version_2.h"

#include <string.h>

#include "problem/problem.h"

#define POWER                                                                                                          \
    "power battery cruising hovering per_weight mass gravity climb_speed climb_time descent_speed descent_time tilt "  \
    "k1 k2 c1 c2 c4 c5 seconds "
#define TRIP "capacity volume drops endurance launch_time "

typedef struct {
    Arena *arena;
    LIST(char) letters;
} Text;

static void put(Text *text, const char *letters, size_t length)
{
    for (size_t i = 0; i < length; i++)
        LIST_ADD(text->arena, text->letters, letters[i]);
    LIST_ADD(text->arena, text->letters, ' ');
}

static Text headed(DroneFile *file, const char *names)
{
    Text text = {.arena = file->arena};
    put(&text, names, strlen(names));
    put(&text, "\n", 1);
    return text;
}

/* Copies so many cells, or if the row does not have them, puts zeros. */
static void copy(Text *text, Cursor *row, int count, bool are_there)
{
    for (int i = 0; i < count; i++) {
        const char *word = are_there ? next_word(row) : "0";
        put(text, word, are_there ? (size_t)(row->at - word) : 1);
    }
}

static int copy_int(Text *text, Cursor *row, int low, int high)
{
    int number = next_int(&(Cursor){row->file, row->key, row->at, row->end}, low, high);
    copy(text, row, 1, true);
    return number;
}

/* Returns whether there is a battery. */
static bool copy_power(Text *text, Cursor *row)
{
    int kind = copy_int(text, row, 0, 2);
    kind ? copy(text, row, 1, true) : put(text, "inf", 3);
    copy(text, row, 3, kind == 1);
    copy(text, row, 14, kind == 2);
    return kind;
}

/* A table without rows is left out. */
static void replace(DroneFile *file, const char *old_key, const char *key, Text *text)
{
    put(text, "", 1);
    const char *rows = strchr(text->letters.items, '\n');
    if (rows[strspn(rows, " \n")])
        file_rewrite(file, old_key, key, text->letters.items);
}

static void add_names(DroneFile *file, const char *old_key, const char *key, const char *names)
{
    Text text = headed(file, names);
    Cursor rows = file_section(file, old_key);
    put(&text, rows.at, (size_t)(rows.end - rows.at));
    replace(file, old_key, key, &text);
}

void name_columns(DroneFile *file)
{
    Text vehicles = headed(file, "home count flies time cost access service saves_last last_saving " TRIP
                                 "recovery_time reloads reload " POWER "airspeed energy loading earliest latest shift "
                                 "break_time break_earliest break_latest fixed_cost trip_cost hourly_cost service_cost "
                                 "drone_types");
    Text drones = headed(file, "count time cost access service " TRIP "depot_launch_time recovery_time swap_time "
                               "earliest latest fixed_cost hourly_cost " POWER "speeds leg_speeds airspeed");
    Text speeds = headed(file, "airspeed time stretch less");
    Cursor own = file_section(file, "type_vehicles"), trips = file_section(file, "type_trips");
    Cursor days = file_section(file, "type_days"), costs = file_section(file, "type_costs");
    Cursor carried = file_section(file, "type_drones");
    for (int types = file_int(file, "types", 1, MOST_TYPES); types > 0; types--) {
        copy(&vehicles, &own, 7, true);
        copy(&vehicles, &own, 1, copy_int(&vehicles, &own, 0, 1));
        copy(&vehicles, &trips, 8, true);
        copy(&vehicles, &trips, 2, copy_power(&vehicles, &trips));
        copy(&vehicles, &days, 7, true);
        copy(&vehicles, &costs, 4, true);
        for (int count = copy_int(&vehicles, &carried, 0, MOST_DRONE_TYPES); count > 0; count--) {
            copy(&drones, &carried, 17, true);
            copy_power(&drones, &carried);
            int levels = copy_int(&drones, &carried, 1, MOST_SPEEDS);
            copy(&drones, &carried, 2, true);
            copy(&speeds, &carried, 4 * (levels - 1), true);
        }
    }
    replace(file, "type_vehicles", "vehicles", &vehicles);
    replace(file, "type_drones", "drones", &drones);
    replace(file, "type_trips", "speeds", &speeds);
    if (file_has(file, "homes"))
        file_rewrite(file, "homes", "home_count", "");
    add_names(file, "home_rows", "homes", "site needs_call cost capacity");
    if (file_has(file, "nodes"))
        add_names(file, "nodes", "nodes", "role which");
    if (file_has(file, "kicks"))
        add_names(file, "kicks", "kicks", "free judged steps calls hot cold cycle shaken shrinking");
}
