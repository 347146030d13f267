/* breed TOUR BEST: prints what the breeder makes of a tour. Nodes are letters, and stand on a line in their order. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "anneal/breeder.h"

static Score length(void *size, const int *tour)
{
    Score score = {0};
    for (int i = 1; i < *(int *)size; i++)
        score.objective += abs(tour[i] - tour[i - 1]);
    return score;
}

int main(int argc, char **argv)
{
    int size = argc == 3 ? (int)strlen(argv[1]) : 0, tour[26], best[26];
    for (int i = 0; i < size; i++)
        tour[i] = argv[1][i] - 'a', best[i] = argv[2][i] - 'a';
    Arena arena = {0};
    Penalty penalty = {.state = &size, .score = length};
    Breeder breeder = breeder_new(&arena, &penalty, size);
    breed(&breeder, tour, best, INFINITY);
    for (int i = 0; i < size; i++)
        putchar('a' + tour[i]);
    return 0;
}
