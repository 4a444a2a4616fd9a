#include "parallel/machine/team.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

/* gcc's OpenMP keeps a team's threads for the next one. A child process would wait for them for
 * ever, so they are let go before a fork. LLVM's OpenMP sees to that itself. */
static void dismiss_idle_threads(void)
{
#ifndef KMP_VERSION_MAJOR
    if (omp_get_level() == 0)
        omp_pause_resource_all(omp_pause_soft);
#endif
}

__attribute__((constructor)) static void prepare_for_forks(void)
{
    pthread_atfork(dismiss_idle_threads, NULL, NULL);
}

static void *pass_through(void *gate)
{
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* How many more threads, up to `wanted`, can exist at once. */
static int try_threads(int wanted)
{
    pthread_t *threads = calloc((size_t)wanted, sizeof *threads);
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    int started = 0;
    pthread_mutex_lock(&gate);
    while (threads && started < wanted &&
           !pthread_create(&threads[started], NULL, pass_through, &gate))
        started++;
    pthread_mutex_unlock(&gate);
    for (int i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    pthread_mutex_destroy(&gate);
    free(threads);
    return started;
}

int bw_team_size(int wanted)
{
    if (wanted == 1 || omp_get_active_level() >= omp_get_max_active_levels())
        return 1;
    const int limit = omp_get_thread_limit(), helpers = (wanted < limit ? wanted : limit) - 1;
    /* OpenMP ends the process if it cannot start a thread, so they are tried first. */
    if (helpers == 0 || try_threads(helpers) == helpers)
        return 1 + helpers;
    dismiss_idle_threads();
    const int started = try_threads(helpers);
    /* Stacks that fill the address space would leave none for the work. */
    return 1 + (started == helpers ? helpers : started / 4);
}
