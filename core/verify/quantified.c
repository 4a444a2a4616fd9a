#include "core/verify/quantified.h"

#include <stdlib.h>

#include "core/base/rounding.h"
#include "core/quantifier/workspace.h"
#include "core/verify/whole.h"

bool bw_quantifier_checkers_init(bw_checker *c)
{
    const size_t count = c->model->quantifiers.count;
    bool ok = !count || (c->quantifiers = bw_allocate(count, sizeof *c->quantifiers));
    for (size_t i = 0; ok && i < count; i++) {
        bw_quantifier_checker *q = &c->quantifiers[i];
        const bw_model *body = (q->stated = &c->model->quantifiers.at[i])->body;
        q->certificates.body = &q->body;
        ok = bw_checker_init(&q->body, body) &&
             (q->region = bw_allocate(body->variables.count, sizeof *q->region)) &&
             (q->on_region = bw_allocate(body->parts.count, 1));
        for (size_t k = 0; ok && k < body->quantifiers.count; k++)
            q->body.quantifiers[k].is_nested =
                body->quantifiers.at[k].kind != BW_FORALL && q->stated->kind != BW_EXISTS;
    }
    return ok;
}

void bw_quantifier_checkers_free(bw_checker *c)
{
    for (size_t i = 0; c->quantifiers && i < c->model->quantifiers.count; i++) {
        bw_quantifier_checker *q = &c->quantifiers[i];
        bw_certificate_checker_free(&q->certificates);
        if (q->stated)
            bw_checker_free(&q->body);
        free(q->region);
        free(q->on_region);
    }
    free(c->quantifiers);
}

static void use_proposer(bw_quantifier_checker *q, bw_propagator *p, const bw_quantified *compiled)
{
    q->proposer = p;
    q->compiled = compiled;
    bw_propagator *bodies = p->quantifiers->bodies + compiled->body;
    if (q->stated->kind != BW_COUNTING)
        bw_checker_use_proposer(&q->body, bodies);
    /* A term with quantifiers has a template of its own, which has them in the same order. */
    const bw_model *body = q->stated->body;
    for (size_t i = 0; i < compiled->count.templates.count; i++) {
        const bw_part *term =
            &body->parts.at[compiled->count.terms.at[compiled->count.templates.at[i].first].part];
        for (uint32_t c = term->first, next = 0; c < term->past; c++)
            if (bw_quantifier_of(body, c))
                use_proposer(&q->body.quantifiers[body->comparisons.at[c].quantifier - 1],
                             &bodies[i], &bodies[i].problem->quantified[next++]);
    }
}

void bw_checker_use_proposer(bw_checker *c, bw_propagator *proposer)
{
    for (size_t i = 0; i < c->model->quantifiers.count; i++)
        use_proposer(&c->quantifiers[i], proposer, &proposer->problem->quantified[i]);
}

/* A proof that something holds on a box of the body, by halving the box until a test passes. */
typedef struct proof {
    bw_quantifier_checker *q;
    bool (*test)(struct proof *, bw_interval *box); /* may shrink the box to what is in doubt */
    bw_conjunct conjunct;
    size_t variables;         /* the first so many may be split */
    uint64_t deadline;        /* in the evaluations of the body's checker */
    const bw_interval *whole; /* by which widths are compared; or NULL, for their domains */
} proof;

static bool can_cut(const bw_variable *variable, bw_interval x, double *at)
{
    const double near = bw_min(bw_max(0, bw_lo(x)), x.hi), far = 2 * (1 + fabs(near));
    *at = bw_is_bounded(x)   ? bw_middle(x)
          : x.neg_lo == x.hi ? 0
          : x.hi == INFINITY ? near + far * far
                             : near - far * far;
    if (variable->is_integer && fabs(*at) < BW_LARGEST_INTEGER) {
        *at = floor(*at);
        return bw_lo(x) <= *at && *at + 1 <= x.hi;
    }
    return !variable->value_count && bw_lo(x) < *at && *at < x.hi;
}

