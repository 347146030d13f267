/* A problem without a truckdrone part is left to LKH: its runs, one after another, and the best tour written. */
#include "adapter.h"

void search_plain_problem(void)
{
    AllocateStructures();
    CreateCandidateSet();
    Norm = 9999; /* search even if the lower bound has already met a tour */
    BestCost = BestPenalty = CurrentPenalty = PLUS_INFINITY;
    for (Run = 1; Run <= Runs && (Run == 1 || GetTime() - StartTime < TotalTimeLimit); Run++) {
        GainType cost = FindTour();
        if (CurrentPenalty < BestPenalty || (CurrentPenalty == BestPenalty && cost < BestCost)) {
            BestPenalty = CurrentPenalty;
            BestCost = cost;
            RecordBetterTour();
            RecordBestTour();
            WriteTour(TourFileName, BestTour, BestCost);
            WriteTour(OutputTourFileName, BestTour, BestCost);
        }
        SRandom(++Seed);
    }
}
