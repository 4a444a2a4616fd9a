/* Searches across ranks, which are threads here, over a transport that delays messages at random.
 * tests/mpi tries the same over MPI. */
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#include "core/base/random.h"
#include "parallel/cluster/messages.h"
#include "tests/support/test.h"

enum { MOST_RANKS = 7, MOST_GATHERED = 2048, TAGS = BW_TAG_STEP + 1 };

typedef struct letter {
    struct letter *next;
    bw_message message;
} letter;

typedef struct world world;

typedef struct {
    bw_transport transport;
    world *world;
    pthread_t thread;
    uint64_t random;
    letter *first[MOST_RANKS], *read; /* by sender */
    char *gathered;
} process;

struct world {
    process processes[MOST_RANKS];
    pthread_mutex_t lock;
    pthread_barrier_t barrier;
    const void *offers[MOST_RANKS];
    _Atomic int sent[TAGS];
};

static void send_message(void *context, const bw_message *message)
{
    process *from = context, *to = &from->world->processes[message->rank];
    letter *copy = malloc(sizeof *copy + message->size);
    *copy = (letter){NULL, {from->transport.rank, message->tag, copy + 1, message->size}};
    if (message->size)
        memcpy(copy + 1, message->bytes, message->size);
    from->world->sent[message->tag]++;
    pthread_mutex_lock(&from->world->lock);
    letter **end = &to->first[from->transport.rank];
    while (*end)
        end = &(*end)->next;
    *end = copy;
    pthread_mutex_unlock(&from->world->lock);
}

/* Looks at some senders only, so messages come late and overtake those of other senders. */
static bool receive_message(void *context, bw_message *message)
{
    process *p = context;
    free(p->read);
    p->read = NULL;
    pthread_mutex_lock(&p->world->lock);
    for (int tries = 0; !p->read && tries < p->transport.ranks; tries++) {
        letter **first = &p->first[bw_random_bits(&p->random) % (uint64_t)p->transport.ranks];
        if ((p->read = *first))
            *first = p->read->next;
    }
    pthread_mutex_unlock(&p->world->lock);
    if (p->read)
        *message = p->read->message;
    return p->read;
}

static const void *gather(void *context, const void *bytes, size_t size)
{
    process *p = context;
    p->world->offers[p->transport.rank] = bytes;
    pthread_barrier_wait(&p->world->barrier);
    for (int rank = 0; rank < p->transport.ranks; rank++)
        memcpy(p->gathered + (size_t)rank * size, p->world->offers[rank], size);
    pthread_barrier_wait(&p->world->barrier);
    return p->gathered;
}

static void *follow(void *transport)
{
    for (bw_solver *solver; (solver = bw_solver_join(transport)); bw_solver_free(solver))
        bw_solver_run(solver, NULL);
    return NULL;
}

static world *begin(int ranks)
{
    world *w = calloc(1, sizeof *w);
    pthread_mutex_init(&w->lock, NULL);
    pthread_barrier_init(&w->barrier, NULL, (unsigned)ranks);
    for (int rank = 0; rank < ranks; rank++) {
        process *p = &w->processes[rank];
        *p = (process){{rank, ranks, ranks, p, send_message, receive_message, gather},
                       w,
                       .random = (uint64_t)rank,
                       .gathered = calloc(MOST_RANKS, MOST_GATHERED)};
    }
    for (process *p = w->processes + 1; p < w->processes + ranks; p++)
        assert_int_equal(pthread_create(&p->thread, NULL, follow, &p->transport), 0);
    return w;
}

static void end(world *w)
{
    const int ranks = w->processes[0].transport.ranks;
    bw_transport_dismiss(&w->processes[0].transport);
    for (int rank = 1; rank < ranks; rank++)
        pthread_join(w->processes[rank].thread, NULL);
    for (process *p = w->processes; p < w->processes + ranks; p++) {
        for (int rank = 0; rank < ranks; rank++)
            assert_null(p->first[rank]);
        free(p->read);
        free(p->gathered);
    }
    pthread_barrier_destroy(&w->barrier);
    free(w);
}

static bw_options *options_in(world *w, const char *text)
{
    bw_options *options = parse_options(text);
    bw_options_use_transport(options, &w->processes[0].transport);
    return options;
}