static bool holds_at_centre(proof *p, const bw_interval *box, bw_interval *centre)
{
    double at;
    for (size_t v = 0; v < p->q->body.model->variables.count; v++)
        centre[v] = v < p->variables && can_cut(&p->q->body.model->variables.at[v], box[v], &at)
                        ? bw_point(at)
                        : box[v];
    return p->test(p, centre);
}

/* Returns p->variables if there is none. */
static size_t widest_variable(const proof *p, const bw_interval *box, double *at)
{
    size_t best = p->variables;
    double most = 0, cut;
    for (size_t v = 0; v < p->variables; v++) {
        const bw_variable *variable = &p->q->body.model->variables.at[v];
        const double whole = bw_width(p->whole ? p->whole[v] : variable->domain),
                     share = bw_capped_width(box[v]) /
                             (whole < INFINITY ? whole : 1 + bw_min(bw_magnitude(box[v]), 1e300));
        if (share > most && can_cut(variable, box[v], &cut)) {
            most = share;
            best = v;
            *at = cut;
        }
    }
    return best;
}

/* A formula that is simply false, as an alternative may be, mostly shows that at a centre. */
static bool holds_by_halves(proof *p, bw_interval *box, int depth)
{
    enum { MAX_DEPTH = 400, DEPTH_BETWEEN_CENTRES = 6 };
    const bw_model *body = p->q->body.model;
    double at = 0;
    if (p->test(p, box))
        return true;
    const size_t v = widest_variable(p, box, &at);
    bw_interval *half =
        v < p->variables && depth < MAX_DEPTH && p->q->body.evaluations < p->deadline
            ? bw_allocate(body->variables.count, sizeof *half)
            : NULL;
    bool holds = half && (depth % DEPTH_BETWEEN_CENTRES || holds_at_centre(p, box, half));
    if (holds) {
        memcpy(half, box, body->variables.count * sizeof *half);
        half[v].hi = at;
        box[v].neg_lo = -(at + (body->variables.at[v].is_integer && fabs(at) < BW_LARGEST_INTEGER));
        holds = holds_by_halves(p, half, depth + 1) && holds_by_halves(p, box, depth + 1);
    }
    free(half);
    return holds;
}

static bool has_jumps(const bw_checker *c, bw_conjunct conjunct)
{
    for (size_t k = c->first_node[conjunct.first]; k < c->first_node[conjunct.past]; k++) {
        const bw_op op = c->model->graph.nodes.at[c->nodes.at[k]].op;
        if (bw_ops[op].jumps && op != BW_OPAQUE)
            return true;
    }
    return false;
}

static bool conjunct_holds(proof *p, bw_interval *box)
{
    bw_checker *c = &p->q->body;
    return bw_holds_whole(c, p->conjunct, box) ||
           (has_jumps(c, p->conjunct) && bw_holds_by_cases(c, p->conjunct, box));
}

/* Whether the comparisons in this range hold on all the box. `effort` is for each. */
static bool holds_throughout(bw_quantifier_checker *q, uint32_t first, uint32_t past,
                             const bw_interval *box, uint64_t effort)
{
    const bw_model *body = q->body.model;
    bw_interval *copy = malloc((body->variables.count + 1) * sizeof *copy);
    proof p = {q, conjunct_holds, .variables = effort ? body->variables.count : 0};
    bool holds = copy != NULL;
    for (; holds && first < past; first = p.conjunct.past) {
        p.conjunct = bw_conjunct_at(body, BW_TRUNK, first);
        p.deadline = q->body.evaluations + effort * (p.conjunct.past - first);
        holds = holds_by_halves(&p, memcpy(copy, box, body->variables.count * sizeof *box), 0);
    }
    free(copy);
    return holds;
}

static const bw_certificate *propose(bw_quantifier_checker *q, const bw_interval *box, double slack)
{
    enum { COST_OF_A_PROPOSAL = 50 }; /* in evaluations */
    q->body.evaluations += COST_OF_A_PROPOSAL;
    const bw_rounding callers = bw_round_upward();
    const bw_certificate *certificate =
        q->proposer ? bw_propose_certificate(q->proposer, q->compiled, box, q->hint, slack) : NULL;
    bw_round_restore(callers);
    return certificate;
}

