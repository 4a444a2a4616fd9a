/* Modelling systems write "key=value", "key value" or "key = value", and may quote the value. */
#include "cli/ampl_options.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/arguments.h"

#define BLANKS " \t\r\n"

typedef struct {
    const char *text;
    int length;
} piece;

typedef struct {
    ampl_options *options;
    bool *is_on; /* by index of bw_option_at: the library cannot turn a switch off again */
    bw_error *error;
    const char *at; /* in the word being read */
    char **words;   /* that are still to come */
    int count;
    bool is_argument; /* the word came from the command line */
} parser;

static const bw_option exact_doubles = {.name = "exact-doubles"},
                       outlev = {.name = "outlev", .argument = "N"},
                       wantsol = {.name = "wantsol", .argument = "N"};

static bool out_of_memory(bw_error *error)
{
    *error = (bw_error){BW_OUT_OF_MEMORY, "out of memory"};
    return false;
}

/* Moves to the next thing written. Returns whether there is one. */
static bool skip_blanks(parser *p)
{
    while (!*(p->at += strspn(p->at, BLANKS)) && p->count) {
        p->at = *p->words++;
        p->count--;
        p->is_argument = true;
    }
    return *p->at;
}

static piece take(parser *p, size_t length)
{
    p->at += length;
    return (piece){p->at - length, (int)length};
}

/* The shell has already found where an argument "key=value" ends, so its value may hold blanks. */
static piece take_value(parser *p, bool follows_sign)
{
    const char *close = *p->at == '"' || *p->at == '\'' ? strchr(p->at + 1, *p->at) : NULL;
    if (!close)
        return take(p, strcspn(p->at, follows_sign && p->is_argument ? "" : BLANKS));
    const piece quoted = take(p, (size_t)(close + 1 - p->at));
    return (piece){quoted.text + 1, quoted.length - 2};
}

/* In any case, and with "_" for "-". */
static bool spells(piece word, const char *name)
{
    int i = 0;
    while (i < word.length && name[i] &&
           (word.text[i] == '_' ? '-' : tolower((unsigned char)word.text[i])) == name[i])
        i++;
    return i == word.length && !name[i];
}

/* 1, 0, or -1 for neither. */
static int truth_of(piece word)
{
    static const char *const truths[] = {"0", "1", "false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; i < sizeof truths / sizeof *truths; i++)
        if (spells(word, truths[i]))
            return (int)(i % 2);
    return -1;
}

static const bw_option *find_option(piece key, size_t *index)
{
    /* As AMPL's own solvers call them. */
    static const char *const aliases[][2] = {{"timelim", "time-limit"},
                                             {"timelimit", "time-limit"},
                                             {"lim:time", "time-limit"},
                                             {"mipgap", "gap"},
                                             {"tech:outlev", "outlev"}};
    static const bw_option *const own[] = {&exact_doubles, &outlev, &wantsol};
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
        if (spells(key, aliases[i][0]))
            key = (piece){aliases[i][1], (int)strlen(aliases[i][1])};
    for (size_t i = 0; i < sizeof own / sizeof(bw_option *); i++)
        if (spells(key, own[i]->name))
            return own[i];
    for (*index = 0; bw_option_at(*index) && !spells(key, bw_option_at(*index)->name);)
        ++*index;
    return spells(key, "samples") ? NULL : bw_option_at(*index);
}

static bool read_switch(parser *p, piece key, bool follows_sign, bool *is_on)
{
    parser ahead = *p;
    const int truth = truth_of(take_value(&ahead, follows_sign));
    if (truth >= 0)
        *p = ahead;
    else if (follows_sign)
        return refuse(p->error, "the switch '%.*s' takes 0, 1, False or True", key.length,
                      key.text);
    *is_on = truth != 0;
    return true;
}

/* wantsol asks for the file that is always written, so only outlev has an effect. */
static bool read_level(parser *p, const bw_option *option, piece value)
{
    const bool is_number = value.length && (int)strspn(value.text, "0123456789") == value.length;
    if (!is_number && truth_of(value) < 0)
        return refuse(p->error, "the option '%s' takes a whole number", option->name);
    if (option == &outlev)
        p->options->logs_progress =
            is_number ? (int)strspn(value.text, "0") < value.length : truth_of(value);
    return true;
}

static bool read_option(parser *p)
{
    const piece key = take(p, strcspn(p->at, "=" BLANKS));
    size_t index = 0;
    const bw_option *option = find_option(key, &index);
    if (!option)
        return refuse(p->error, "unknown option '%.*s' for -AMPL", key.length, key.text);
    const bool is_joined = *p->at == '=' && !strchr(BLANKS, p->at[1]);
    const bool has_sign = skip_blanks(p) && *p->at == '=';
    p->at += has_sign;
    const bool has_more = skip_blanks(p);
    if (!option->argument)
        return read_switch(p, key, is_joined,
                           option == &exact_doubles ? &p->options->exact_doubles
                                                    : &p->is_on[index]);
    if (option == &wantsol && !has_sign && !isdigit((unsigned char)*p->at))
        return true;
    if (!has_more)
        return refuse(p->error, "write the option '%.*s' as %.*s=%s", key.length, key.text,
                      key.length, key.text, option->argument);
    const piece value = take_value(p, is_joined);
    if (option == &outlev || option == &wantsol)
        return read_level(p, option, value);
    char *text = strndup(value.text, (size_t)value.length);
    const bool ok = text ? bw_options_set(p->options->search, option->name, text, p->error)
                         : out_of_memory(p->error);
    free(text);
    return ok;
}

bool read_ampl_options(ampl_options *options, int count, char **words, bw_error *error)
{
    size_t known = 0;
    while (bw_option_at(known))
        known++;
    const char *listed = getenv("boxwood_options");
    parser p = {options, calloc(known + 1, sizeof(bool)), error, listed ? listed : "", words, count,
                false};
    /* The answer is one point, so its box must be narrow. */
    bool ok =
        p.is_on ? bw_options_set(options->search, "eps", "1e-8", error) : out_of_memory(error);
    while (ok && skip_blanks(&p))
        ok = read_option(&p);
    for (size_t i = 0; ok && i < known; i++)
        ok = !p.is_on[i] || bw_options_set(options->search, bw_option_at(i)->name, NULL, error);
    free(p.is_on);
    return ok;
}
