/* What each of AMPL's operators is in terms of the graph's. */
#include "io/nl/reader.h"

typedef struct meaning meaning;

typedef struct {
    bw_nl_reader *r;
    const meaning *meaning;
    const bw_nl_value *operands;
    size_t count;
} call;

struct meaning {
    bw_nl_value (*apply)(const call *); /* NULL if it is not supported */
    int arity;
    const char *text; /* the name of what is not supported */
    int detail;       /* an operator, a relation, or a switch */
};

static bw_nl_id number_at(const call *c, size_t i)
{
    return i < c->count ? bw_nl_as_number(c->r, c->operands[i]) : 0;
}

static bw_nl_value as_value(bw_nl_id id) { return (bw_nl_value){id, 0}; }

static bw_nl_id term(const call *c, bw_op op, bw_nl_id a, bw_nl_id b)
{
    return bw_nl_operation_on(c->r, op, a, b);
}

static bw_nl_id number(const call *c, double value) { return bw_nl_number(c->r, value); }

static bw_nl_value plain(const call *c)
{
    const bw_nl_id a = number_at(c, 0);
    return as_value(term(c, (bw_op)c->meaning->detail, a, number_at(c, 1)));
}

/* "a less b" */
static bw_nl_value excess(const call *c)
{
    const bw_nl_id difference = plain(c).expression;
    return as_value(term(c, BW_MAX, difference, number(c, 0)));
}

static bw_nl_value negation(const call *c)
{
    const bw_nl_id a = number_at(c, 0);
    return as_value(bw_nl_is_number(c->r, a) ? bw_nl_number(c->r, -c->r->terms.at[a].value)
                                             : term(c, BW_NEG, a, 0));
}

static bw_nl_value sum(const call *c)
{
    bw_nl_id total = 0;
    for (size_t i = 0; i < c->count; i++)
        total = bw_nl_add(c->r, total, number_at(c, i));
    return as_value(total ? total : bw_nl_number(c->r, 0));
}

static bw_nl_id first_of_list(const call *c)
{
    if (!c->count)
        bw_nl_refuse(c->r, "this operator needs an operand");
    return number_at(c, 0);
}

static bw_nl_value extreme(const call *c)
{
    bw_nl_id result = first_of_list(c);
    for (size_t i = 1; i < c->count; i++)
        result = term(c, (bw_op)c->meaning->detail, result, number_at(c, i));
    return as_value(result);
}

static bw_nl_id toward_zero(const call *c, bw_nl_id x)
{
    const bw_nl_id up = term(c, BW_CEIL, x, 0);
    return bw_nl_choose(c->r, x, up, term(c, BW_FLOOR, x, 0));
}

/* div, or with the switch mod, whose result has the sign of the dividend. */
static bw_nl_value division(const call *c)
{
    const bw_nl_id a = number_at(c, 0), b = number_at(c, 1);
    const bw_nl_id quotient = toward_zero(c, term(c, BW_DIV, a, b));
    return as_value(c->meaning->detail ? term(c, BW_SUB, a, term(c, BW_MUL, b, quotient))
                                       : quotient);
}

static bw_nl_value truncation(const call *c)
{
    const bw_nl_id places = number_at(c, 1);
    if (!bw_nl_is_number(c->r, places) || c->r->terms.at[places].value != 0)
        bw_nl_refuse(c->r, "'trunc' (o58) to other than 0 places is not supported");
    return as_value(toward_zero(c, number_at(c, 0)));
}

/* As in core/model/derived.c: a half goes away from zero. */
static bw_nl_value rounding(const call *c)
{
    const bw_nl_id places = number_at(c, 1);
    const double count = c->r->terms.at[places].value;
    if (!bw_nl_is_number(c->r, places) || count != floor(count) || fabs(count) > BW_MAX_PLACES)
        bw_nl_refuse(c->r, "'round' (o57) needs a constant, whole number of places, up to %d",
                     BW_MAX_PLACES);
    const bw_nl_id scale = term(c, BW_POW, number(c, 10), places),
                   x = term(c, BW_MUL, number_at(c, 0), scale), half = number(c, 0.5),
                   up = term(c, BW_FLOOR, term(c, BW_ADD, x, half), 0),
                   down = term(c, BW_CEIL, term(c, BW_SUB, x, half), 0);
    return as_value(term(c, BW_DIV, bw_nl_choose(c->r, up, down, up), scale));
}

