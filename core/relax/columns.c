/* The columns of the outer approximation: the range of each term at the solutions in a box. */
#include "core/relax/cuts.h"

static bw_interval range_of_form(const bw_outer *o, bw_form form)
{
    bw_interval sum = form.constant;
    BW_EACH_SUMMAND (s, &o->form, form)
        sum = bw_add(sum, bw_times(s->factor, bw_term_range(o, s->term)));
    return sum;
}

/* An empty range would show that the box has no solution, which propagation sees too. */
static void narrow(bw_outer *o, size_t t, bw_interval by)
{
    const bw_interval left = bw_meet(bw_term_range(o, t), by);
    if (bw_holds_a_real(left))
        o->terms[t].curve.range = left;
}

/* Each summand lies in the target less the others. Their sums from each side make that linear. */
static void narrow_summands(bw_outer *o, bw_form form, bw_interval target)
{
    const bw_summand *summands = o->form.summands.at + form.first;
    bw_interval *after = o->partial_sums, before = form.constant;
    after[form.count] = bw_point(0);
    for (size_t i = form.count; i-- > 0;)
        after[i] =
            bw_add(after[i + 1], bw_times(summands[i].factor, bw_term_range(o, summands[i].term)));
    for (size_t i = 0; i < form.count; i++) {
        const bw_summand *s = &summands[i];
        if (s->term > o->problem->stated && bw_can_be_entry(s->factor))
            narrow(o, s->term, bw_divide(bw_sub(target, bw_add(before, after[i + 1])), s->factor));
        before = bw_add(before, bw_times(s->factor, bw_term_range(o, s->term)));
    }
}

/* The backward pass of HC4, on the terms. So sqrt(u) <= 3 bounds u, of which a chord says less. */
static void narrow_terms(bw_outer *o)
{
    const size_t objective = o->form.rows.count - 1;
    for (size_t c = 0; c <= objective; c++)
        if (c == objective || o->binds[c])
            narrow_summands(o, o->form.rows.at[c], o->problem->conditions[c].target.possible);
    for (size_t t = o->form.terms.count; t-- > 0;) {
        const bw_factorable_term *term = &o->form.terms.at[t];
        if (o->terms[t].is_needed && term->op == BW_ADD)
            narrow_summands(o, term->form, bw_term_range(o, t));
        else if (o->terms[t].is_needed && bw_term_arity(term) == 1 &&
                 term->operands[0] > o->problem->stated)
            narrow(o, term->operands[0],
                   bw_curve_preimage(&o->terms[t].curve, bw_term_range(o, t)));
    }
}

static void find_range(bw_outer *o, const bw_box *box, size_t t, bw_interval before)
{
    const bw_factorable_term *term = &o->form.terms.at[t];
    bw_curve *curve = &o->terms[t].curve;
    if (term->op == BW_VARIABLE) {
        curve->range = box->x[t];
    } else if (term->op == BW_OPAQUE) {
        curve->range = o->opaque[term->operands[0]];
    } else if (term->op == BW_ADD) {
        curve->range = range_of_form(o, term->form);
    } else if (term->op == BW_MUL) {
        curve->range =
            bw_times(bw_term_range(o, term->operands[0]), bw_term_range(o, term->operands[1]));
    } else {
        *curve = (bw_curve){&o->scalar, term->op, term->exponent,
                            .operand = bw_term_range(o, term->operands[0])};
        bw_prepare_curve(curve);
    }
    curve->range = bw_holds_a_real(curve->range) ? curve->range : bw_entire();
    narrow(o, t, before);
}

static void need_form(bw_outer *o, bw_form form)
{
    BW_EACH_SUMMAND (s, &o->form, form)
        o->terms[s->term].is_needed |= bw_can_be_entry(s->factor);
}

static void find_needed_terms(bw_outer *o, bw_propagator *p, bw_box *box)
{
    const size_t objective = o->form.rows.count - 1;
    for (size_t t = 0; t < o->form.terms.count; t++)
        o->terms[t].is_needed = t < o->problem->stated;
    memset(o->binds, false, objective * sizeof *o->binds);
    const bw_binding *binding = bw_enter_binding(p, &box, 1);
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++)
        if (*c < objective && (o->binds[*c] = binding->binds[*c]))
            need_form(o, o->form.rows.at[*c]);
    bw_leave_frame(p);
    need_form(o, o->form.rows.at[objective]);
    o->terms[o->problem->stated].is_needed = false; /* the objective is the cost */
    for (size_t t = o->form.terms.count; t-- > 0;) {
        const bw_factorable_term *term = &o->form.terms.at[t];
        if (o->terms[t].is_needed && term->op == BW_ADD)
            need_form(o, term->form);
        for (int i = 0; o->terms[t].is_needed && i < bw_term_arity(term); i++)
            o->terms[term->operands[i]].is_needed = true;
    }
}

void bw_load_box(bw_outer *o, bw_propagator *p, bw_box *box)
{
    if (o->form.opaque.outputs.count)
        o->problem->kernel->evaluate(&o->scratch, &o->form.opaque, &box, 1, o->opaque);
    find_needed_terms(o, p, box);
    for (size_t t = 0; t < o->form.terms.count; t++)
        find_range(o, box, t, bw_entire());
    narrow_terms(o);
    for (size_t t = 0; t < o->form.terms.count; t++) {
        find_range(o, box, t, bw_term_range(o, t));
        o->lp.columns.at[t].range = o->terms[t].is_needed ? bw_term_range(o, t) : bw_point(0);
        o->lp.columns.at[t].cost = bw_point(0);
    }
    BW_EACH_SUMMAND (s, &o->form, o->form.rows.at[o->form.rows.count - 1])
        if (o->terms[s->term].is_needed && bw_can_be_entry(s->factor))
            o->lp.columns.at[s->term].cost = bw_add(o->lp.columns.at[s->term].cost, s->factor);
}
