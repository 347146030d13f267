/* Holds, under the free order. The endurance bounds the time from a launch to its recovery. Where waiting makes that
 * too long, the launch is put off, by no more than is needed. Doing so until nothing moves gives the earliest times
 * that keep every endurance, if any do. */
#pragma once

#include "route.h"

/* Raises the `not_before` of a launch, for the sake of its recovery. False if that cannot help. */
bool hold_back(Fleet *fleet, Sortie *sortie);
