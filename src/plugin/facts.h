/* What a user's code may know of the problem: the `user_` sections of a .drone file. */
#pragma once

#include "replay.h"

TdProblem *facts_load(DroneFile *file);

/* Ends the process, which is always one that was started to run a user's code. */
_Noreturn void give_up(const char *format, ...);
