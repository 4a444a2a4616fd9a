/* Terms: names and their scopes, `let`, annotations and calls. */
#include "io/minibex/characters.h"
#include "io/smtlib/reader.h"

/* Generated scripts nest far deeper than people do. A chain of `let` does not count. */
enum { MAX_DEPTH = 2000 };

static const struct {
    const char *start, *theory;
} other_theories[] = {{"BitVec", "bit vectors"},
                      {"bv", "bit vectors"},
                      {"#x", "bit vectors"},
                      {"#b", "bit vectors"},
                      {"Array", "arrays"},
                      {"select", "arrays"},
                      {"store", "arrays"},
                      {"String", "strings"},
                      {"str.", "strings"},
                      {"Seq", "sequences"},
                      {"Float", "floating point"},
                      {"fp.", "floating point"},
                      {"RoundingMode", "floating point"},
                      {"forall", "quantifiers"},
                      {"exists", "quantifiers"},
                      {"match", "datatypes"},
                      {"integral", "differential equations"}};

static _Noreturn void refuse_unknown(bw_smt *r, const bw_sexpr *e, const char *what)
{
    while (e->kind == BW_SMT_LIST && e->count) /* as in (_ BitVec 8) */
        e += e->count > 1 && bw_smt_is(r, e + 1, "_") ? 2 : 1;
    for (size_t i = 0; i < BW_COUNT(other_theories); i++)
        if (e->kind == BW_SMT_STRING ? !strcmp(other_theories[i].start, "String")
                                     : !strncmp(r->text.at + e->offset, other_theories[i].start,
                                                strlen(other_theories[i].start)))
            bw_smt_refuse(r, e, "'%.*s' needs the theory of %s, and Boxwood has only arithmetic",
                          BW_SMT_SPELL(r, e), other_theories[i].theory);
    bw_smt_refuse(r, e, "unknown %s '%.*s'", what, BW_SMT_SPELL(r, e));
}

bw_sort bw_smt_read_sort(bw_smt *r, const bw_sexpr *sort)
{
    static const char *const names[] = {
        [BW_SORT_BOOL] = "Bool", [BW_SORT_INT] = "Int", [BW_SORT_REAL] = "Real"};
    for (size_t i = 0; i < BW_COUNT(names); i++)
        if (bw_smt_is(r, sort, names[i]))
            return (bw_sort)i;
    refuse_unknown(r, sort, "sort");
}

void bw_smt_check_sort(bw_smt *r, const bw_sexpr *at, bw_smt_value value, bw_sort wanted)
{
    if ((value.sort == BW_SORT_BOOL) != (wanted == BW_SORT_BOOL))
        bw_smt_refuse(r, at, "expected %s here, and not %s",
                      wanted == BW_SORT_BOOL ? "a Bool" : "a number",
                      wanted == BW_SORT_BOOL ? "a number" : "a Bool");
}

static const bw_smt_symbol *find(const bw_smt *r, const bw_sexpr *name)
{
    uint32_t place = name->kind == BW_SMT_SYMBOL ? r->words.at[name->count].symbol : 0;
    while (place && place <= r->frame && r->symbols.at[place - 1].is_local)
        place = r->symbols.at[place - 1].shadowed;
    return place ? &r->symbols.at[place - 1] : NULL;
}

bw_smt_symbol *bw_smt_declare(bw_smt *r, const bw_sexpr *name, bool is_local, bw_smt_value value)
{
    if (name->kind != BW_SMT_SYMBOL)
        bw_smt_refuse(r, name, "expected a name");
    if (!is_local && find(r, name))
        bw_smt_refuse(r, name, "'%.*s' is already declared", BW_SMT_SPELL(r, name));
    bw_smt_word *word = &r->words.at[name->count];
    if (!BW_PUSH(r->symbols, (bw_smt_symbol){name->count, word->symbol, is_local, value, 0}))
        bw_smt_refuse_memory(r);
    word->symbol = (uint32_t)r->symbols.count;
    return &r->symbols.at[r->symbols.count - 1];
}

void bw_smt_forget(bw_smt *r, size_t kept)
{
    for (; r->symbols.count > kept; r->symbols.count--) {
        const bw_smt_symbol *symbol = &r->symbols.at[r->symbols.count - 1];
        r->words.at[symbol->word].symbol = symbol->shadowed;
    }
}

static void push_term(bw_smt *r, const bw_sexpr *term)
{
    const bw_smt_value value = bw_smt_read_term(r, term);
    if (!BW_PUSH(r->operands, value))
        bw_smt_refuse_memory(r);
}

/* The list has pairs that start with a name. Those get the top operands, which are popped. */
static void bind(bw_smt *r, const bw_sexpr *list)
{
    r->operands.count -= list->count;
    const bw_sexpr *pair = list + 1;
    for (uint32_t i = 0; i < list->count; i++, pair = bw_smt_next(pair))
        bw_smt_declare(r, pair + 1, true, r->operands.at[r->operands.count + i]);
}

