/* A user's code, put between the searches and a variant. */
#pragma once

#include "anneal/anneal.h"
#include "replay.h"

typedef struct Plugin Plugin;
typedef TdScore (*RuleFunction)(const TdProblem *, const TdPlan *);

/* Reads what the code may ask about. There is no code in it yet. */
Plugin *plugin_new(DroneFile *file, const Graph *graph, Penalty base, const Problem *problem);

/* Returns NULL, or why the library cannot be used. From now on a call of it that lasts for more than `patience`
 * seconds ends the process. */
const char *plugin_load(Plugin *plugin, const char *library, double patience);
void plugin_set_rule(Plugin *plugin, RuleFunction rule);
void plugin_close(Plugin *plugin);

bool plugin_is_whole(const Plugin *plugin);
TdScore plugin_ask(Plugin *plugin, const TdPlan *plan);
Penalty plugin_penalty(Plugin *plugin);
Moves plugin_moves(Plugin *plugin, Moves base);
