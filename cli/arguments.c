#include "cli/arguments.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const command_entry commands[] = {
    [COMMAND_SOLVE] =
        {"solve", "MODEL",
         "pave the solutions of a model, or enclose its optimum (- is standard input)"},
    [COMMAND_SAMPLE] = {"sample", "MODEL -n N", "find N small boxes, spread over the solution set"},
    [COMMAND_VOLUME] = {"volume", "MODEL",
                        "enclose the volume of the solution set, or its probability"},
    [COMMAND_RANGES] = {"ranges", "MODEL", "enclose each variable's least and greatest value"},
    [COMMAND_COMPONENTS] =
        {"components", "MODEL",
         "find the parts of the solution set that are proved apart; also of a RUN"},
    [COMMAND_WHY] = {"why", "MODEL", "name the constraints that leave no solution"},
    [COMMAND_RELAX] = {"relax", "MODEL", "find the cheapest soft constraints to drop"},
    [COMMAND_SHELL] = {"shell", "MODEL", "add and retract constraints, and ask about them"},
    [COMMAND_SMT] = {"smt", "SCRIPT",
                     "run an SMT-LIB 2 script; for a .smt2 file, the word may be left out"},
    [COMMAND_RESUME] = {"resume", "RUN",
                        "go on with a stopped or killed run; a smaller --eps refines it"},
    [COMMAND_EXPORT] = {"export", "RUN", "report a run's last snapshot, even while it goes on"},
    [COMMAND_VERIFY] = {"verify", "RUN",
                        "prove a run's inner and certified boxes again, with MPFI"},
    [COMMAND_PLOT] = {"plot", "RUN -o FILE", "draw a run as an .svg picture or an .html report"},
};

enum { COMMAND_COUNT = sizeof commands / sizeof *commands };

/* The program's own options. The library's table has the rest. */
enum {
    FORMAT,
    EXACT_DOUBLES,
    OBJECTIVE_AS_VARIABLE,
    SNAPSHOT,
    OVERWRITE,
    SALVAGE,
    BOXES,
    REPORT,
    OUTPUT,
    ASSUME,
    BOUND,
    UNFOLD,
    USAGE,
    STATS,
    JSON,
    HELP,
    VERSION,
    MANUAL,
    COMPLETION,
    OWN_COUNT
};

static const char *const formats[] = {"minibex",  "realpaver", "absolute", "nl",
                                      "nl-exact", "smtlib",    NULL};
static const char *const shells[] = {"bash", "zsh", "fish", NULL};

static const bw_option own_options[OWN_COUNT] = {
    [FORMAT] = {"format", "NAME", "the model's language, if not by its extension", formats},
    [EXACT_DOUBLES] = {"exact-doubles", NULL,
                       "in an .nl file, 0.1 is the nearest double, and not one tenth", NULL},
    [OBJECTIVE_AS_VARIABLE] = {"objective-as-variable", NULL,
                               "pave the objective as one more variable, and do not optimise",
                               NULL},
    [SNAPSHOT] = {"snapshot", "RUN", "keep a run file, to resume or export", NULL},
    [OVERWRITE] = {"overwrite", NULL, "let --snapshot or --salvage replace an existing file", NULL},
    [SALVAGE] = {"salvage", "NEW",
                 "first copy a damaged RUN's last whole snapshot to NEW, and use that", NULL},
    [BOXES] = {"boxes", "FILE",
               "write the boxes to a .csv or .npy file; - is CSV on standard output", NULL},
    [REPORT] = {"report", "FILE", "write an .html report, again at each snapshot, to watch the run",
                NULL},
    [OUTPUT] = {"output", "FILE", "for plot: the .svg or .html file to write; -o for short", NULL},
    [ASSUME] = {"assume", "FACT", "for why: what rules this out, as in 'x = 2'", NULL},
    [BOUND] = {"bound", "X", "for why: the reasons for this variable's bounds", NULL},
    [UNFOLD] = {"unfold", NULL, "for why and relax: take each pass of a loop by itself", NULL},
    [USAGE] = {"usage", NULL, "rank the constraints by the contradictions that they were in", NULL},
    [STATS] = {"stats", NULL, "show what each worker did, and where its time went", NULL},
    [JSON] = {"json", NULL, "print the summary as one JSON object", NULL},
    [HELP] = {"help", NULL, "print this text", NULL},
    [VERSION] = {"version", NULL, "print the version", NULL},
    [MANUAL] = {"man", NULL, "print the manual page, in roff", NULL},
    [COMPLETION] = {"completion", "SHELL", "print a script that completes commands", shells},
};