static paving solve_in(world *w, const char *text, const char *settings)
{
    bw_model *model = parse(text);
    bw_options *options = options_in(w, settings);
    const paving result =
        run_solver(bw_solver_new(model, options, NULL), bw_model_variable_count(model));
    bw_options_free(options);
    bw_model_free(model);
    return result;
}

#define WAVES                                                                                    \
    "variables x in [-20,20]; y in [-20,20]; constraints sin(x) + cos(y)/3 = 0; sin(y) = x/50; " \
    "end"
#define PIGEONS                                                                             \
    "variables x[7] integer in [1,6]; y in [0,1]; constraints spare: y <= 0.5; for i=1:6; " \
    "for j=i+1:7; apart: x(i) != x(j); end end end"

TEST(ranks_give_the_boxes_of_one_process)
{
    static const char *const cases[][2] = {{TORUS, "eps=0.2 threads=1"},
                                           {TORUS, "eps=0.3 threads=2 search=dfs"},
                                           {FLOWER, "eps=0.05 threads=1 search=bfs"},
                                           {FLOWER, "eps=0.1 threads=2 search=dmdfs"},
                                           {WAVES, "threads=1"}};
    for (int ranks = 2; ranks <= MOST_RANKS; ranks += 3) {
        world *w = begin(ranks);
        for (size_t i = 0; i < BW_COUNT(cases); i++) {
            paving alone = solve(cases[i][0], cases[i][1]),
                   shared = solve_in(w, cases[i][0], cases[i][1]);
            assert_int_equal(shared.summary.status, BW_COMPLETE);
            assert_int_equal(shared.summary.nodes, alone.summary.nodes);
            assert_memory_equal(shared.summary.boxes, alone.summary.boxes,
                                sizeof alone.summary.boxes);
            assert_same_boxes(&alone, &shared);
            paving_free(&alone);
            paving_free(&shared);
        }
        end(w);
    }
}

static uint64_t finished(const bw_summary *summary)
{
    return summary->boxes[BW_INNER] + summary->boxes[BW_CERTIFIED] + summary->boxes[BW_UNDECIDED];
}

TEST(limits_are_exact_across_ranks)
{
    world *w = begin(MOST_RANKS);
    for (unsigned limit = 1; limit < 10000; limit *= 6) {
        char settings[100];
        snprintf(settings, sizeof settings, "threads=1 max-nodes=%u", limit);
        paving by_nodes = solve_in(w, TORUS, settings);
        assert_int_equal(by_nodes.summary.nodes, limit);
        assert_int_equal(by_nodes.summary.reason, BW_NODE_LIMIT);
        assert_int_equal(by_nodes.count,
                         finished(&by_nodes.summary) + by_nodes.summary.boxes[BW_PENDING]);
        assert_true(count_holding(&by_nodes, BW_KIND_COUNT, (double[]){0, -2.5, 0}));
        snprintf(settings, sizeof settings, "threads=1 search=dfs max-boxes=%u", limit);
        paving by_boxes = solve_in(w, TORUS, settings);
        assert_int_equal(finished(&by_boxes.summary), limit);
        assert_int_equal(by_boxes.summary.reason, BW_BOX_LIMIT);
        assert_true(count_holding(&by_boxes, BW_KIND_COUNT, (double[]){1.5, 0, 0}));
        paving_free(&by_nodes);
        paving_free(&by_boxes);
    }
    end(w);
}

TEST(snapshots_lose_no_box_in_flight)
{
    char path[] = "/tmp/boxwood-test-XXXXXX";
    close(mkstemp(path));
    bw_model *model = parse(TORUS);
    paving whole = solve_model(model, "eps=0.2 threads=1"), piece = {.summary.status = BW_STOPPED};
    for (int turn = 0; piece.summary.status == BW_STOPPED; turn++) {
        world *w = begin(1 + (turn + 3) % 5);
        bw_options *options = options_in(w, "eps=0.2 threads=1 max-nodes=3000 snapshot-every=1e-4");
        bw_solver *solver =
            turn ? bw_solver_resume(path, options, NULL) : bw_solver_new(model, options, NULL);
        assert_true(turn || bw_solver_keep_run(solver, path, true, NULL));
        paving_free(&piece);
        piece = run_solver(solver, 3);
        paving saved = run_solver(bw_solver_export(path, NULL), 3);
        assert_same_boxes(&saved, &piece);
        paving_free(&saved);
        bw_options_free(options);
        end(w);
    }
    assert_int_equal(piece.summary.nodes, whole.summary.nodes);
    assert_same_boxes(&piece, &whole);
    paving_free(&piece);
    paving_free(&whole);
    bw_model_free(model);
    unlink(path);
}

