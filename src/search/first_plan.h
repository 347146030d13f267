/* The plan that a search starts from, which is feasible wherever inserting one customer after another can make it so.
 */
#pragma once

#include "search.h"

/* Inserts the removed sites. It opens the fleet's journal. */
void build_first_plan(Pricing pricing);
