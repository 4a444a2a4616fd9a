/* Scripts that complete commands, options and their values in bash, zsh and fish. */
#include <string.h>

#include "cli/manual.h"

static bool takes(const bw_option *option, const char *argument)
{
    return option->argument && !strcmp(option->argument, argument);
}

static bool takes_file(const bw_option *option)
{
    return takes(option, "FILE") || takes(option, "RUN");
}

/* The letter of its short form, or 0. */
static int letter_of(const bw_option *option)
{
    return !strcmp(option->name, "help")      ? 'h'
           : !strcmp(option->name, "output")  ? 'o'
           : !strcmp(option->name, "samples") ? 'n'
                                              : 0;
}

static void print_choices(FILE *out, const bw_option *option)
{
    for (const char *const *choice = option->choices; *choice; choice++)
        fprintf(out, "%s%s", *choice, choice[1] ? " " : "");
}

/* For use between single quotes. The special signs get a backslash. */
static void print_escaped(FILE *out, const char *text, const char *special)
{
    for (; *text; text++)
        if (*text == '\'')
            fputs("'\\''", out);
        else
            fprintf(out, "%s%c", strchr(special, *text) ? "\\" : "", *text);
}

static void print_bash_value(FILE *out, const bw_option *option)
{
    fprintf(out, "        --%s", option->name);
    if (letter_of(option))
        fprintf(out, " | -%c", letter_of(option));
    fprintf(out, ") wanted=%s",
            takes_file(option)      ? "file"
            : takes(option, "LIST") ? "list"
                                    : "value");
    if (option->choices) {
        fputs(" choices='", out);
        print_choices(out, option);
        fputc('\'', out);
    }
    fputs(" ;;\n", out);
}

static void print_bash(FILE *out)
{
    const command_entry *entry;
    const bw_option *option;
    fputs("_boxwood() {\n    local commands='", out);
    for (size_t i = 0; (entry = command_at(i)); i++)
        fprintf(out, "%s%s", i ? " " : "", entry->name);
    fputs("'\n    local options='", out);
    for (size_t i = 0; (option = option_at(i)); i++)
        fprintf(out, "%s--%s", i ? " " : "", option->name);
    fputs("'\n"
          "    local current=${COMP_WORDS[COMP_CWORD]} word wanted= choices= command= listed=\n"
          "    for word in \"${COMP_WORDS[@]:1:COMP_CWORD-1}\"; do\n"
          "        [[ $word == = ]] && continue # bash makes three words of --name=value\n"
          "        [[ $wanted ]] && wanted= choices= && continue\n"
          "        case $word in\n",
          out);
    for (size_t i = 0; (option = option_at(i)); i++)
        if (option->argument)
            print_bash_value(out, option);
    fputs("        [!-]*) command=${command:-$word} ;;\n"
          "        esac\n"
          "    done\n"
          "    [[ $current == = ]] && current=\n"
          "    if [[ $wanted == list && $current == *,* ]]; then\n"
          "        listed=${current%,*}, current=${current##*,}\n"
          "    elif [[ ! $wanted && $current == -* ]]; then\n"
          "        choices=$options\n"
          "    elif [[ ! $wanted && ! $command ]]; then\n"
          "        choices=$commands\n"
          "    elif [[ ${wanted:-file} == file ]]; then\n"
          "        compopt -o default\n"
          "    fi\n"
          "    COMPREPLY=($(compgen -P \"$listed\" -W \"$choices\" -- \"$current\"))\n"
          "}\n"
          "complete -F _boxwood boxwood\n",
          out);
}

static void print_zsh_option(FILE *out, const bw_option *option)
{
    /* The star lets an option come again: the last one counts, or all do. */
    fprintf(out, "        '*'%s--%s%s", letter_of(option) ? "{" : "", option->name,
            option->argument ? "=" : "");
    if (letter_of(option))
        fprintf(out, ",-%c}", letter_of(option));
    fputs("'[", out);
    print_escaped(out, option->help, "\\[]:");
    fputc(']', out);
    if (option->argument)
        fprintf(out, ":%s:%s", option->argument, takes_file(option) ? "_files" : "");
    if (option->choices) {
        fputs(takes(option, "LIST") ? "_sequence compadd - " : "(", out);
        print_choices(out, option);
        fputs(takes(option, "LIST") ? "" : ")", out);
    }
    fputs("' \\\n", out);
}

static void print_zsh(FILE *out)
{
    fputs("#compdef boxwood\n_boxwood() {\n    local -a verbs=(\n", out);
    const command_entry *entry;
    for (size_t i = 0; (entry = command_at(i)); i++) {
        fprintf(out, "        '%s:", entry->name);
        print_escaped(out, entry->help, "\\");
        fputs("'\n", out);
    }
    fputs("    )\n    _arguments -S \\\n", out);
    const bw_option *option;
    for (size_t i = 0; (option = option_at(i)); i++)
        print_zsh_option(out, option);
    fputs("        '1:command:{_describe command verbs}' '2:file:_files'\n"
          "}\n"
          "# Loaded from $fpath, or else sourced.\n"
          "if [[ $funcstack[1] == _boxwood ]]; then _boxwood \"$@\"; "
          "else compdef _boxwood boxwood; fi\n",
          out);
}

static void print_fish_help(FILE *out, const char *help)
{
    fputs(" -d '", out);
    print_escaped(out, help, "\\");
    fputs("'\n", out);
}

static void print_fish(FILE *out)
{
    const command_entry *entry;
    fputs("function __boxwood_lacks_command\n    not __fish_seen_subcommand_from", out);
    for (size_t i = 0; (entry = command_at(i)); i++)
        fprintf(out, " %s", entry->name);
    fputs("\nend\n", out);
    for (size_t i = 0; (entry = command_at(i)); i++) {
        fprintf(out, "complete -c boxwood -n __boxwood_lacks_command -f -a %s", entry->name);
        print_fish_help(out, entry->help);
    }
    const bw_option *option;
    for (size_t i = 0; (option = option_at(i)); i++) {
        fprintf(out, "complete -c boxwood -l %s", option->name);
        if (letter_of(option))
            fprintf(out, " -s %c", letter_of(option));
        if (option->argument)
            fputs(takes_file(option) ? " -r -F" : " -x", out);
        if (option->choices) {
            fputs(takes(option, "LIST") ? " -a '(__fish_append , " : " -a '", out);
            print_choices(out, option);
            fputs(takes(option, "LIST") ? ")'" : "'", out);
        }
        print_fish_help(out, option->help);
    }
}

bool print_completion(FILE *out, const char *shell, bw_error *error)
{
    if (!strcmp(shell, "bash"))
        print_bash(out);
    else if (!strcmp(shell, "zsh"))
        print_zsh(out);
    else if (!strcmp(shell, "fish"))
        print_fish(out);
    else
        return refuse(error, "--completion has no '%s'; choose from bash, zsh, fish", shell);
    return true;
}
