/* Finding room for the customers of a truck that was taken away, without ever breaking a rule.
 *
 * Those who have no place stay out, and each step counts an absence against them. A step is kept if those whom it
 * leaves out have fewer absences than those whom it takes in. So the hard ones get in first, and the easy ones make
 * room. The idea is from Christiaens and Vanden Berghe's SISR. */
#pragma once

#include "search.h"

/* Inserts the removed as far as they fit, and leaves the others out. */
void begin_absences(Search *search, Rng *rng);

/* Takes so many steps, or fewer if all have a place by then. Each is kept or undone. */
void take_in_absent(Search *search, Rng *rng, int steps);
