/* boxwood shell: add and retract constraints, and ask about them. */
#include <ctype.h>
#include <fenv.h>
#include <stdlib.h>
#include <string.h>

#include "cli/answers.h"
#include "cli/ask.h"
#include "cli/lines.h"
#include "cli/listing.h"
#include "cli/signals.h"

typedef struct {
    bw_session *session;
    const char *operand;
    bool unfolds;
    bw_error *error;
} request;

static const bw_model *model_of(const request *r) { return bw_session_model(r->session); }

static bool find_constraint(const request *r, size_t *index)
{
    for (*index = 0; bw_model_constraint_name(model_of(r), *index); ++*index)
        if (!strcmp(bw_model_constraint_name(model_of(r), *index), r->operand))
            return true;
    return refuse(r->error, "there is no constraint '%s'; 'list' shows them", r->operand);
}

/* Of the variable `only`, or of all if that is empty. Returns whether there is one so named. */
static bool print_domains(const bw_model *model, const bw_answer *answer, const char *only)
{
    if (answer->status == BW_HAS_NO_SOLUTION) {
        puts("Infeasible: propagation finds a contradiction in");
        print_causes(stdout, model, answer);
        return true;
    }
    bool is_found = false;
    for (size_t v = 0; v < bw_model_variable_count(model); v++) {
        if (*only && strcmp(only, bw_model_variable_name(model, v)) != 0)
            continue;
        printf("  %s in [", bw_model_variable_name(model, v));
        print_bound(stdout, answer->box[1 + 2 * v], FE_DOWNWARD, false);
        fputs(", ", stdout);
        print_bound(stdout, answer->box[2 + 2 * v], FE_UPWARD, false);
        puts("]");
        is_found = true;
    }
    return is_found;
}

static bool domains(request *r)
{
    const bw_answer *answer = bw_session_domains(r->session, r->error);
    return answer && (print_domains(model_of(r), answer, r->operand) ||
                      refuse(r->error, "there is no variable '%s'", r->operand));
}

static bool confirm(request *r, const char *verb, size_t first, size_t past)
{
    for (size_t k = first; k < past; k++)
        printf("%s %s.\n", verb, bw_model_constraint_name(model_of(r), k));
    const bw_answer *answer = bw_session_domains(r->session, r->error);
    return answer &&
           (answer->status != BW_HAS_NO_SOLUTION || print_domains(model_of(r), answer, ""));
}

static bool add(request *r)
{
    const size_t before = bw_model_constraint_count(model_of(r));
    return bw_session_add(r->session, r->operand, r->error) &&
           confirm(r, "Added", before, bw_model_constraint_count(model_of(r)));
}

static bool retract(request *r)
{
    size_t k;
    return find_constraint(r, &k) && bw_session_retract(r->session, k, r->error) &&
           confirm(r, "Retracted", k, k + 1);
}

static bool restore(request *r)
{
    size_t k;
    return find_constraint(r, &k) && bw_session_restore(r->session, k, r->error) &&
           confirm(r, "Restored", k, k + 1);
}

static bool what_if(request *r)
{
    size_t k;
    const bw_answer *answer =
        find_constraint(r, &k) ? bw_session_what_if(r->session, k, r->error) : NULL;
    if (answer)
        printf("With %s back, from what is remembered:\n", r->operand);
    return answer && print_domains(model_of(r), answer, "");
}

static bool list(request *r)
{
    for (size_t k = 0; k < bw_model_constraint_count(model_of(r)); k++) {
        fputs("  ", stdout);
        print_constraint(stdout, model_of(r), k);
        puts(bw_session_is_retracted(r->session, k) ? "   (retracted)" : "");
    }
    return true;
}

static bool why_not(request *r)
{
    const bw_answer *answer =
        bw_session_why(r->session, *r->operand ? r->operand : NULL, r->unfolds, r->error);
    if (answer)
        print_why(stdout, model_of(r), answer, *r->operand);
    return answer;
}