const command_entry *command_at(size_t index)
{
    return index < COMMAND_COUNT ? &commands[index] : NULL;
}

const bw_option *option_at(size_t index)
{
    size_t library = 0;
    while (bw_option_at(library))
        library++;
    return index < library               ? bw_option_at(index)
           : index - library < OWN_COUNT ? &own_options[index - library]
                                         : NULL;
}

bool refuse(bw_error *error, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    error->code = BW_BAD_INPUT;
    vsnprintf(error->message, sizeof error->message, format, values);
    va_end(values);
    return false;
}

bool refuse_file(bw_error *error, const char *verb, const char *path)
{
    refuse(error, "cannot %s %s: %s", verb, path, strerror(errno));
    error->code = BW_SYSTEM_FAILURE;
    return false;
}

static const bw_option *find_option(const char *word, bw_error *error)
{
    const char *name = !strcmp(word, "-h")   ? "help"
                       : !strcmp(word, "-o") ? "output"
                       : !strcmp(word, "-n") ? "samples"
                                             : word + strspn(word, "-");
    size_t length = strcspn(name, "="), longest = 2;
    const bw_option *option, *nearest = NULL;
    for (size_t i = 0; (option = option_at(i)); i++) {
        size_t shared = 0;
        while (shared < length && name[shared] == option->name[shared])
            shared++;
        if (shared == length && !option->name[shared])
            return option;
        if (shared > longest) {
            longest = shared;
            nearest = option;
        }
    }
    if (nearest)
        refuse(error, "unknown option %s; did you mean --%s?", word, nearest->name);
    else
        refuse(error, "unknown option %s; 'boxwood --help' lists them", word);
    return NULL;
}

static bool add_assumption(arguments *result, const char *text, bw_error *error)
{
    char *all = NULL;
    if (asprintf(&all, "%s%s%s", result->assumptions ? result->assumptions : "",
                 result->assumptions ? ";\n" : "", text) < 0)
        return refuse(error, "out of memory");
    free(result->assumptions);
    return (result->assumptions = all);
}

static bool apply(arguments *result, const bw_option *option, const char *value, bw_error *error)
{
    if (!option->argument != !value)
        return refuse(error, "--%s %s", option->name, value ? "takes no value" : "needs a value");
    size_t own = 0;
    while (own < OWN_COUNT && option != &own_options[own])
        own++;
    switch (own) {
    case FORMAT: result->format = value; return true;
    case EXACT_DOUBLES: return result->exact_doubles = true;
    case OBJECTIVE_AS_VARIABLE: return result->objective_as_variable = true;
    case OUTPUT: result->output = value; return true;
    case MANUAL: result->command = COMMAND_MANUAL; return true;
    case COMPLETION:
        result->command = COMMAND_COMPLETION;
        result->shell = value;
        return true;
    case SNAPSHOT: result->snapshot = value; return true;
    case OVERWRITE: return result->overwrite = true;
    case SALVAGE: result->salvage = value; return true;
    case REPORT: result->report = value; return true;
    case BOXES: result->boxes = value; return true;
    case ASSUME: return add_assumption(result, value, error);
    case BOUND: result->bound = value; return true;
    case UNFOLD: return result->unfold = true;
    case USAGE: return result->usage = true;
    case STATS: return result->stats = true;
    case JSON: return result->json = true;
    case HELP: result->command = COMMAND_HELP; return true;
    case VERSION: result->command = COMMAND_VERSION; return true;
    default:
        if (!strcmp(option->name, "vars"))
            result->vars = value;
        else if (strcmp(option->name, "threads") != 0)
            result->tuning = option->name;
        if (!strcmp(option->name, "tolerance") && value)
            result->tolerance = strtod(value, NULL);
        result->has_filter |= !strcmp(option->name, "explain");
        result->has_ranges |= !strcmp(option->name, "ranges");
        result->has_samples |= !strcmp(option->name, "samples");
        return bw_options_set(result->options, option->name, value, error);
    }
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat x, y;
    return a && b && strcmp(a, "-") != 0 &&
           (!strcmp(a, b) ||
            (!stat(a, &x) && !stat(b, &y) && x.st_dev == y.st_dev && x.st_ino == y.st_ino));
}

static bool is_nl(const arguments *given)
{
    const char *extension = strrchr(given->input, '.');
    return given->format ? !strcmp(given->format, "nl") || !strcmp(given->format, "nl-exact")
                         : extension && !strcasecmp(extension, ".nl");
}

