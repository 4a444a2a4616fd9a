/* The commands that change what is declared and asserted. */
#include <stdlib.h>

#include "io/smtlib/reader.h"

static uint32_t place_of(const bw_smt *r, const bw_sexpr *e)
{
    return (uint32_t)(e - r->syntax.at);
}

static void set_logic(bw_smt *r, const bw_sexpr *command)
{
    static const char *const logics[] = {"QF_NRA", "QF_NIA",  "QF_NIRA", "QF_NRAT", "QF_LRA",
                                         "QF_LIA", "QF_LIRA", "QF_RDL",  "QF_IDL",  "ALL"};
    const bw_sexpr *logic = bw_smt_members(r, command, 2, 2, "(set-logic NAME)") + 1;
    for (size_t i = 0; i < BW_COUNT(logics); i++)
        if (bw_smt_is(r, logic, logics[i]))
            return;
    bw_smt_refuse(r, logic,
                  "Boxwood does not have the logic %.*s; it has QF_NRA, QF_NIA and QF_NIRA, and "
                  "their linear parts",
                  BW_SMT_SPELL(r, logic));
}

/* A Bool is an integer that is 0 or 1. */
static bw_smt_value value_of(bw_smt *r, bw_sort sort, bw_node_id node)
{
    return (bw_smt_value){sort, node,
                          .holds =
                              sort == BW_SORT_BOOL
                                  ? bw_formula_compare(&r->formulas, node, BW_AT_LEAST, BW_ONE_NODE)
                                  : BW_NO_FORMULA};
}

static void declare(bw_smt *r, const bw_sexpr *name, const bw_sexpr *sort)
{
    const bw_smt_variable variable = {place_of(r, name), bw_smt_read_sort(r, sort)};
    if (r->variables.count >= BW_MAX_ENTRIES)
        bw_smt_refuse(r, name, "a script may have at most %d variables", BW_MAX_ENTRIES);
    bw_smt_declare(r, name, false,
                   value_of(r, variable.sort,
                            bw_graph_variable(&r->model->graph, (uint32_t)r->variables.count)));
    if (!BW_PUSH(r->variables, variable))
        bw_smt_refuse_memory(r);
}

static void declare_const(bw_smt *r, const bw_sexpr *command)
{
    const bw_sexpr *name = bw_smt_members(r, command, 3, 3, "(declare-const name sort)") + 1;
    declare(r, name, bw_smt_next(name));
}

static void declare_fun(bw_smt *r, const bw_sexpr *command)
{
    const bw_sexpr *name = bw_smt_members(r, command, 4, 4, "(declare-fun name () sort)") + 1,
                   *parameters = bw_smt_next(name);
    bw_smt_members(r, parameters, 0, UINT32_MAX, "()");
    if (parameters->count)
        bw_smt_refuse(
            r, name,
            "'%.*s' needs the theory of uninterpreted functions, and Boxwood has only arithmetic",
            BW_SMT_SPELL(r, name));
    declare(r, name, bw_smt_next(parameters));
}

/* Each call reads the body again. It is read once here, so that a fault shows at once. */
static void define_fun(bw_smt *r, const bw_sexpr *command)
{
    const bw_sexpr *name = bw_smt_members(r, command, 5, 5,
                                          "(define-fun name ((name sort) ...) sort term)") +
                           1,
                   *parameters = bw_smt_next(name),
                   *pair = bw_smt_members(r, parameters, 0, UINT32_MAX, "((name sort) ...)");
    for (uint32_t i = 0; i < parameters->count; i++, pair = bw_smt_next(pair)) {
        const bw_sort sort =
            bw_smt_read_sort(r, bw_smt_next(bw_smt_members(r, pair, 2, 2, "(name sort)")));
        const bw_smt_value any = value_of(r, sort, BW_ONE_NODE);
        if (!BW_PUSH(r->operands, any))
            bw_smt_refuse_memory(r);
    }
    const bw_smt_value value = bw_smt_expand(r, parameters);
    bw_smt_declare(r, name, false, value)->parameters =
        parameters->count ? place_of(r, parameters) : 0;
}

static void define_const(bw_smt *r, const bw_sexpr *command)
{
    const bw_sexpr *name = bw_smt_members(r, command, 4, 4, "(define-const name sort term)") + 1,
                   *sort = bw_smt_next(name);
    bw_smt_value value = bw_smt_read_term(r, bw_smt_next(sort));
    bw_smt_check_sort(r, bw_smt_next(sort), value, bw_smt_read_sort(r, sort));
    value.sort = bw_smt_read_sort(r, sort);
    bw_smt_declare(r, name, false, value);
}

