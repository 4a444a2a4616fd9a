/* Each kind of search. It may also stop for lack of memory, with no solution lost. */
#include "tests/faults/outcome.h"
#include "tests/faults/scenarios.h"

#define CHOICES                                                                              \
    "variables x in [0, 4]; y in [0, 4]; n integer in [0, 3]; constraints x <= 1 or y >= 3 " \
    "or (x >= 3 and n != 1); x + y <= 2*n + 0.5; end"
#define CLASH                                                                                   \
    "variables x in [-2, 2]; y in [-2, 2]; z in [0, 1]; constraints x^2 + y^2 <= 1; z <= 0.5; " \
    "x*y >= 0.51; end"
#define SPHERE \
    "variables x in [-2, 2]; y in [-2, 2]; z in [-2, 2]; constraints x^2 + y^2 + z^2 = 1; end"

#define REDUNDANT                                                                          \
    "variables x in [-2, 2]; y in [-2, 2]; z in [-2, 2]; w in [1, 1]; constraints x = y; " \
    "x^2 + y*z <= w; x^2 + y*z >= 1; 2*x^2 + 2*x*z = 2; z^3 = x; end"

typedef struct {
    const char *name, *model, *options;
    bool is_repeatable; /* its boxes depend on the model and the options alone */
} search;

static const search searches[] = {
    {"auto", RING, "threads=1 eps=0.3", true},
    {"dfs", RING, "threads=1 eps=0.3 search=dfs split=trisect contract=hc4,box", true},
    {"bfs", RING, "threads=1 eps=0.3 search=bfs no-eliminate", true},
    {"mdfs", CIRCLE, "threads=1 eps=0.2 search=mdfs", true},
    {"dmdfs", CIRCLE, "threads=1 eps=0.2 search=dmdfs eps-max=0.5", true},
    {"choices", CHOICES, "threads=1 eps=0.5 split=multi", true},
    {"roots", ROOTS, "threads=1", false},
    {"an outer approximation",
     "variables x in [0, 4]; n integer in [0, 5]; minimize x*n - exp(x/3) + (x - n)^2; constraints "
     "x + 2*n >= 3.5; end",
     "threads=1 contract=hc4,linear", false},
    {"roots by every contractor", ROOTS, "threads=1 contract=acid,newton,linear split=smear",
     false},
    {"presolve", REDUNDANT, "threads=1", false},
    {"tolerance", CIRCLE, "threads=1 eps=0.3 tolerance=1e-6", true},
    {"components", CIRCLE, "threads=1 eps=0.3 components", true},
    {"components of choices", CHOICES, "threads=1 eps=0.5 components", true},
    {"objective", DESIGN, "threads=1", false},
    {"objective, depth first", DESIGN, "threads=1 search=dfs", false},
    {"samples", SPHERE, "threads=1 samples=40", false},
    {"samples in a metric", RING, "threads=1 samples=10 vars=x scale", false},
    {"samples by dmdfs", CIRCLE, "threads=1 samples=10 search=dmdfs", false},
    {"samples of roots", ROOTS, "threads=1 samples=3", false},
    {"backjump", CLASH, "threads=1 search=backjump", false},
    {"dbt", CHOICES, "threads=1 eps=0.5 search=dbt explain=all", false},
    {"repair", ROOTS, "threads=1 search=repair explain=splitting", false},
    {"explained objective", DESIGN, "threads=1 explain=semantic", false},
    {"threads: auto", RING, "threads=2 eps=0.3", true},
    {"threads: crowded", RING, "threads=5 eps=0.3 search=dfs", true},
    {"threads: roots", ROOTS, "threads=2", false},
    {"threads: objective", DESIGN, "threads=2", false},
    {"threads: samples", SPHERE, "threads=2 samples=20", false},
    {"threads: backjump", CLASH, "threads=2 search=backjump", false},
    {"ranks: auto", RING, "partner threads=1 eps=0.1", true},
    {"ranks: roots", ROOTS, "partner threads=1", false},
    {"ranks: objective", DESIGN, "partner threads=1", false},
    {"ranks: samples", SPHERE, "partner threads=1 samples=20", false},
    {"ranks: backjump", CLASH, "partner threads=1 search=backjump", false}};

static outcome result, whole;

/* Samples are compared with a paving, and other searches with themselves. */
static void rehearse(const bw_model *model)
{
    whole = result;
    if (!result.summary.samples)
        return;
    bw_options *options = parse_options("threads=1 eps=0.3");
    bw_solver *solver = bw_solver_new(model, options, NULL);
    assert_true(solver && run_into(&whole, solver, NULL));
    bw_solver_free(solver);
    bw_options_free(options);
}

static void check_samples(const bw_solver *solver)
{
    const bw_summary *summary = &result.summary;
    size_t kept;
    bw_solver_first_boxes(solver, &kept);
    expect(kept == result.count, "%zu of %zu samples were kept", kept, result.count);
    expect(summary->reason == BW_MEMORY_LIMIT || result.count == summary->samples,
           "only %zu samples", result.count);
}

static void check_blame(const bw_solver *solver)
{
    bool is_in_conflict[3];
    uint64_t usage[3];
    bw_solver_blame(solver, is_in_conflict, usage);
    expect(is_in_conflict[0] && is_in_conflict[2], "the conflict lacks a member");
}

static void play(const void *data)
{
    const search *s = data;
    bw_model *model = parse(s->model);
    bw_error *error = begin();
    bw_options *options = try_options(s->options, error);
    bw_solver *solver = options ? bw_solver_new(model, options, error) : NULL;
    if (end(solver && run_into(&result, solver, error))) {
        if (is_rehearsal())
            rehearse(model);
        expect_consistent(&result, result.summary.samples ? BW_BOX_LIMIT : BW_NO_REASON);
        (s->is_repeatable ? expect_part_of : expect_sound)(&result, &whole);
        if (result.summary.samples)
            check_samples(solver);
        if (result.summary.status == BW_INFEASIBLE && !strcmp(s->model, CLASH))
            check_blame(solver);
    }
    bw_solver_free(solver);
    bw_options_free(options);
    bw_model_free(model);
}

void sweep_searches(void)
{
    for (const search *s = searches; s < searches + BW_COUNT(searches); s++)
        sweep(s->name, play, s, 0);
}