bool boxes_take_stdout(const arguments *given)
{
    return given->boxes && (!strcmp(given->boxes, "-") || !strcmp(given->boxes, "/dev/stdout"));
}

static bool check_salvage(const arguments *given, bw_error *error)
{
    if (given->salvage && given->command < COMMAND_RESUME)
        return refuse(error, "--salvage goes with a run file: boxwood export RUN --salvage NEW");
    return !given->salvage ||
           !(is_same_file(given->salvage, given->boxes) ||
             is_same_file(given->salvage, given->output)) ||
           refuse(error, "--salvage needs a file of its own");
}

static bool check_report(const arguments *given, bw_error *error)
{
    const char *path = given->report, *extension = path ? strrchr(path, '.') : NULL;
    if (!path)
        return true;
    if (given->command >= COMMAND_WHY && given->command != COMMAND_RESUME)
        return refuse(
            error,
            "--report goes with a search; for a run file, use: boxwood plot RUN -o FILE.html");
    if (!extension || strcasecmp(extension, ".html") != 0)
        return refuse(error, "%s: a report's name must end in .html", path);
    return !(is_same_file(path, given->input) || is_same_file(path, given->snapshot) ||
             is_same_file(path, given->boxes) || is_same_file(path, given->salvage)) ||
           refuse(error, "--report needs a file of its own");
}

static bool check_questions(const arguments *given, bw_error *error)
{
    const char *name = commands[given->command].name;
    const bool asks = given->command >= COMMAND_WHY && given->command <= COMMAND_SMT;
    if (given->command != COMMAND_WHY && (given->assumptions || given->bound))
        return refuse(error, "--%s goes with 'why'", given->bound ? "bound" : "assume");
    if (given->unfold && !asks)
        return refuse(error, "--unfold goes with 'why', 'relax' and 'shell'");
    if (given->usage && (given->bound || (asks && given->command != COMMAND_WHY) ||
                         given->command > COMMAND_RESUME))
        return refuse(error, "--usage goes with the search of 'solve' or 'why'");
    if (given->stats && (asks || given->command > COMMAND_EXPORT))
        return refuse(error,
                      "--stats goes with 'solve', 'sample', 'volume', 'ranges', 'components', "
                      "'resume' and 'export'");
    if (asks && (given->boxes || given->snapshot))
        return refuse(error, "%s keeps no boxes, so it takes no --%s", name,
                      given->boxes ? "boxes" : "snapshot");
    if (given->command == COMMAND_SMT &&
        (given->json || given->unfold || given->objective_as_variable))
        return refuse(error, "smt responds in SMT-LIB, and takes only the options of a search");
    if (given->command == COMMAND_SHELL && (given->json || !strcmp(given->input, "-")))
        return refuse(
            error, "%s",
            given->json
                ? "shell takes no --json"
                : "shell reads its commands from standard input, so the model must be a file");
    return !given->usage || given->has_filter ||
           bw_options_set(given->options, "explain", "similar", error);
}

static bool check_together(const arguments *given, bw_error *error)
{
    const char *name = given->clusters_run ? "components RUN" : commands[given->command].name;
    const bool reads_run = given->command >= COMMAND_RESUME;
    if (!given->input)
        return refuse(error, "%s needs a file: boxwood %s %s", name, name,
                      commands[given->command].operand);
    if (!reads_run && given->has_samples != (given->command == COMMAND_SAMPLE))
        return refuse(error, "%s",
                      given->has_samples
                          ? "-n goes with 'sample'; to stop 'solve' early, use --max-boxes"
                          : "sample needs a number of samples: -n N");
    if (given->has_ranges && given->command != COMMAND_RANGES)
        return refuse(error, "ranges has a command of its own: boxwood ranges MODEL");
    if (given->command == COMMAND_RANGES && !bw_options_set(given->options, "ranges", NULL, error))
        return false;
    if (reads_run && given->snapshot && !is_same_file(given->input, given->snapshot))
        return refuse(error, "%s takes no --snapshot; to keep the run file as it is, copy it first",
                      name);
    if (given->command >= COMMAND_EXPORT && given->tuning && !given->clusters_run)
        return refuse(error, "%s does not search, so it takes no --%s", name, given->tuning);
    if (given->command >= COMMAND_EXPORT && given->command != COMMAND_PLOT && given->vars &&
        !given->clusters_run)
        return refuse(error, "%s does not search, so it takes no --vars", name);
    if (given->command >= COMMAND_VERIFY && given->boxes)
        return refuse(error, "%s writes no boxes; export does", name);
    if (reads_run && (given->format || given->objective_as_variable || given->exact_doubles))
        return refuse(error, "a run file holds its model, so %s takes no --%s", name,
                      given->format          ? "format"
                      : given->exact_doubles ? "exact-doubles"
                                             : "objective-as-variable");
    if (given->exact_doubles && !is_nl(given))
        return refuse(error, "--exact-doubles goes with an .nl file, or with --format nl");
    if ((given->command == COMMAND_PLOT) != (given->output != NULL))
        return refuse(error, "%s",
                      given->output ? "-o goes with 'plot'; --boxes writes the boxes"
                                    : "plot needs a file to write: -o FILE.svg or -o FILE.html");
    if (given->command == COMMAND_PLOT && given->json)
        return refuse(error, "plot takes no --json; export does");
    if (is_same_file(given->output, given->input))
        return refuse(error, "the run file and the picture must be different files");
    if (is_same_file(given->boxes, given->input) || is_same_file(given->boxes, given->snapshot) ||
        (!reads_run && is_same_file(given->input, given->snapshot)))
        return refuse(error, "the model, the run file and the boxes must be different files");
    return (given->command != COMMAND_VOLUME ||
            bw_options_set(given->options, "volume", NULL, error)) &&
           check_salvage(given, error) && check_report(given, error) &&
           check_questions(given, error);
}

