#include "core/explain/revise.h"

#include <stdlib.h>

/* Below a chi, a value counts only if its branch is taken, and that has grounds of its own. */
typedef struct bw_demand {
    bool is_needed, is_narrowed;
    bw_grounds why;
} demand;

static const bw_explained whole_line = {{{INFINITY, 0, 0}, {INFINITY, 0, 0}}};

bool bw_explained_reviser_init(bw_explained_reviser *s, const bw_kernel *kernel, size_t slots)
{
    s->values = bw_allocate(slots, sizeof *s->values);
    s->demands = bw_allocate(slots, sizeof *s->demands);
    return bw_prober_init(&s->prober, kernel) && s->values && s->demands;
}

void bw_explained_reviser_free(bw_explained_reviser *s)
{
    bw_prober_free(&s->prober);
    free(s->values);
    free(s->demands);
}

void bw_load_variables(bw_explained_reviser *s, const bw_tape *tape, const bw_interval *x)
{
    for (size_t i = 0; i < tape->variables.count; i++) {
        const bw_interval range = x[tape->variables.at[i]];
        s->values[i] = (bw_explained){{{range.neg_lo, bw_ground(i, 0), bw_ground(i, 2)},
                                       {range.hi, bw_ground(i, 1), bw_ground(i, 3)}}};
    }
}

static bw_explained constant(bw_interval k)
{
    return (bw_explained){{{k.neg_lo, 0, 0}, {k.hi, 0, 0}}};
}
static bw_explained undefined(bw_grounds why)
{
    return (bw_explained){{bw_end_because(-1, why), bw_end_because(-1, why)}};
}
static bool is_void(const bw_explained *x) { return x->at[0].value + x->at[1].value < 0; }

/* Whether the chi cannot take this branch, for want of a condition or of a value. */
static bool is_barred(const bw_explained *values, const bw_instruction *chi, int branch,
                      bw_grounds *why)
{
    const bw_explained_end *edge = &values[chi->arg[0]].at[branch - 1];
    const bw_explained *value = &values[chi->arg[branch]];
    const bool by_condition = branch == 1 ? edge->value < 0 : edge->value <= 0;
    *why = by_condition ? edge->why : bw_both(value);
    return by_condition || is_void(value);
}

static bw_explained forward_chi(const bw_explained *values, const bw_instruction *chi)
{
    bw_grounds why[2];
    const bool barred[2] = {is_barred(values, chi, 1, &why[0]), is_barred(values, chi, 2, &why[1])};
    if (barred[0] && barred[1])
        return undefined(why[0] | why[1]);
    bw_explained z;
    for (int e = 0; e < 2; e++) {
        const bw_explained_end *a = &values[chi->arg[1]].at[e], *b = &values[chi->arg[2]].at[e];
        z.at[e] = barred[0]   ? bw_end_because(b->value, b->why | why[0])
                  : barred[1] ? bw_end_because(a->value, a->why | why[1])
                              : bw_end_because(bw_max(a->value, b->value), a->why | b->why);
    }
    return z;
}

__attribute__((always_inline)) static inline bw_explained forward(bw_explained_reviser *s,
                                                                  const bw_instruction *instruction)
{
    const bw_explained *x = &s->values[instruction->arg[0]], *y = &s->values[instruction->arg[1]];
    const bw_explained k = constant(instruction->constant);
    switch (instruction->op) {
    case BW_CONSTANT: return k;
    case BW_SHIFT: return bw_explained_add(x, &k, false);
    case BW_REFLECT: return bw_explained_add(&k, x, true);
    case BW_SCALE: return bw_explained_mul(x, &k);
    case BW_ADD:
    case BW_SUB: return bw_explained_add(x, y, instruction->op == BW_SUB);
    case BW_MUL: return bw_explained_mul(x, y);
    case BW_SQR: return bw_explained_square(x);
    case BW_ABS: return bw_explained_abs(x);
    case BW_CHI: return forward_chi(s->values, instruction);
    default: break;
    }
    if (instruction->op == BW_DIV && !bw_has_zero(bw_plain(y)))
        return bw_explained_divide(x, y);
    if (instruction->op == BW_DIV && bw_is_point(bw_plain(y))) /* as at each end of an `element` */
        return undefined(bw_both(y));
    bw_explained implied[3];
    bw_grounds clash;
    return bw_probe(&s->prober, instruction, (bw_explained[]){*x, *y, whole_line}, implied, &clash)
               ? implied[2]
               : undefined(clash);
}

/* Narrows a slot, given the grounds on which its user is needed. False if nothing is left. */
static inline bool narrow(bw_explained_reviser *s, uint32_t slot, const bw_explained *by,
                          bw_grounds given)
{
    bw_explained *x = &s->values[slot];
    demand *d = &s->demands[slot];
    if (!d->is_needed)
        *d = (demand){true, false, given};
    for (int e = 0; e < 2; e++)
        if (by->at[e].value < x->at[e].value) {
            x->at[e] = bw_end_because(by->at[e].value, by->at[e].why | given);
            d->is_narrowed = true;
        }
    if (is_void(x))
        s->clash = bw_both(x) | given;
    return !is_void(x);
}