bw_smt_value bw_smt_expand(bw_smt *r, const bw_sexpr *parameters)
{
    const size_t frame = r->frame, symbols = r->frame = r->symbols.count;
    const bw_sexpr *sort = bw_smt_next(parameters);
    bind(r, parameters);
    bw_smt_value value = bw_smt_read_term(r, bw_smt_next(sort));
    bw_smt_check_sort(r, bw_smt_next(sort), value, bw_smt_read_sort(r, sort));
    value.sort = bw_smt_read_sort(r, sort);
    bw_smt_forget(r, symbols);
    r->frame = frame;
    return value;
}

static bw_smt_value call(bw_smt *r, const bw_sexpr *name, const bw_sexpr *parameters, size_t count)
{
    if (count != parameters->count)
        bw_smt_refuse(r, name, "'%.*s' takes %u arguments, and has %zu", BW_SMT_SPELL(r, name),
                      parameters->count, count);
    const bw_sexpr *pair = parameters + 1;
    for (size_t i = 0; i < count; i++, pair = bw_smt_next(pair))
        bw_smt_check_sort(r, name, r->operands.at[r->operands.count - count + i],
                          bw_smt_read_sort(r, bw_smt_next(pair + 1)));
    return bw_smt_expand(r, parameters);
}

/* A name by itself has no arguments. */
static bw_smt_value apply(bw_smt *r, const bw_sexpr *name, size_t count)
{
    const bw_sexpr *argument = bw_smt_next(name);
    if (name->kind != BW_SMT_SYMBOL || bw_smt_is(r, name, "forall") ||
        bw_smt_is(r, name, "exists") || bw_smt_is(r, name, "_"))
        refuse_unknown(r, bw_smt_is(r, name, "_") && count ? argument : name, "function");
    for (size_t i = 0; i < count; i++, argument = bw_smt_next(argument))
        push_term(r, argument);
    const bw_smt_symbol *symbol = find(r, name);
    if (symbol && symbol->parameters)
        return call(r, name, &r->syntax.at[symbol->parameters], count);
    if (symbol && !count)
        return symbol->value;
    bw_smt_value result;
    if (!bw_smt_apply(r, name, count, &result))
        refuse_unknown(r, name, count ? "function" : "name");
    r->operands.count -= count;
    return result;
}

static bw_smt_value read_number(bw_smt *r, const bw_sexpr *e)
{
    const char *text = r->text.at + e->offset;
    const bool is_negative = *text == '-';
    mpq_t value;
    mpq_init(value);
    const bool ok = bw_decimal_value(text + is_negative, value);
    if (is_negative)
        mpq_neg(value, value);
    const bw_node_id node = bw_graph_rational(&r->model->graph, value);
    mpq_clear(value);
    if (!ok)
        bw_smt_refuse(r, e, BW_NUMBER_LIMITS);
    const bool is_whole = bw_past_digits(text + is_negative) == text + e->length;
    return (bw_smt_value){is_whole ? BW_SORT_INT : BW_SORT_REAL, .node = node};
}

static bool starts_with(const bw_smt *r, const bw_sexpr *e, const char *word)
{
    return e->kind == BW_SMT_LIST && e->count > 1 && bw_smt_is(r, e + 1, word);
}

/* All the values are read before any name is bound. Returns the body. */
static const bw_sexpr *enter_let(bw_smt *r, const bw_sexpr *let)
{
    const bw_sexpr *list = bw_smt_members(r, let, 3, 3, "(let ((name term) ...) term)") + 1,
                   *pair = bw_smt_members(r, list, 0, UINT32_MAX, "((name term) ...)");
    for (uint32_t i = 0; i < list->count; i++, pair = bw_smt_next(pair))
        push_term(r, bw_smt_next(bw_smt_members(r, pair, 2, 2, "(name term)")));
    bind(r, list);
    return bw_smt_next(list);
}

bw_smt_value bw_smt_read_term(bw_smt *r, const bw_sexpr *term)
{
    const size_t symbols = r->symbols.count;
    if (++r->depth > MAX_DEPTH)
        bw_smt_refuse(r, term, "terms may be nested at most %d deep", MAX_DEPTH);
    bw_smt_check(r, term, ++r->steps > BW_MAX_STEPS ? BW_TOO_MANY_STEPS : BW_NO_FAILURE);
    while (starts_with(r, term, "let") || starts_with(r, term, "!"))
        term = bw_smt_is(r, term + 1, "!") ? term + 2 : enter_let(r, term);
    const bw_smt_value value =
        term->kind == BW_SMT_NUMBER ? read_number(r, term)
        : term->kind != BW_SMT_LIST
            ? apply(r, term, 0)
            : apply(r, bw_smt_members(r, term, 1, UINT32_MAX, "a term"), term->count - 1);
    bw_smt_check(r, term, BW_NO_FAILURE);
    bw_smt_forget(r, symbols);
    r->depth--;
    return value;
}