static bool read_operands(arguments *result, const char *name, const char *input, bw_error *error)
{
    if (!name)
        return refuse(error, "no command given; try 'boxwood solve MODEL' or 'boxwood --help'");
    const char *extension = strrchr(name, '.');
    if (!input && extension && !strcasecmp(extension, ".smt2"))
        return read_operands(result, commands[COMMAND_SMT].name, name, error);
    if (!strcmp(name, "help")) {
        result->command = COMMAND_HELP;
        return true;
    }
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (!strcmp(name, commands[i].name)) {
            result->clusters_run = i == COMMAND_COMPONENTS && input && bw_is_run_file(input);
            result->command = result->clusters_run ? COMMAND_EXPORT : (command)i;
            result->input = input;
            return check_together(result, error) &&
                   (i != COMMAND_COMPONENTS ||
                    bw_options_set(result->options, "components", NULL, error));
        }
    return refuse(error, "unknown command '%s'; try 'boxwood solve MODEL' or 'boxwood --help'",
                  name);
}

bool read_arguments(arguments *result, int count, char **words, bw_error *error)
{
    const char *operands[2] = {NULL, NULL};
    bool takes_options = true;
    for (int i = 1; i < count; i++) {
        const char *word = words[i];
        if (takes_options && !strcmp(word, "--")) {
            takes_options = false;
        } else if (takes_options && word[0] == '-' && word[1]) {
            const bw_option *option = find_option(word, error);
            const char *value = strchr(word, '=') ? strchr(word, '=') + 1 : NULL;
            if (option && option->argument && !value && i + 1 < count)
                value = words[++i];
            if (!option || !apply(result, option, value, error))
                return false;
        } else if (operands[1]) {
            return refuse(error, "one file at a time: '%s' comes after '%s'", word, operands[1]);
        } else {
            operands[operands[0] != NULL] = word;
        }
    }
    return result->command >= COMMAND_HELP ||
           read_operands(result, operands[0], operands[1], error);
}

static void print_entry(FILE *out, const char *prefix, const char *name, const char *operand,
                        const char *help)
{
    char left[64];
    snprintf(left, sizeof left, "%s%s %s", prefix, name, operand ? operand : "");
    fprintf(out, "  %-21s %s\n", left, help);
}

void print_help(FILE *out)
{
    fputs("Boxwood encloses every solution of a system of nonlinear constraints, with proofs.\n\n"
          "usage: boxwood COMMAND FILE [OPTION...]\n"
          "       boxwood FILE.smt2 [OPTION...]\n"
          "       boxwood STUB -AMPL [OPTION=VALUE...]\n\ncommands:\n",
          out);
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        print_entry(out, "", commands[i].name, commands[i].operand, commands[i].help);
    fputs("\noptions (defaults in parentheses):\n", out);
    const bw_option *option;
    for (size_t i = 0; (option = option_at(i)); i++) {
        print_entry(out, "--", option->name, option->argument, option->help);
        for (const char *const *choice = option->choices; choice && *choice; choice++)
            fprintf(out, choice == option->choices ? "                          (%s)%s" : ", %s%s",
                    *choice, choice[1] ? "" : "\n");
    }
    fputs("\nexit status: 0 for any result, 1 for a failure to read or write, 2 for bad input,\n"
          "130 after Ctrl-C and 143 after SIGTERM\n",
          out);
}