bool bw_explained_test(bw_explained_reviser *s, const bw_condition *condition)
{
    const bw_tape *tape = &condition->tape;
    for (size_t k = 0; k < tape->code.count; k++) {
        const bw_instruction *i = &tape->code.at[k];
        const bw_explained *x = &s->values[i->arg[0]], *y = &s->values[i->arg[i->op != BW_CHI]];
        const bool lacks_operand = !tape->is_regular && i->arity && (is_void(x) || is_void(y));
        s->values[i->out] = lacks_operand ? undefined(bw_both(is_void(x) ? x : y)) : forward(s, i);
    }
    const bw_explained *value = &s->values[tape->outputs.at[0]];
    const bw_target *target = &condition->target;
    const double limits[2] = {target->possible.hi, target->possible.neg_lo};
    s->clash = bw_both(value);
    for (int e = 0; e < 2 && !is_void(value); e++)
        if (value->at[e].value < -limits[e] ||
            (target->is_strict && value->at[e].value == -limits[e])) {
            s->clash = value->at[e].why;
            return false;
        }
    return !is_void(value);
}

static bool backward_chi(bw_explained_reviser *s, const bw_instruction *chi, bw_grounds given)
{
    const bw_explained *z = &s->values[chi->out];
    bw_grounds why[2];
    bool barred[2];
    for (int b = 0; b < 2; b++) {
        const bw_explained *value = &s->values[chi->arg[1 + b]];
        barred[b] = is_barred(s->values, chi, 1 + b, &why[b]);
        for (int e = 0; e < 2 && !barred[b]; e++)
            if (value->at[e].value < -z->at[!e].value) {
                barred[b] = true;
                why[b] = value->at[e].why | z->at[!e].why;
            }
    }
    if (barred[0] && barred[1]) {
        s->clash = why[0] | why[1] | given;
        return false;
    }
    if (!narrow(s, chi->arg[0], &whole_line, given) || !(barred[0] || barred[1]))
        return !is_void(&s->values[chi->arg[0]]);
    const int taken = barred[0];
    const bw_explained side = constant(taken ? bw_between(0, INFINITY) : bw_between(-INFINITY, 0));
    return narrow(s, chi->arg[0], &side, given | why[!taken]) &&
           narrow(s, chi->arg[1 + taken], z, given | why[!taken]);
}

static bool backward_by_probe(bw_explained_reviser *s, const bw_instruction *i, bw_grounds given)
{
    bw_explained implied[3];
    if (!bw_probe(&s->prober, i,
                  (bw_explained[]){s->values[i->arg[0]], s->values[i->arg[1]], s->values[i->out]},
                  implied, &s->clash)) {
        s->clash |= given;
        return false;
    }
    return narrow(s, i->arg[0], &implied[0], given) &&
           (i->arity == 1 || narrow(s, i->arg[1], &implied[1], given));
}

/* Each factor is the product over the other. Where both that and the product may be 0, it
 * is free. */
static bool backward_product(bw_explained_reviser *s, const bw_instruction *i, bw_grounds given)
{
    const bw_explained *z = &s->values[i->out];
    for (int k = 0; k < 2; k++) {
        const bw_explained *other = &s->values[i->arg[!k]];
        const bool divides = !bw_has_zero(bw_plain(other));
        if (!divides && !bw_has_zero(bw_plain(z)))
            return backward_by_probe(s, i, given);
        const bw_explained quotient = divides ? bw_explained_divide(z, other) : whole_line;
        if (!narrow(s, i->arg[k], &quotient, given))
            return false;
    }
    return true;
}

static bool backward(bw_explained_reviser *s, const bw_instruction *i, bw_grounds given)
{
    const bw_explained *z = &s->values[i->out], *x = &s->values[i->arg[0]],
                       *y = &s->values[i->arg[1]];
    const bw_explained k = constant(i->op == BW_SCALE ? i->reciprocal : i->constant);
    bw_explained by;
    switch (i->op) {
    case BW_SHIFT: by = bw_explained_add(z, &k, true); break;
    case BW_REFLECT: by = bw_explained_add(&k, z, true); break;
    case BW_SCALE: by = bw_explained_mul(z, &k); break;
    case BW_SQR: by = bw_explained_square_inverse(z, x); break;
    case BW_ADD:
    case BW_SUB:
        by = i->op == BW_ADD ? bw_explained_add(z, x, true) : bw_explained_add(x, z, true);
        if (!narrow(s, i->arg[1], &by, given))
            return false;
        by = bw_explained_add(z, y, i->op == BW_ADD);
        break;
    case BW_DIV:
        if (bw_both(y) || bw_has_zero(bw_plain(y)))
            return backward_by_probe(s, i, given);
        by = bw_explained_mul(z, y); /* the divisor is a constant */
        break;
    case BW_MUL: return backward_product(s, i, given);
    case BW_CHI: return backward_chi(s, i, given);
    default: return backward_by_probe(s, i, given);
    }
    return narrow(s, i->arg[0], &by, given);
}

bool bw_explained_narrow(bw_explained_reviser *s, const bw_condition *condition)
{
    const bw_tape *tape = &condition->tape;
    for (size_t slot = 0; slot < tape->slot_count; slot++)
        s->demands[slot].is_needed = false;
    const bw_explained target = constant(condition->target.possible);
    if (!narrow(s, tape->outputs.at[0], &target, 0))
        return false;
    for (size_t k = tape->code.count; k-- > 0;) {
        const bw_instruction *i = &tape->code.at[k];
        const demand *d = &s->demands[i->out];
        if (!d->is_needed || !i->arity)
            continue;
        if (d->is_narrowed || bw_ops[i->op].is_partial || i->op == BW_CHI) {
            if (!backward(s, i, d->why))
                return false;
        } else if (!tape->is_regular) { /* the operands must still be defined */
            for (int a = 0; a < i->arity; a++)
                narrow(s, i->arg[a], &whole_line, d->why);
        }
    }
    return true;
}