/* The name in (! term :named name); or NULL. */
static const bw_sexpr *name_of(const bw_smt *r, const bw_sexpr *term)
{
    if (term->kind != BW_SMT_LIST || !term->count || !bw_smt_is(r, term + 1, "!"))
        return NULL;
    for (const bw_sexpr *e = term + 1; bw_smt_next(e) < bw_smt_next(term); e = bw_smt_next(e))
        if (bw_smt_is(r, e, ":named"))
            return bw_smt_next(e);
    return NULL;
}

void bw_smt_assert(bw_smt *r, const bw_sexpr *term)
{
    const bw_smt_value value = bw_smt_read_term(r, term);
    const bw_sexpr *name = name_of(r, term);
    bw_smt_check_sort(r, term, value, BW_SORT_BOOL);
    if (name)
        bw_smt_declare(r, name, false, value);
    if (!BW_PUSH(r->assertions,
                 (bw_smt_assertion){value, place_of(r, term), name ? place_of(r, name) : 0}))
        bw_smt_refuse_memory(r);
}

static void assert_term(bw_smt *r, const bw_sexpr *command)
{
    bw_smt_assert(r, bw_smt_members(r, command, 2, 2, "(assert term)") + 1);
}

static uint64_t read_levels(bw_smt *r, const bw_sexpr *command)
{
    const bw_sexpr *number = bw_smt_members(r, command, 1, 2, "a number of levels") + 1;
    if (command->count == 1)
        return 1;
    const char *digits = r->text.at + number->offset;
    if (number->kind != BW_SMT_NUMBER || strspn(digits, "0123456789") != number->length ||
        number->length > 9)
        bw_smt_refuse(r, number, "expected a number of levels");
    return strtoull(digits, NULL, 10);
}

static void push(bw_smt *r, const bw_sexpr *command)
{
    const bw_smt_level level = {r->symbols.count, r->assertions.count, r->variables.count,
                                read_levels(r, command)};
    if (level.count && !BW_PUSH(r->levels, level))
        bw_smt_refuse_memory(r);
}

static void go_back_to(bw_smt *r, bw_smt_level level)
{
    bw_smt_forget(r, level.symbols);
    r->assertions.count = level.assertions;
    r->variables.count = level.variables;
}

static void pop(bw_smt *r, const bw_sexpr *command)
{
    for (uint64_t left = read_levels(r, command); left;) {
        if (!r->levels.count)
            bw_smt_refuse(r, command, "this pops more levels than were pushed");
        bw_smt_level *top = &r->levels.at[r->levels.count - 1];
        const uint64_t taken = left < top->count ? left : top->count;
        go_back_to(r, *top);
        left -= taken;
        top->count -= taken;
        r->levels.count -= !top->count;
    }
}

static void reset(bw_smt *r, const bw_sexpr *command)
{
    (void)command;
    go_back_to(r, (bw_smt_level){0});
    r->levels.count = 0;
}

static void refuse_sorts(bw_smt *r, const bw_sexpr *command)
{
    bw_smt_refuse(r, command + 1,
                  "'%.*s' is not supported: Boxwood has no datatypes, recursive functions or sorts "
                  "but Bool, Int and Real",
                  BW_SMT_SPELL(r, command + 1));
}

bool bw_smt_change(bw_smt *r, const bw_sexpr *command)
{
    static const struct {
        const char *name;
        void (*run)(bw_smt *, const bw_sexpr *);
    } commands[] = {{"assert", assert_term},
                    {"declare-fun", declare_fun},
                    {"declare-const", declare_const},
                    {"define-fun", define_fun},
                    {"define-const", define_const},
                    {"push", push},
                    {"pop", pop},
                    {"set-logic", set_logic},
                    {"reset", reset},
                    {"reset-assertions", reset}};
    const bw_sexpr *name = bw_smt_members(r, command, 1, UINT32_MAX, "a command");
    const char *text = r->text.at + name->offset;
    for (size_t i = 0; i < BW_COUNT(commands); i++)
        if (bw_smt_is(r, name, commands[i].name)) {
            commands[i].run(r, command);
            bw_smt_check(r, command, BW_NO_FAILURE);
            return true;
        }
    if (!strncmp(text, "declare-", strlen("declare-")) ||
        !strncmp(text, "define-", strlen("define-")))
        refuse_sorts(r, command);
    /* To pass over a misspelt assertion would change the answer. */
    if (strncmp(text, "get-", strlen("get-")) != 0 && strncmp(text, "set-", strlen("set-")) != 0 &&
        !bw_smt_is(r, name, "check-sat") && !bw_smt_is(r, name, "check-sat-assuming") &&
        !bw_smt_is(r, name, "echo") && !bw_smt_is(r, name, "exit"))
        bw_smt_refuse(r, name, "unknown command '%.*s'", BW_SMT_SPELL(r, name));
    return false;
}
