/* boxwood-mpi: rank 0 is the boxwood program, and the others join each search that it starts. */
#include "cli/program.h"
#include "cli/signals.h"
#include "mpi/transport.h"

/* Rank 0 reports every result and every error. */
static int follow(const bw_transport *transport)
{
    for (bw_solver *solver; (solver = bw_solver_join(transport)); bw_solver_free(solver)) {
        bw_error error;
        direct_signals_to(solver);
        bw_solver_run(solver, &error);
        direct_signals_to(NULL);
    }
    return signal_status();
}

static int lead(int count, char **words, const bw_transport *transport)
{
    const int status = run_program(count, words, transport);
    bw_transport_dismiss(transport);
    return status;
}

int main(int count, char **words)
{
    prepare_process();
    const bw_transport transport = open_transport(&count, &words);
    const int status = transport.rank ? follow(&transport) : lead(count, words, &transport);
    close_transport(&transport);
    return status;
}
