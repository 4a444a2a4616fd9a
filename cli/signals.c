#include "cli/signals.h"

#include <signal.h>
#include <stdatomic.h>

static _Atomic(bw_solver *) target;
static _Atomic int received;

static void on_stop(int number)
{
    bw_solver *solver = atomic_load(&target);
    atomic_store(&received, number);
    if (solver)
        bw_solver_stop(solver);
}

void ignore_write_signals(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void direct_signals_to(bw_solver *solver)
{
    atomic_store(&target, solver);
    struct sigaction action = {.sa_handler = on_stop, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

int stopping_signal(void) { return atomic_load(&received); }
