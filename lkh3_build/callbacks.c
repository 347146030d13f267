/* Our versions of the two files that LKH means to be replaced: its clock and its special distance. */
#include <signal.h>
#include <unistd.h>

#include "adapter.h"

static volatile sig_atomic_t stopping;
static bool is_interrupted;
static long guardian; /* the process that we must not outlive, or 0 */
static const Graph *weights;

static void note_signal(int number)
{
    (void)number;
    stopping = 1;
}

void stop_on_signals(void)
{
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGPIPE, &action, NULL);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) /* as under nohup */
        sigaction(SIGHUP, &action, NULL);
    const char *parent = getenv("TRUCKDRONE_PARENT");
    guardian = parent ? atol(parent) : 0;
}

/* LKH asks in its inner loop, so an endless time is the quickest way to have it stop with a whole tour. */
double GetTime(void)
{
    static double next_look;
    double now = wall_clock();
    if (guardian && now > next_look) {
        next_look = now + 0.05;
        stopping |= getppid() != guardian;
    }
    return stopping || is_interrupted ? INFINITY : now;
}

void interrupt_descent(bool interrupting) { is_interrupted = interrupting; }

bool out_of_time(void) { return GetTime() - StartTime >= time_limit(); }

int Distance_SPECIAL(Node *from, Node *to)
{
    if (!weights)
        eprintf("EDGE_WEIGHT_TYPE: SPECIAL is not available in this build");
    return (int)min(graph_weight(weights, from->Id - 1, to->Id - 1), INT_MAX / 16);
}

void lend_weights(const Graph *graph)
{
    weights = graph;
    Precision = 1;
    C = D = Distance_SPECIAL;
}
