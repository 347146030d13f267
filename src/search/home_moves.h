/* Opening, shutting and swapping homes. One customer at a time never empties a busy one, and never pays for a new one.
 */
#pragma once

#include "search.h"

/* Removes what a change of stations unsettles; a station to be called at goes among the removed. False if there was
 * none to choose. */
bool change_stations(Search *search, Rng *rng);

/* Opens one home that has a price, shuts one, or both. Whole trips move where they can, and the customers of the others
 * are removed. The change holds until `favoured` and `banned` are cleared. */
void change_homes(const Pricing *pricing);
