/* Files of format version 1 had a layout for each family of variants. These read them into the one model. */
#pragma once

#include "penalty.h"

Problem *version_1_tandem(DroneFile *file);
Problem *version_1_stations(DroneFile *file);
Problem *version_1_bases(DroneFile *file);

/* Their tours are those of the general penalty, with nodes that the file does not list. */
Penalty version_1_stations_tour(DroneFile *file, const Graph *graph, const Problem *problem);
Penalty version_1_bases_tour(DroneFile *file, const Graph *graph, const Problem *problem);