static bool is_positive(const bw_nl_reader *r, bw_nl_id id)
{
    return bw_nl_is_number(r, id) && r->terms.at[id].value > 0;
}

/* With a varying exponent, the graph leaves x^y undefined for x < 0 and at 0^0. AMPL, like C, has 1
 * for any x^0, and takes a negative x wherever y is an integer. */
static bw_nl_value power(const call *c)
{
    bw_nl_reader *r = c->r;
    const bw_nl_id x = number_at(c, 0), y = number_at(c, 1);
    const bw_nl_id usual = term(c, BW_POW, x, y);
    if (bw_nl_is_number(r, y) && fabs(r->terms.at[y].value) > BW_MAX_INTEGER)
        bw_nl_refuse(r, "an exponent may be at most %d in size", BW_MAX_INTEGER);
    if (bw_nl_is_number(r, y) || is_positive(r, x))
        return as_value(usual);
    const bw_nl_id two = number(c, 2), one = number(c, 1),
                   half = term(c, BW_FLOOR, term(c, BW_DIV, y, two), 0),
                   parity = term(c, BW_SUB, y, term(c, BW_MUL, two, half)),
                   sign = term(c, BW_SUB, one, term(c, BW_MUL, two, parity)),
                   whole = term(c, BW_MUL, sign, term(c, BW_POW, term(c, BW_ABS, x, 0), y)),
                   fraction = term(c, BW_SUB, y, term(c, BW_FLOOR, y, 0)),
                   nonzero = bw_nl_choose(r, fraction, whole, usual),
                   other = bw_nl_choose(r, term(c, BW_ABS, y, 0), one, nonzero);
    return as_value(bw_nl_choose(r, x, other, usual));
}

/* Slopes and breakpoints in turn, then x. The function is zero at zero. */
static bw_nl_value piecewise_linear(const call *c)
{
    first_of_list(c);
    bw_nl_id total = 0;
    const bw_nl_id ends[] = {number_at(c, c->count - 1), bw_nl_number(c->r, 0)};
    for (size_t i = 0; i < c->count; i += 2) {
        bw_nl_id clamped[2];
        for (size_t k = 0; k < 2; k++) {
            clamped[k] = ends[k];
            if (i > 0)
                clamped[k] = term(c, BW_MAX, clamped[k], number_at(c, i - 1));
            if (i + 2 < c->count)
                clamped[k] = term(c, BW_MIN, clamped[k], number_at(c, i + 1));
        }
        const bw_nl_id slope = number_at(c, i);
        total =
            bw_nl_add(c->r, total, term(c, BW_MUL, slope, term(c, BW_SUB, clamped[0], clamped[1])));
    }
    return as_value(total);
}

static bw_nl_value conditional(const call *c)
{
    const bw_nl_id test = bw_nl_as_truth(c->r, c->operands[0]).expression, then = number_at(c, 1);
    return as_value(bw_nl_choose(c->r, test, then, number_at(c, 2)));
}

/* count, or with the switch numberof, which counts the operands that equal its first. */
static bw_nl_value tally(const call *c)
{
    const bw_nl_id sought = c->meaning->detail ? first_of_list(c) : 0;
    bw_nl_id total = bw_nl_number(c->r, 0);
    for (size_t i = sought ? 1 : 0; i < c->count; i++) {
        const bw_nl_value counts = sought ? bw_nl_compare(c->r, number_at(c, i), BW_NL_EQ, sought)
                                          : bw_nl_as_truth(c->r, c->operands[i]);
        total = bw_nl_add(c->r, total, bw_nl_as_number(c->r, counts));
    }
    return as_value(total);
}

static bw_nl_value relation(const call *c)
{
    const bw_nl_id a = number_at(c, 0);
    return bw_nl_compare(c->r, a, (bw_nl_connective)c->meaning->detail, number_at(c, 1));
}

static bw_nl_value junction(const call *c)
{
    return bw_nl_join(c->r, c->meaning->detail, c->operands, c->count);
}

static bw_nl_value denial(const call *c) { return bw_nl_not(c->r, c->operands[0]); }

static bw_nl_value implication(const call *c)
{
    const bw_nl_value *v = c->operands;
    return bw_nl_branch(c->r, v[0], v[1], c->count == 3 ? v[2] : bw_nl_not(c->r, v[1]));
}

static bw_nl_value alldiff(const call *c)
{
    const bw_nl_value differ = bw_nl_all_differ(c->r, c->operands, c->count);
    return c->meaning->detail ? differ : bw_nl_not(c->r, differ);
}