TEST(no_two_ranks_report_one_sample)
{
    world *w = begin(4);
    paving all = solve_in(w,
                          "variables a integer in [0,20]; b integer in [0,20]; constraints a + b "
                          "<= 12; end",
                          "samples=200 threads=1");
    assert_int_equal(all.summary.status, BW_COMPLETE);
    assert_int_equal(all.count, 13 * 14 / 2);
    for (int a = 0; a <= 12; a++)
        for (int b = 0; a + b <= 12; b++)
            assert_int_equal(count_holding(&all, BW_KIND_COUNT, (double[]){a, b}), 1);
    paving alone = solve(TORUS, "samples=400 threads=1"),
           shared = solve_in(w, TORUS, "samples=400 threads=1");
    assert_int_equal(shared.count, 400);
    assert_true(shared.summary.spread > 0.7 * alone.summary.spread);
    assert_true(shared.summary.reach > shared.summary.spread / 2);
    assert_true(w->sent[BW_TAG_FRONTIER] > 0);
    paving_free(&all);
    paving_free(&alone);
    paving_free(&shared);
    end(w);
}

TEST(ranks_share_the_best_value)
{
    world *w = begin(3);
    paving best = solve_in(w,
                           "variables x[4] in [-5,6]; maximize 40 - sum(i=1:4, (x(i) - 1)^2 + 10 - "
                           "10*cos(6*(x(i) - 1))); constraints x(1) + x(2) <= 5; end",
                           "threads=1");
    assert_int_equal(best.summary.status, BW_COMPLETE);
    assert_int_equal(best.summary.boxes[BW_CERTIFIED], 1);
    assert_true(39.9 < best.summary.optimum[0] && best.summary.optimum[0] <= 40);
    assert_true(40 <= best.summary.optimum[1] && best.summary.optimum[1] < 40.1);
    assert_true(count_holding(&best, BW_KIND_COUNT, (double[]){1, 1, 1, 1}));
    assert_true(w->sent[BW_TAG_UPPER_BOUND] > 0);
    paving_free(&best);
    end(w);
}

TEST(ranks_find_a_conflict_together)
{
    world *w = begin(3);
    bw_model *model = parse(PIGEONS);
    bw_options *options = options_in(w, "threads=1");
    bw_session *session = bw_session_new(model, options, NULL);
    const bw_answer *answer = bw_session_why(session, "y >= 0.25", false, NULL);
    assert_int_equal(answer->status, BW_HAS_NO_SOLUTION);
    assert_int_equal(answer->cause_count, 1);
    assert_string_equal(answer->causes[0].name, "apart");
    assert_true(w->sent[BW_TAG_FRONTIER] > 0);
    bw_session_free(session);
    bw_options_free(options);
    bw_model_free(model);
    end(w);
}

TEST(a_followers_error_reaches_the_leader_and_all_go_on)
{
    bw_model *model = parse(TORUS);
    bw_error error;
    setenv("TMPDIR", "/no/such/folder", 1);
    world *w = begin(3);
    bw_options *options = options_in(w, "eps=0.5 samples=5 threads=1");
    bw_solver *solver = bw_solver_new(model, options, NULL);
    assert_false(bw_solver_run(solver, &error));
    assert_non_null(strstr(error.message, "rank 1: cannot write /no/such/folder/"));
    bw_solver_free(solver);
    bw_options_free(options);
    options = options_in(w, "eps=0.5 threads=1");
    solver = bw_solver_new(model, options, NULL);
    assert_true(bw_solver_run(solver, &error));
    bw_solver_free(solver);
    bw_options_free(options);
    end(w);
    bw_model_free(model);
    unsetenv("TMPDIR");
}

RUN_TESTS(CASE(ranks_give_the_boxes_of_one_process), CASE(limits_are_exact_across_ranks),
          CASE(snapshots_lose_no_box_in_flight), CASE(no_two_ranks_report_one_sample),
          CASE(ranks_share_the_best_value), CASE(ranks_find_a_conflict_together),
          CASE(a_followers_error_reaches_the_leader_and_all_go_on))
