/* The searches that learn from contradictions, and the nogood ring where they share nogoods. */
#include <omp.h>

#include "parallel/nogoods/nogood_ring.h"
#include "tests/support/formula.h"
#include "tests/support/test.h"

static const char *const searches[] = {"dfs", "backjump", "dbt", "repair"};
static const char *const filters[] = {"all", "similar", "regular", "splitting", "semantic"};

static void assert_no_overlap(const paving *p, const char *text, const char *how)
{
    for (size_t i = 0; i < p->count && p->count < 1500; i++)
        for (size_t k = 0; k < p->count && row_at(p, i)[0] == BW_INNER; k++) {
            const double *a = row_at(p, i), *b = row_at(p, k);
            bool overlaps = i != k;
            for (size_t c = 1; c < p->columns; c += 2)
                overlaps &= (a[c] < b[c + 1] && b[c] < a[c + 1]) ||
                            (c > 1 && a[c] == a[c + 1] && b[c] == a[c] && b[c + 1] == a[c] &&
                             strstr(text, c == 3 ? "integer" : "{"));
            if (overlaps)
                fail_msg("boxes overlap in %s with %s", text, how);
        }
}

TEST(every_search_covers_every_solution_also_when_stopped)
{
    rng r = {15};
    for (int round = rounds(300); round--;) {
        formula f[2];
        char text[34000], how[200];
        for (int k = 0; k < 2; k++)
            random_formula(&r, &f[k], random_below(&r, 3), round % 2);
        snprintf(text, sizeof text, "%s constraints %s; %s end", random_declarations(&r), f[0].text,
                 f[1].text);
        const char *filter = filters[random_below(&r, 5)],
                   *contract = random_choice(&r, "contract");
        snprintf(how, sizeof how,
                 "eps=0.4 max-nodes=%d threads=%d search=%s explain=%s contract=%s",
                 1 + random_below(&r, 600), round % 5 ? 1 : 3, searches[round / 2 % 4], filter,
                 contract);
        bw_model *model = parse(text);
        paving p = solve_model(model, how);
        for (int trial = 0; trial < 60; trial++) {
            double x[3];
            random_domain_point(&r, model, NULL, x);
            const answer first = formula_holds(&f[0], x), second = formula_holds(&f[1], x);
            if (first == YES && second == YES
                    ? !count_holding(&p, BW_KIND_COUNT, x)
                    : (first == NO || second == NO) && count_holding(&p, BW_INNER, x))
                fail_msg("(%a, %a, %a) of %s with %s", x[0], x[1], x[2], text, how);
        }
        assert_no_overlap(&p, text, how);
        paving_free(&p);
        bw_model_free(model);
        formula_free(&f[0]);
        formula_free(&f[1]);
    }
}

TEST(every_search_finds_each_of_the_queens_and_each_root_once)
{
    static const char queens[] =
        "variables q[7] integer in [1, 7]; constraints for i = 1:6; for j = i + 1:7; "
        "q(i) != q(j); q(i) - q(j) != j - i; q(j) - q(i) != j - i; end end end";
    static const char blocks[] =
        "variables x in [-9, 9]; n integer in [1, 3]; y in [-9, 9]; z in [-9, 9]; constraints "
        "x^2 = n; y^2 + z^2 = 4; y*z = 1; end";
    for (int i = 0; i < 4 * 5; i++) {
        char how[100];
        snprintf(how, sizeof how, "search=%s explain=%s threads=%d", searches[i % 4],
                 filters[i % 5], 1 + i % 3);
        paving p = solve(queens, how);
        assert_int_equal(p.summary.boxes[BW_INNER], 40);
        assert_int_equal(p.count, 40);
        paving_free(&p);
        p = solve(blocks, how);
        assert_int_equal(p.summary.boxes[BW_CERTIFIED], 24);
        assert_int_equal(p.count, 24);
        paving_free(&p);
    }
}

/* Five pigeons in four holes, behind switches that have nothing to do with them. */
TEST(a_jump_skips_what_is_beside_the_point_and_the_blame_leaves_it_out)
{
    static const char text[] = "variables s[8] integer in [0, 1]; p[5] integer in [1, 4]; "
                               "constraints idle: sum(i = 1:8, s(i)) <= 7; "
                               "for i = 1:4; for j = i + 1:5; apart: p(i) != p(j); end end end";
    bw_model *model = parse(text);
    uint64_t nodes[4], usage[2];
    for (int i = 0; i < 4; i++) {
        char how[100];
        snprintf(how, sizeof how, "search=%s explain=all threads=%d", searches[i], i == 2 ? 3 : 1);
        bw_options *options = parse_options(how);
        bw_solver *solver = bw_solver_new(model, options, NULL);
        assert_true(bw_solver_run(solver, NULL));
        bool is_in_conflict[2];
        bw_solver_blame(solver, is_in_conflict, usage);
        assert_int_equal(bw_solver_summary(solver)->status, BW_INFEASIBLE);
        assert_true(is_in_conflict[1] && usage[1] > 0 && (i != 1 || !is_in_conflict[0]));
        nodes[i] = bw_solver_summary(solver)->nodes;
        bw_solver_free(solver);
        bw_options_free(options);
    }
    assert_true(nodes[1] * 50 < nodes[0] && nodes[2] * 10 < nodes[0]);
    bw_model_free(model);
}

TEST(the_nogood_ring_never_gives_a_torn_nogood)
{
    enum { WORDS = sizeof(bw_nogood) / sizeof(uint64_t) };
    bw_nogood_ring ring;
    assert_true(bw_nogood_ring_init(&ring, WORDS));
    _Atomic int torn = 0, read = 0;
    const int count = rounds(20000);
#pragma omp parallel num_threads(4)
    {
        uint64_t cursor = 0, words[WORDS];
        bw_nogood nogood;
        for (int i = 0; i < count; i++) {
            for (size_t k = 0; k < WORDS; k++)
                words[k] = (uint64_t)i * 4 + (uint64_t)omp_get_thread_num();
            bw_nogood_ring_publish(&ring, memcpy(&nogood, words, sizeof words));
            while (bw_nogood_ring_read(&ring, &cursor, &nogood)) {
                memcpy(words, &nogood, sizeof words);
                torn += memcmp(words, words + 1, sizeof words - sizeof *words) != 0;
                read++;
            }
        }
    }
    assert_true(torn == 0 && read >= count);
    bw_nogood_ring_free(&ring);
}

RUN_TESTS(CASE(every_search_covers_every_solution_also_when_stopped),
          CASE(every_search_finds_each_of_the_queens_and_each_root_once),
          CASE(a_jump_skips_what_is_beside_the_point_and_the_blame_leaves_it_out),
          CASE(the_nogood_ring_never_gives_a_torn_nogood))
