/* Files of format version 2, whose columns had no names. */
#pragma once

#include "core/drone_file.h"

/* Rewrites their sections as the tables of the present version. */
void name_columns(DroneFile *file);