/* clang-format off */
#define FUNCTION(op) {plain, 1, NULL, op}
#define RELATION(which) {relation, 2, NULL, which}

static const meaning meanings[] = {
    [0] = {sum, 2, NULL, 0},
    [1] = {plain, 2, NULL, BW_SUB},
    [2] = {plain, 2, NULL, BW_MUL},
    [3] = {plain, 2, NULL, BW_DIV},
    [4] = {division, 2, NULL, true},
    [5] = {power, 2, NULL, 0},
    [6] = {excess, 2, NULL, BW_SUB},
    [11] = {extreme, BW_NL_LIST, NULL, BW_MIN},
    [12] = {extreme, BW_NL_LIST, NULL, BW_MAX},
    [13] = FUNCTION(BW_FLOOR), [14] = FUNCTION(BW_CEIL), [15] = FUNCTION(BW_ABS),
    [16] = {negation, 1, NULL, 0},
    [20] = {junction, 2, NULL, false},
    [21] = {junction, 2, NULL, true},
    [22] = RELATION(BW_NL_LT), [23] = RELATION(BW_NL_LE), [24] = RELATION(BW_NL_EQ),
    [28] = RELATION(BW_NL_GE), [29] = RELATION(BW_NL_GT), [30] = RELATION(BW_NL_NE),
    [34] = {denial, 1, NULL, 0},
    [35] = {conditional, 3, NULL, 0},
    [37] = FUNCTION(BW_TANH), [38] = FUNCTION(BW_TAN), [39] = FUNCTION(BW_SQRT),
    [40] = FUNCTION(BW_SINH), [41] = FUNCTION(BW_SIN),
    [42] = FUNCTION(BW_LOG10),
    [43] = FUNCTION(BW_LN), [44] = FUNCTION(BW_EXP), [45] = FUNCTION(BW_COSH),
    [46] = FUNCTION(BW_COS), [47] = FUNCTION(BW_ATANH),
    [48] = {plain, 2, NULL, BW_ATAN2},
    [49] = FUNCTION(BW_ATAN), [50] = FUNCTION(BW_ASINH), [51] = FUNCTION(BW_ASIN),
    [52] = FUNCTION(BW_ACOSH), [53] = FUNCTION(BW_ACOS),
    [54] = {sum, BW_NL_LIST, NULL, 0},
    [55] = {division, 2, NULL, false},
    [56] = {.text = "precision"},
    [57] = {rounding, 2, NULL, 0},
    [58] = {truncation, 2, NULL, 0},
    [59] = {tally, BW_NL_LIST, NULL, false},
    [60] = {tally, BW_NL_LIST, NULL, true},
    [61] = {.text = "numberof over strings"},
    /* atleast, atmost, exactly and their negations compare a number with a count. */
    [62] = RELATION(BW_NL_LE), [63] = RELATION(BW_NL_GE), [66] = RELATION(BW_NL_EQ),
    [67] = RELATION(BW_NL_GT), [68] = RELATION(BW_NL_LT), [69] = RELATION(BW_NL_NE),
    [64] = {piecewise_linear, BW_NL_SLOPES, NULL, 0},
    [65] = {.text = "if-then-else over strings"},
    [70] = {junction, BW_NL_LIST, NULL, true},
    [71] = {junction, BW_NL_LIST, NULL, false},
    [72] = {implication, 3, NULL, 0},
    [73] = {implication, 2, NULL, 0}, /* if and only if */
    [74] = {alldiff, BW_NL_LIST, NULL, true},
    [75] = {alldiff, BW_NL_LIST, NULL, false},
    [76] = {power, 2, NULL, 0},
    [77] = FUNCTION(BW_SQR),
    [78] = {power, 2, NULL, 0},
};
/* clang-format on */

int bw_nl_arity(bw_nl_reader *r, uint32_t code)
{
    if (code >= BW_COUNT(meanings) || (!meanings[code].apply && !meanings[code].text))
        bw_nl_refuse(r, "the operator o%u is unknown", code);
    if (!meanings[code].apply)
        bw_nl_refuse(r, "'%s' (o%u) is not supported", meanings[code].text, code);
    return meanings[code].arity;
}

bw_nl_value bw_nl_apply(bw_nl_reader *r, uint32_t code, const bw_nl_value *operands, size_t count)
{
    return meanings[code].apply(&(call){r, &meanings[code], operands, count});
}
