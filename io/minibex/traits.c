/* What a declaration may say of a real variable beside its domain: its law, or that it is periodic.
 * These words follow a variable's name, where no other name can stand, so they reserve nothing. */
#include "io/minibex/reader.h"

static bw_value read_parameter(bw_reader *r, bw_value shape, const char *role, bool is_positive)
{
    const bw_token *at = r->next;
    const bw_value v = bw_read_constant_value(r, shape, role);
    for (size_t i = 0; i < bw_size(v); i++) {
        const bw_interval range = bw_graph_constant(r->graph, bw_entry(v, i))->range;
        if (v.is_infinite || !bw_is_bounded(range) || (is_positive && !(bw_lo(range) > 0)))
            bw_refuse(r, at, "%s must be %sfinite", role, is_positive ? "positive and " : "");
    }
    return v;
}

bw_traits bw_read_traits(bw_reader *r, bw_value shape)
{
    bw_traits traits = {.at = r->next, .is_periodic = bw_accept_word(r, "periodic")};
    traits.has_law = !traits.is_periodic && bw_accept_word(r, "normal");
    if (traits.has_law) {
        if (!bw_accept(r, '('))
            bw_refuse(r, r->next, "a law is written as in 'normal(mean, deviation)'");
        traits.mean = read_parameter(r, shape, "a mean", false);
        if (!bw_accept(r, ','))
            bw_refuse_next(r, "',' and the standard deviation");
        traits.deviation = read_parameter(r, shape, "a standard deviation", true);
        bw_expect(r, ')');
    }
    if (bw_is_word(r, r->next, traits.has_law ? "periodic" : "normal"))
        bw_refuse(r, r->next, "a periodic variable cannot have a normal law");
    return traits;
}

/* Each true end must lie within the slack of the rounded one, where the seam is looked for. */
static void check_period(bw_reader *r, const bw_token *at, const bw_variable *v, bw_node_id domain)
{
    const bw_constant *ends = domain == BW_NO_NODE ? NULL : bw_graph_constant(r->graph, domain);
    if (!ends || ends->lower == BW_NO_NODE || !bw_is_bounded(v->domain) || bw_is_point(v->domain))
        bw_refuse(r, at, "'%s' is periodic, so it needs two finite ends, as in 'in [-pi, pi]'",
                  v->name);
    if (bw_max(bw_width(bw_graph_constant(r->graph, ends->lower)->range),
               bw_width(bw_graph_constant(r->graph, ends->upper)->range)) > bw_seam_slack(v) / 2)
        bw_refuse(r, at, "'%s' is periodic, so each end of its domain must be one number", v->name);
}

void bw_give_traits(bw_reader *r, const bw_traits *traits, size_t entry, bw_node_id domain)
{
    bw_variable *v = &r->model->variables.at[r->model->variables.count - 1];
    v->is_periodic = traits->is_periodic;
    v->has_law = traits->has_law;
    if (bw_is_discrete(v))
        bw_check_may_be_discrete(r, traits->at, v);
    if (v->is_periodic)
        check_period(r, traits->at, v, domain);
    if (v->has_law) {
        v->mean = bw_graph_constant(r->graph, bw_entry(traits->mean, entry))->range;
        v->deviation = bw_graph_constant(r->graph, bw_entry(traits->deviation, entry))->range;
    }
}

void bw_check_may_be_discrete(bw_reader *r, const bw_token *at, const bw_variable *v)
{
    if (v->is_periodic || v->has_law)
        bw_refuse(r, at, "only a real variable can %s, and '%s' is discrete",
                  v->has_law ? "have a law" : "be periodic", v->name);
}