static bool why(request *r)
{
    return *r->operand ? explain_bounds(r->session, r->operand, r->unfolds, false, r->error)
                       : why_not(r);
}

static bool relax(request *r) { return ask_relax(&(arguments){0}, r->session, r->error); }

static bool unfold(request *r)
{
    puts((r->unfolds = !r->unfolds) ? "Loops are unfolded." : "Loops are folded.");
    return true;
}

static bool help(request *r);

static const struct {
    const char *name, *operand, *help; /* an operand in brackets is optional */
    bool (*run)(request *);
} commands[] = {
    {"add", "CONSTRAINT", "add a constraint, as in: add cap: x <= 3", add},
    {"retract", "NAME", "take a constraint away", retract},
    {"restore", "NAME", "bring it back", restore},
    {"whatif", "NAME", "what is known to follow if it came back", what_if},
    {"list", "", "the constraints", list},
    {"domains", "[VARIABLE]", "the bounds that propagation finds", domains},
    {"why", "[VARIABLE]",
     "a minimal conflict, or a solution; or the reasons for a variable's bounds", why},
    {"whynot", "CONSTRAINT", "what rules this out, as in: whynot x = 2", why_not},
    {"relax", "", "the cheapest soft constraints to drop", relax},
    {"unfold", "", "name each pass of a loop by itself, or stop doing so", unfold},
    {"help", "", "this text", help},
    {"quit", "", "leave; so does the end of the input", NULL},
};

enum { COMMAND_COUNT = sizeof commands / sizeof *commands };

static bool help(request *r)
{
    (void)r;
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        printf("  %-8s %-11s %s\n", commands[i].name, commands[i].operand, commands[i].help);
    return true;
}

static char *trim(char *text)
{
    size_t length = strlen(text);
    while (length && (isspace((unsigned char)text[length - 1]) || text[length - 1] == ';'))
        text[--length] = '\0';
    return text + strspn(text, " \t");
}

static bool obey(request *r, char *line, bool *quits)
{
    line = trim(line);
    const size_t length = strcspn(line, " \t");
    if (!*line || *line == '#' || !strncmp(line, "//", 2))
        return true;
    r->operand = trim(line + length);
    line[length] = '\0';
    size_t i = 0;
    while (i < COMMAND_COUNT &&
           strcasecmp(strcmp(line, "exit") != 0 ? line : "quit", commands[i].name) != 0)
        i++;
    if (i == COMMAND_COUNT)
        return refuse(r->error, "unknown command '%s'; 'help' lists them", line);
    if (commands[i].operand[0] != '[' && !*commands[i].operand != !*r->operand)
        return refuse(r->error, "write: %s %s", commands[i].name, commands[i].operand);
    *quits = !commands[i].run;
    return *quits || commands[i].run(r);
}

/* At a terminal, a mistake or Ctrl-C ends only its command. A script goes on after a mistake too,
 * and fails at its end. */
bool run_shell(const arguments *given, bw_session *session, bw_error *error)
{
    const line_reader reader = open_lines();
    request r = {session, .unfolds = given->unfold, .error = error};
    size_t mistakes = 0, number = 1;
    if (reader.is_terminal)
        puts("Type 'help' for the commands.");
    direct_signals_to_session(NULL);
    for (bool quits = false; !quits && !stopping_signal(); number++) {
        char *line = read_line(&reader, "boxwood> ");
        if (!line)
            break;
        direct_signals_to_session(session);
        const bool ok = obey(&r, line, &quits);
        direct_signals_to_session(NULL);
        fflush(stdout);
        if (!ok && !reader.is_terminal)
            fprintf(stderr, "line %zu of the input: ", number);
        if (!ok)
            fprintf(stderr, "%s\n", error->message);
        mistakes += !ok && !reader.is_terminal;
        if (reader.is_terminal)
            forget_interrupt();
        free(line);
    }
    return !mistakes || refuse(error, "%zu command%s failed", mistakes, mistakes == 1 ? "" : "s");
}
