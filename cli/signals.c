#include "cli/signals.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>

#include "cli/watchdog.h"

static _Atomic(bw_solver *) target;
static _Atomic(bw_session *) asker;
static _Atomic int received;

static void on_stop(int number)
{
    bw_solver *solver = atomic_load(&target);
    const int before = errno;
    atomic_store(&received, number);
    watchdog_note_signal(number);
    if (solver)
        bw_solver_stop(solver);
    bw_session *session = atomic_load(&asker);
    if (session)
        bw_session_stop(session);
    errno = before;
}

static void on_snapshot(int number)
{
    (void)number;
    bw_solver *solver = atomic_load(&target);
    if (solver)
        bw_solver_snapshot(solver);
}

void ignore_stray_signals(void)
{
    signal(SIGUSR1, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void direct_signals_to(bw_solver *solver)
{
    atomic_store(&target, solver);
    struct sigaction action = {.sa_handler = on_stop, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    action.sa_handler = on_snapshot;
    sigaction(SIGUSR1, &action, NULL);
}

int stopping_signal(void) { return atomic_load(&received); }
int signal_status(void) { return stopping_signal() ? 128 + stopping_signal() : 0; }

void direct_signals_to_session(bw_session *session)
{
    atomic_store(&asker, session);
    const struct sigaction action = {.sa_handler = session ? on_stop : SIG_DFL,
                                     .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void forget_interrupt(void) { atomic_compare_exchange_strong(&received, &(int){SIGINT}, 0); }
