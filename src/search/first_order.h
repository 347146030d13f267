/* The order in which a large plan is first built. */
#pragma once

#include "search.h"

/* Puts the removed customers in patches of neighbours, from the outside in. Places are sought near the
 * customer, so in any other order most would find none but on the legs at home, and the routes would lie all over. */
void order_in_patches(Search *search);
