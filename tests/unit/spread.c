/* MDFS, DMDFS and sampling. */
#include "core/base/rounding.h"
#include "strategies/examine.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

#define CIRCLE "variables x in [-2, 2]; y in [-2, 2]; constraints x^2 + y^2 = 1; end"

/* Algorithm 1 of Chenouard, Goldsztejn and Jermann, with a list that is sorted in full. */
typedef struct {
    bw_shape shape;
    BW_ARRAY(bw_box *) list, found;
} naive;

static double min_distance(const naive *n, const bw_box *box)
{
    double least = INFINITY;
    for (size_t i = 0; i < n->found.count; i++) {
        double sum = 0;
        for (size_t v = 0; v < n->shape.variables; v++) {
            bw_interval a = box->x[v], b = n->found.at[i]->x[v];
            double reach = fmax(a.hi - bw_lo(b), b.hi - bw_lo(a));
            sum += reach * reach;
        }
        least = fmin(least, sum);
    }
    return least;
}

/* The list's head is its last item. Of two equally distant boxes, the lower comes first. */
static int by_distance(const void *a, const void *b, void *context)
{
    const naive *n = context;
    const bw_box *x = *(bw_box *const *)a, *y = *(bw_box *const *)b;
    double difference = min_distance(n, x) - min_distance(n, y);
    for (size_t v = 0; v < n->shape.variables && !(fabs(difference) > 0); v++)
        difference = bw_lo(y->x[v]) - bw_lo(x->x[v]);
    return (difference > 0) - (difference < 0);
}

static void sort_from(naive *n, size_t first)
{
    if (n->list.at)
        qsort_r(n->list.at + first, n->list.count - first, sizeof(bw_box *), by_distance, n);
}

static void search_naively(naive *n, bw_examiner *examiner, bool is_mdfs, size_t wanted)
{
    bw_box *children[BW_MAX_CHILDREN] = {bw_store_take(examiner->store)};
    bw_initial_box(examiner->problem, children[0]);
    for (int count = 1; n->found.count < wanted;) {
        const size_t first = n->list.count;
        if (count)
            bw_examine(examiner, children, bw_first_lanes(count), NULL);
        for (int i = 0; i < count; i++)
            if (children[i]->stage != BW_STAGE_EMPTY)
                assert_true(BW_PUSH(n->list, children[i]));
        sort_from(n, is_mdfs && n->found.count ? 0 : first);
        if (!n->list.at || !n->list.count)
            return; /* the counts then differ, which fails the test */
        bw_box *box = n->list.at[--n->list.count];
        count = bw_box_is_finished(box)
                    ? 0
                    : bw_split(&n->shape, examiner->strategy, examiner->store, box, children);
        if (!count) {
            assert_true(BW_PUSH(n->found, box));
            sort_from(n, 0);
        }
    }
}

static void assert_as_naive(const char *text, bool is_mdfs, size_t wanted)
{
    char options[100];
    snprintf(options, sizeof options, "samples=%zu eps=0.01 threads=1 contract=hc4 search=%s",
             wanted, is_mdfs ? "mdfs" : "dmdfs");
    bw_model *model = parse(text);
    paving p = solve_model(model, options);
    bw_problem problem;
    bw_examiner examiner;
    bw_store store;
    bw_budget budget = {0, SIZE_MAX};
    const bw_strategy strategy = {
        .eps = 0.01, .contract = BW_CONTRACT_HC4, .goal = &bw_sampling_goal};
    const bw_task task = {&problem, .strategy = &strategy};
    assert_true(bw_problem_init(&problem, model, bw_kernel_for(BW_ISA_AUTO)));
    bw_store_init(&store, problem.shape.bytes, &budget);
    assert_true(bw_examiner_init(&examiner, &task, &store) && bw_store_reserve(&store, 50000));
    naive n = {.shape = problem.shape};
    bw_rounding saved = bw_round_upward();
    search_naively(&n, &examiner, is_mdfs, wanted);
    bw_round_restore(saved);
    assert_int_equal(p.count, wanted);
    assert_int_equal(n.found.count, wanted);
    for (size_t i = 0; i < n.found.count; i++)
        for (size_t v = 0; v < p.variables; v++)
            assert_true(row_at(&p, i)[1 + 2 * v] == bw_lo(n.found.at[i]->x[v]) &&
                        row_at(&p, i)[2 + 2 * v] == n.found.at[i]->x[v].hi);
    free(n.list.at);
    free(n.found.at);
    bw_examiner_free(&examiner);
    bw_store_free(&store);
    bw_problem_free(&problem);
    bw_model_free(model);
    paving_free(&p);
}

TEST(dmdfs_is_the_papers)
{
    assert_as_naive(CIRCLE, false, 60);
    assert_as_naive(FLOWER, false, 80);
    assert_as_naive(TORUS, false, 80);
}

TEST(mdfs_is_the_papers)
{
    assert_as_naive(CIRCLE, true, 30);
    assert_as_naive(FLOWER, true, 12);
}

/* The paper's MinDist of a point. */
static double distance_to_first(const paving *p, size_t count, double x, double y)
{
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double *row = row_at(p, i);
        least = fmin(least, hypot(fmax(x - row[1], row[2] - x), fmax(y - row[3], row[4] - y)));
    }
    return least;
}

