/* The library as a guest in another program: callbacks, threads, and the host's settings. */
#include <fenv.h>
#include <ftw.h>
#include <locale.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <spawn.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/test.h"

#define WAVE "variables x in [-1.1, 2.7]; y in [-0.3, 1.9]; constraints y <= sin(2.5*x) + 0.1; end"

static bw_solver *new_solver(const bw_model *model, const char *options)
{
    bw_options *parsed = parse_options(options);
    bw_solver *solver = bw_solver_new(model, parsed, NULL);
    bw_options_free(parsed);
    assert_non_null(solver);
    return solver;
}

/* Callbacks only take notes: cmocka cannot fail a test from another thread. */
typedef struct {
    bw_solver *solver;
    size_t columns;
    uint64_t boxes[BW_KIND_COUNT];
    atomic_int inside;
    atomic_bool has_overlapped;
    pthread_t runner;
    int reports, faulty_reports;
    uint64_t nodes;
    sem_t is_under_way;
} observer;

static void enter(observer *o)
{
    if (atomic_fetch_add(&o->inside, 1))
        o->has_overlapped = true;
    sched_yield();
}

static void count_boxes(void *context, const double *rows, size_t count)
{
    observer *o = context;
    enter(o);
    for (size_t i = 0; i < count; i++)
        o->boxes[(int)rows[i * o->columns]]++;
    o->inside--;
}

static void stop_at_second_report(void *context, const bw_summary *summary)
{
    observer *o = context;
    enter(o);
    o->faulty_reports += !pthread_equal(pthread_self(), o->runner) ||
                         summary->status != BW_RUNNING || summary->nodes < o->nodes ||
                         !summary->boxes[BW_PENDING];
    o->nodes = summary->nodes;
    if (++o->reports == 2)
        bw_solver_stop(o->solver);
    o->inside--;
}

TEST(callbacks_come_one_at_a_time_and_see_every_box)
{
    bw_model *model = parse(TORUS);
    observer o = {new_solver(model, "eps=1e-9 threads=3"), .columns = 7, .runner = pthread_self()};
    bw_solver_on_boxes(o.solver, count_boxes, &o);
    bw_solver_on_progress(o.solver, stop_at_second_report, &o);
    assert_true(bw_solver_run(o.solver, NULL));
    const bw_summary *summary = bw_solver_summary(o.solver);
    assert_int_equal(summary->reason, BW_SIGNAL);
    assert_true(o.reports >= 2 && summary->nodes >= o.nodes);
    assert_int_equal(o.faulty_reports, 0);
    assert_false(o.has_overlapped);
    assert_memory_equal(o.boxes, summary->boxes, sizeof o.boxes);
    bw_solver_free(o.solver);
    bw_model_free(model);
}

static void announce(void *context, const double *rows, size_t count)
{
    (void)rows, (void)count;
    sem_post(&((observer *)context)->is_under_way);
}

static void *cancel(void *context)
{
    observer *o = context;
    while (sem_wait(&o->is_under_way))
        continue;
    bw_solver_stop(o->solver);
    return NULL;
}

TEST(another_thread_cancels_one_solver_and_no_other)
{
    bw_model *model = parse(TORUS);
    observer o = {.solver = new_solver(model, "eps=1e-9 threads=2")};
    bw_solver *other = new_solver(model, "eps=0.5 threads=2");
    pthread_t thread;
    assert_int_equal(sem_init(&o.is_under_way, 0, 0), 0);
    assert_int_equal(pthread_create(&thread, NULL, cancel, &o), 0);
    bw_solver_on_boxes(o.solver, announce, &o);
    assert_true(bw_solver_run(o.solver, NULL));
    pthread_join(thread, NULL);
    const bw_summary *summary = bw_solver_summary(o.solver);
    assert_true(summary->status == BW_STOPPED && summary->reason == BW_SIGNAL);
    assert_true(summary->nodes && summary->boxes[BW_PENDING]);
    assert_true(bw_solver_run(other, NULL));
    assert_int_equal(bw_solver_summary(other)->status, BW_COMPLETE);
    sem_destroy(&o.is_under_way);
    bw_solver_free(other);
    bw_solver_free(o.solver);
    bw_model_free(model);
}

