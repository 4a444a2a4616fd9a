/* boxwood shell: add and retract constraints, and ask about them. */
#include <ctype.h>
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

/* Whether the name is that of the variable, or of its vector or matrix. "" stands for all. */
static bool covers(const char *name, const char *variable)
{
    const size_t length = strlen(name);
    return !length ||
           (!strncmp(name, variable, length) && (!variable[length] || variable[length] == '('));
}

static void print_domains(const bw_model *model, const bw_answer *answer, const char *name)
{
    if (answer->status == BW_HAS_NO_SOLUTION) {
        puts("Infeasible: propagation finds a contradiction in");
        print_causes(stdout, model, answer);
        return;
    }
    for (size_t v = 0; v < bw_model_variable_count(model); v++) {
        if (!covers(name, bw_model_variable_name(model, v)))
            continue;
        printf("  %s in ", bw_model_variable_name(model, v));
        print_interval(stdout, answer->box[1 + 2 * v], answer->box[2 + 2 * v], false);
        putchar('\n');
    }
}

static bool domains(request *r)
{
    const char *variable;
    for (size_t v = 0;
         (variable = bw_model_variable_name(model_of(r), v)) && !covers(r->operand, variable);)
        v++;
    if (!variable)
        return refuse(r->error, "there is no variable '%s'", r->operand);
    const bw_answer *answer = bw_session_domains(r->session, r->error);
    if (answer)
        print_domains(model_of(r), answer, r->operand);
    return answer;
}

static bool confirm(request *r, const char *verb, size_t first, size_t past)
{
    for (size_t k = first; k < past; k++)
        printf("%s %s.\n", verb, bw_model_constraint_name(model_of(r), k));
    const bw_answer *answer = bw_session_domains(r->session, r->error);
    if (answer && answer->status == BW_HAS_NO_SOLUTION)
        print_domains(model_of(r), answer, "");
    return answer;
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
    if (!answer)
        return false;
    printf("With %s back, from what is remembered:\n", r->operand);
    print_domains(model_of(r), answer, "");
    return true;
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

static bool relax(request *r)
{
    return ask_relax(&(arguments){.unfold = r->unfolds}, r->session, r->error);
}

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
    {"unfold", "", "name and drop each pass of a loop by itself, or stop doing so", unfold},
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

/* Drops a comment after it, and the double quotes that a model may need around it. */
static char *bare_name(char *text)
{
    char *quote = *text == '"' ? strchr(text + 1, '"') : NULL,
         *comment = strstr(quote ? quote : text, "//");
    if (comment)
        *comment = '\0';
    text = trim(text);
    if (!quote || quote[1])
        return text;
    *quote = '\0';
    return text + 1;
}

static bool obey(request *r, char *line, bool *quits)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    line = trim(line + (strncmp(line, byte_order_mark, 3) ? 0 : 3));
    if (!*line || *line == '#' || !strncmp(line, "//", 2))
        return true;
    const size_t length = strcspn(line, " \t");
    char *operand = trim(line + length);
    line[length] = '\0';
    const char *name = strcasecmp(line, "exit") ? line : "quit";
    size_t i = 0;
    while (i < COMMAND_COUNT && strcasecmp(name, commands[i].name) != 0)
        i++;
    if (i == COMMAND_COUNT)
        return refuse(r->error, "unknown command '%s'; 'help' lists them", line);
    r->operand = strcmp(commands[i].operand, "CONSTRAINT") ? bare_name(operand) : operand;
    if (commands[i].operand[0] != '[' && !*commands[i].operand != !*r->operand)
        return refuse(r->error, "write: %s %s", commands[i].name, commands[i].operand);
    *quits = !commands[i].run;
    return *quits || commands[i].run(r);
}

/* At a terminal, an error or Ctrl-C ends only its command. A script goes on after an error too, and
 * fails at its end. Both end when nobody reads the answers, which the caller reports. */
bool run_shell(const arguments *given, bw_session *session, bw_error *error)
{
    line_reader reader = open_lines();
    request r = {session, .unfolds = given->unfold, .error = error};
    size_t failures = 0, number = 1;
    bw_code code = BW_BAD_INPUT; /* unless something worse happens */
    if (reader.is_terminal)
        puts("Type 'help' for the commands.");
    direct_signals_to_session(NULL);
    for (bool quits = false; !quits && !stopping_signal() && !ferror(stdout); number++) {
        char *line = read_line(&reader, "boxwood> ");
        if (!line)
            break;
        direct_signals_to_session(session);
        const bool ok = obey(&r, line, &quits);
        direct_signals_to_session(NULL);
        free(line);
        fflush(stdout);
        if (reader.is_terminal)
            forget_interrupt();
        if (ok)
            continue;
        if (!reader.is_terminal) {
            fprintf(stderr, "line %zu of the input: ", number);
            failures++;
            code = error->code == BW_BAD_INPUT ? code : error->code;
        }
        fprintf(stderr, "%s\n", error->message);
    }
    if (reader.failure) {
        refuse(error, "cannot read standard input: %s", strerror(reader.failure));
        error->code = BW_SYSTEM_FAILURE;
    } else if (failures) {
        refuse(error, "%zu command%s failed", failures, failures == 1 ? "" : "s");
        error->code = code;
    }
    return !reader.failure && !failures;
}
