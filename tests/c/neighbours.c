/* neighbours < FILE.drone: prints each site's nearest others, a line for each. */
#include <stdio.h>

#include "library/model.h"
#include "search/neighbours.h"

int main(void)
{
    static char text[1 << 20];
    text[fread(text, 1, sizeof text - 1, stdin)] = 0;
    Model *model = td_open(text, NULL, 0);
    if (*td_error(model))
        return fputs(td_error(model), stderr), 1;
    Neighbours neighbours = neighbours_of(&model->arena, model->problem, &(Rng){1});
    for (int site = 0; site < model->problem->size; site++)
        for (int rank = 1; rank < neighbours.count; rank++)
            printf("%d%c", nearby(&neighbours, site, rank), rank + 1 < neighbours.count ? ' ' : '\n');
    td_close(model);
    return 0;
}