TEST(a_cancel_that_comes_before_the_run_is_not_lost)
{
    bw_model *model = parse(TORUS);
    bw_solver *solver = new_solver(model, "eps=0.1 threads=2");
    bw_solver_stop(solver);
    paving p = run_solver(solver, 3);
    assert_int_equal(p.summary.reason, BW_SIGNAL);
    assert_true(count_holding(&p, BW_PENDING, (double[]){2.5, 0, 0}));
    paving_free(&p);
    bw_model_free(model);
}

typedef struct {
    bw_solver *solver;
    pthread_barrier_t *barrier;
    paving result;
    bool ok;
} job;

static void meet_and_collect(void *context, const double *rows, size_t count)
{
    job *j = context;
    paving *p = &j->result;
    if (j->barrier) /* so that the runs are sure to overlap */
        pthread_barrier_wait(j->barrier);
    j->barrier = NULL;
    if (!BW_RESERVE(p->numbers, count * p->columns))
        abort();
    memcpy(p->numbers.at + p->numbers.count, rows, count * p->columns * sizeof *rows);
    p->numbers.count += count * p->columns;
    p->count += count;
}

static void *run_job(void *context)
{
    job *j = context;
    bw_solver_on_boxes(j->solver, meet_and_collect, j);
    j->ok = bw_solver_run(j->solver, NULL);
    return NULL;
}

TEST(two_solvers_at_once_find_what_each_finds_alone)
{
    static const char *const options[] = {"eps=0.0005 threads=2", "eps=0.001 threads=2 search=bfs"};
    bw_model *model = parse(WAVE);
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, 2);
    job jobs[2];
    pthread_t thread;
    for (int i = 0; i < 2; i++)
        jobs[i] = (job){new_solver(model, options[i]), &barrier, {.columns = 5}, false};
    assert_int_equal(pthread_create(&thread, NULL, run_job, &jobs[0]), 0);
    run_job(&jobs[1]);
    pthread_join(thread, NULL);
    for (int i = 0; i < 2; i++) {
        paving alone = solve_model(model, options[i]);
        assert_true(jobs[i].ok && alone.count > 1000);
        assert_same_boxes(&alone, &jobs[i].result);
        paving_free(&alone);
        paving_free(&jobs[i].result);
        bw_solver_free(jobs[i].solver);
    }
    pthread_barrier_destroy(&barrier);
    bw_model_free(model);
}

/* By arithmetic, since on x86 fegetround looks only at the unit that doubles do not use. */
static int rounding_in_effect(void)
{
    volatile double one = 1, tiny = 1e-30;
    return one + tiny > 1     ? FE_UPWARD
           : -one - tiny < -1 ? FE_DOWNWARD
           : one - tiny < 1   ? FE_TOWARDZERO
                              : FE_TONEAREST;
}

/* What a tour of the library leaves behind. */
typedef struct {
    paving boxes;
    char csv[1 << 16];
} souvenirs;

/* Reads, solves, writes, resumes, verifies and asks, in the current folder. */
static void tour(souvenirs *s)
{
    bw_model *model = parse(WAVE);
    bw_solver *solver = new_solver(model, "eps=0.7 threads=1");
    assert_true(bw_solver_keep_run(solver, "tour.run", true, NULL) && bw_solver_run(solver, NULL));
    bw_solver_free(solver);
    bw_options *finer = parse_options("eps=0.1 threads=1");
    solver = bw_solver_resume("tour.run", finer, NULL);
    assert_true(solver && bw_solver_write_boxes(solver, "tour.csv", NULL));
    s->boxes = run_solver(solver, 2);
    bw_options_free(finer);
    FILE *file = fopen("tour.csv", "r");
    s->csv[fread(s->csv, 1, sizeof s->csv - 1, file)] = '\0';
    fclose(file);

    bw_verification proof;
    assert_true(bw_verify("tour.run", NULL, &proof, NULL) && proof.inner && !proof.failed);
    bw_session *session = bw_session_new(model, NULL, NULL);
    assert_int_equal(bw_session_why(session, "y >= 1.05", false, NULL)->status, BW_HAS_SOLUTION);
    assert_true(bw_session_add(session, "y >= 1.15", NULL));
    assert_int_equal(bw_session_why(session, NULL, false, NULL)->status, BW_HAS_NO_SOLUTION);
    bw_session_free(session);
    bw_model_free(model);
    assert_null(bw_model_parse("bad", "variables x in [0.1,", 20, NULL));
}

