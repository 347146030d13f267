/* Legs as a .drone file gives them. */
#pragma once

#include "drone_file.h"
#include "travel.h"

Travel travel_load(DroneFile *file, const char *key, int size);
/* Makes no table, for legs that are seldom asked for. */
Travel travel_read(DroneFile *file, const char *key, int size);
/* By site, where the file's legs are between fewer places than it has sites; or else NULL. */
const int *read_places(DroneFile *file, int size);
Travel travel_from_table(DroneFile *file, const char *key, int size, const double *table);