/* A witness that moves must leave room for the cruder forms that check it. */
static bool has_witness(proof *p, bw_interval *box)
{
    enum { EFFORT = 200 };
    static const double slacks[] = {2.1, 8, 100, 1e4};
    bw_quantifier_checker *q = p->q;
    const bw_model *body = q->body.model;
    const size_t free = q->stated->arguments.count;
    const bw_certificate *certificate = NULL;
    for (size_t i = 0;
         i < BW_COUNT(slacks) && (certificate = propose(q, box, slacks[i])) && certificate->moves;
         i++)
        if (bw_check_certificate(&q->certificates, certificate, box, free))
            return true;
    if (!certificate || certificate->moves)
        return false;
    for (size_t v = free; v < body->variables.count; v++)
        if (!bw_holds_a_value(body, v, box[v] = certificate->centre[v]))
            return false;
    return holds_throughout(q, 0, (uint32_t)body->comparisons.count, box, EFFORT);
}

static void move_region(bw_quantifier_checker *q, const bw_interval *box)
{
    enum { WIDTHS = 3 };
    const bw_model *body = q->body.model;
    bool is_inside = true;
    double widest = 0;
    for (size_t v = 0; v < body->variables.count; v++) {
        is_inside &= bw_is_subset(box[v], q->region[v]);
        widest = bw_max(bw_is_discrete(&body->variables.at[v]) ? 0 : bw_width(box[v]), widest);
    }
    if (is_inside)
        return;
    memset(q->on_region, 0, body->parts.count);
    for (size_t v = 0; v < body->variables.count; v++) {
        const double margin = bw_is_discrete(&body->variables.at[v])
                                  ? 0
                                  : WIDTHS * bw_min(widest, 4 * bw_width(box[v]));
        q->region[v] = (bw_interval){box[v].neg_lo + margin, box[v].hi + margin};
    }
}

static bool has_enough_terms(proof *p, bw_interval *box)
{
    bw_quantifier_checker *q = p->q;
    const bw_model *body = q->body.model;
    size_t missing = q->stated->needed;
    move_region(q, box);
    for (size_t i = 0; missing && missing <= body->parts.count - i; i++) {
        const bw_part *term = &body->parts.at[i];
        if (!q->on_region[i])
            q->on_region[i] = 2 - holds_throughout(q, term->first, term->past, q->region, 0);
        missing -= q->on_region[i] == 1 || holds_throughout(q, term->first, term->past, box, 0);
    }
    return !missing;
}

bool bw_quantifier_holds(bw_checker *c, size_t comparison)
{
    enum { EFFORT = 200000, TESTS_OF_A_COUNT = 20000 };
    bw_quantifier_checker *q = &c->quantifiers[c->model->comparisons.at[comparison].quantifier - 1];
    const bw_model *body = q->body.model;
    const size_t count = body->variables.count, arguments = q->stated->arguments.count;
    const uint64_t before = q->body.evaluations;
    bw_interval *box = bw_allocate(2 * count, sizeof *box);
    if (!box)
        return false;
    for (size_t v = 0; v < count; v++)
        box[v] = box[count + v] = v < arguments
                                      ? bw_reference_get(c->box[q->stated->arguments.at[v]])
                                      : body->variables.at[v].domain;
    const bool counts = q->stated->kind == BW_COUNTING;
    proof p = {q, counts ? has_enough_terms : has_witness,
               .variables = q->is_nested ? 0 : arguments,
               .deadline = before + (counts ? TESTS_OF_A_COUNT * body->comparisons.count : EFFORT),
               .whole = box + count};
    const bool holds = q->stated->kind == BW_FORALL
                           ? holds_throughout(q, 0, (uint32_t)body->comparisons.count, box, EFFORT)
                           : holds_by_halves(&p, box, 0);
    c->evaluations += 1 + (q->body.evaluations - before) / body->comparisons.count;
    free(box);
    return holds;
}