static void assert_tour_is_like(souvenirs *expected)
{
    souvenirs found;
    tour(&found);
    assert_string_equal(found.csv, expected->csv);
    assert_memory_equal(found.boxes.summary.volume, expected->boxes.summary.volume,
                        sizeof found.boxes.summary.volume);
    assert_same_boxes(&found.boxes, &expected->boxes);
    paving_free(&found.boxes);
}

TEST(the_rounding_mode_is_kept_and_changes_no_result)
{
    static const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
    souvenirs plain;
    tour(&plain);
    for (size_t i = 0; i < BW_COUNT(modes); i++) {
        fesetround(modes[i]);
        assert_tour_is_like(&plain);
        assert_int_equal(rounding_in_effect(), modes[i]);
        assert_int_equal(fegetround(), modes[i]);
    }
    paving_free(&plain.boxes);
}

/* Few machines have one installed, so it is compiled into the current folder. */
static void use_decimal_comma(void)
{
    char *words[] = {"localedef", "-f", "ISO-8859-1", "-i", "de_DE", "./comma", NULL};
    pid_t child;
    int status;
    assert_int_equal(posix_spawnp(&child, words[0], NULL, NULL, words, environ), 0);
    assert_true(waitpid(child, &status, 0) == child && status == 0);
    setenv("LOCPATH", ".", 1);
    assert_non_null(setlocale(LC_ALL, "comma"));
    unsetenv("LOCPATH");
}

TEST(a_decimal_comma_is_kept_and_changes_no_result)
{
    souvenirs plain;
    tour(&plain);
    use_decimal_comma();
    assert_tour_is_like(&plain);
    char half[8];
    snprintf(half, sizeof half, "%g", 0.5);
    setlocale(LC_ALL, "C");
    assert_string_equal(half, "0,5");
    paving_free(&plain.boxes);
}

/* The host's own parallel regions get the threads that were Boxwood's workers. */
static void assert_solving_leaves_threads_alone(const char *options)
{
    static _Thread_local cpu_set_t before;
    int changed = 0;
#pragma omp parallel num_threads(2)
    sched_getaffinity(0, sizeof before, &before);
    paving p = solve(WAVE, options);
    paving_free(&p);
#pragma omp parallel num_threads(2) reduction(+ : changed)
    {
        cpu_set_t after;
        sched_getaffinity(0, sizeof after, &after);
        changed += !CPU_EQUAL(&before, &after) || rounding_in_effect() != FE_TONEAREST;
    }
    assert_int_equal(changed, 0);
}

TEST(the_caller_and_its_openmp_threads_keep_their_cpus_and_rounding)
{
    cpu_set_t all, one;
    sched_getaffinity(0, sizeof all, &all);
    assert_solving_leaves_threads_alone("eps=0.01 threads=2");
    assert_solving_leaves_threads_alone("samples=5 threads=2");
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    assert_solving_leaves_threads_alone("eps=0.1 threads=2");
    sched_setaffinity(0, sizeof all, &all);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(callbacks_come_one_at_a_time_and_see_every_box),
        CASE(another_thread_cancels_one_solver_and_no_other),
        CASE(a_cancel_that_comes_before_the_run_is_not_lost),
        CASE(two_solvers_at_once_find_what_each_finds_alone),
        CASE(the_caller_and_its_openmp_threads_keep_their_cpus_and_rounding),
        CASE(the_rounding_mode_is_kept_and_changes_no_result),
        CASE(a_decimal_comma_is_kept_and_changes_no_result)};
    char folder[] = "/tmp/boxwood-embedding-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder))
        return 1;
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) || failed;
}