/* HC4 gives the hull on the circle, as the proposition needs. Its eps is the box's diameter. */
TEST(proposition_1_mdfs_finds_the_most_distant_solution)
{
    const double diameter = 1e-3 * M_SQRT2;
    paving p = solve(CIRCLE, "samples=25 eps=1e-3 threads=1 contract=hc4 search=mdfs");
    for (size_t m = 1; m < p.count; m++) {
        double best = 0, best_inside = -INFINITY;
        for (int i = 0; i < 20000; i++)
            best =
                fmax(best, distance_to_first(&p, m, cos(i * M_PI / 10000), sin(i * M_PI / 10000)));
        const double *row = row_at(&p, m);
        for (int corner = 0; corner < 4; corner++) /* one corner of a hull is a solution */
            if (fabs(hypot(row[1 + corner / 2], row[3 + corner % 2]) - 1) < 1e-12)
                best_inside = fmax(best_inside, distance_to_first(&p, m, row[1 + corner / 2],
                                                                  row[3 + corner % 2]));
        assert_true(best_inside >= best - diameter);
    }
    paving_free(&p);
}

static double centre_distance(const paving *p, size_t i, size_t j)
{
    double sum = 0;
    for (size_t k = 1; k < p->columns; k += 2)
        sum += pow(
            (row_at(p, i)[k] + row_at(p, i)[k + 1] - row_at(p, j)[k] - row_at(p, j)[k + 1]) / 2, 2);
    return sqrt(sum);
}

static double spread_of(const paving *p, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        double least = INFINITY;
        for (size_t j = 0; j < count; j++)
            least = i == j ? least : fmin(least, centre_distance(p, i, j));
        sum += least;
    }
    return sum / (double)count;
}

TEST(samples_spread_at_any_thread_count)
{
    static const char *const ways[] = {"threads=1", "threads=2", "threads=8",
                                       "threads=1 search=dmdfs", "threads=8 search=dmdfs"};
    for (size_t i = 0; i < BW_COUNT(ways); i++) {
        char options[100];
        snprintf(options, sizeof options, "samples=200 eps=1e-5 %s", ways[i]);
        paving p = solve(FLOWER, options);
        assert_int_equal(p.count, 200);
        assert_true(spread_of(&p, 200) >= (i < 3 ? 0.115 : 0.105) &&
                    p.summary.boxes[BW_INNER] > 50);
        for (size_t k = 0; k < p.count; k++)
            assert_true(row_at(&p, k)[2] - row_at(&p, k)[1] <= 1e-5 &&
                        row_at(&p, k)[4] - row_at(&p, k)[3] <= 1e-5);
        paving_free(&p);
    }
}

TEST(a_paving_opens_with_a_picture_of_the_whole)
{
    paving spread = solve(TORUS, "max-boxes=300 threads=1"),
           deep = solve(TORUS, "max-boxes=300 threads=1 search=dfs");
    assert_true(spread_of(&spread, 300) > 0.2 && spread_of(&deep, 300) < 0.01);
    paving_free(&spread);
    paving_free(&deep);
}

TEST(a_small_set_gives_all_that_it_has)
{
    paving p = solve("variables x in [-9, 9]; constraints x^2 = 2; end", "samples=10");
    assert_true(p.count == 2 && p.summary.status == BW_COMPLETE);
    paving_free(&p);
}

/* Unit balls as a product of signs: the y's are far wider than the x's, and must not be split. */
TEST(samples_reach_every_ball)
{
    enum { N = 8 };
    rng r = {3};
    double centres[N][N];
    char text[4000] = "variables x[8] in [-100, 100]; y[8] in [-1, 1e7]; constraints "
                      "y(1)*y(2)*y(3)*y(4)*y(5)*y(6)*y(7)*y(8) <= 0;";
    for (int j = 0; j < N; j++) {
        for (int i = 0; i < N; i++) {
            centres[j][i] = random_below(&r, 199) - 99;
            snprintf(text + strlen(text), sizeof text - strlen(text), " + (x(%d) - %g)^2", i + 1,
                     centres[j][i]);
        }
        snprintf(text + strlen(text), sizeof text - strlen(text), " - 1 = y(%d); %s", j + 1,
                 j + 1 < N ? "" : "end");
    }
    paving p = solve(text, "samples=16 max-nodes=1000000");
    for (int j = 0; j < N; j++) {
        bool is_reached = false;
        for (size_t k = 0; k < p.count; k++)
            is_reached |= fabs(row_at(&p, k)[1] - centres[j][0]) <= 1.001 &&
                          fabs(row_at(&p, k)[3] - centres[j][1]) <= 1.001;
        assert_true(is_reached);
    }
    paving_free(&p);
}

RUN_TESTS(CASE(dmdfs_is_the_papers), CASE(mdfs_is_the_papers),
          CASE(proposition_1_mdfs_finds_the_most_distant_solution),
          CASE(samples_spread_at_any_thread_count),
          CASE(a_paving_opens_with_a_picture_of_the_whole), CASE(a_small_set_gives_all_that_it_has),
          CASE(samples_reach_every_ball))
