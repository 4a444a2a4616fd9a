#include "cli/manual.h"

static const char introduction[] =
    ".SH NAME\n"
    "boxwood \\- enclose every solution of nonlinear constraints, with proofs\n"
    ".SH SYNOPSIS\n"
    ".B boxwood\n"
    ".I COMMAND FILE\n"
    ".RI [ OPTION ...]\n"
    ".br\n"
    ".B boxwood\n"
    ".I STUB\n"
    ".B \\-AMPL\n"
    ".br\n"
    ".B boxwood\n"
    ".IR SCRIPT .smt2\n"
    ".SH DESCRIPTION\n"
    "Boxwood covers the solutions of a model with boxes, or encloses its global optimum.\n"
    "No solution is lost, even after a stop, and each label is proved despite rounding:\n"
    ".TP\n.B inner\nevery point of the box is a solution\n"
    ".TP\n.B certified\nthe box holds a solution\n"
    ".TP\n.B undecided\nthe box is too narrow to split, and may hold solutions\n"
    ".TP\n.B pending\nthe run stopped before it came to the box\n"
    ".PP\n"
    ".I MODEL\n"
    "is a file in Minibex (.mbx, .bch), RealPaver (.rp), AbSolute (.abs), AMPL (.nl)\n"
    "or SMT-LIB (.smt2) format.\n"
    ".I RUN\n"
    "is a file that\n"
    ".B \\-\\-snapshot\n"
    "wrote; it holds the model too.\n"
    "With\n"
    ".BR \\-AMPL ,\n"
    "Boxwood reads\n"
    ".IR STUB .nl\n"
    "and writes\n"
    ".IR STUB .sol,\n"
    "as modelling systems expect of a solver.\n";

static const char conclusion[] =
    ".SH EXIT STATUS\n"
    ".TP\n.B 0\na result, also an infeasible or stopped one\n"
    ".TP\n.B 1\na failure to read, write or verify\n"
    ".TP\n.B 2\na bad model, run file or option\n"
    ".TP\n.BR 130 \", \" 143\nCtrl-C or SIGTERM, after saving and reporting\n"
    ".SH EXAMPLES\n"
    "A model, in ring.mbx:\n"
    ".PP\n.RS\n.EX\n"
    "variables\n"
    "  x in [\\-2, 2];\n"
    "  y in [\\-2, 2];\n"
    "constraints\n"
    "  x\\(ha2 + y\\(ha2 <= 3;\n"
    "  x\\(ha2 + y\\(ha2 >= 1;\n"
    "end\n"
    ".EE\n.RE\n.PP\n"
    "Pave it, refine the paving, and draw it:\n"
    ".PP\n.RS\n.EX\n"
    "boxwood solve ring.mbx \\-\\-eps 0.1 \\-\\-snapshot ring.run\n"
    "boxwood resume ring.run \\-\\-eps 0.01 \\-\\-boxes ring.csv\n"
    "boxwood plot ring.run \\-o ring.svg\n"
    ".EE\n.RE\n"
    ".SH SEE ALSO\n"
    ".BR boxwood\\-mpi ,\n"
    "where it was built, takes the same options under\n"
    ".BR mpirun (1).\n"
    ".PP\n"
    "The full manual and more models are in\n"
    ".IR share/doc/boxwood ,\n"
    "under the prefix of the installation.\n";

/* Escapes what roff would obey, or would set as a sign that a shell does not know. */
static void print_text(FILE *out, const char *text)
{
    for (; *text; text++)
        switch (*text) {
        case '-': fputs("\\-", out); break;
        case '\\': fputs("\\e", out); break;
        case '\'': fputs("\\(aq", out); break;
        case '^': fputs("\\(ha", out); break;
        default: fputc(*text, out);
        }
}

static void print_entry(FILE *out, const char *prefix, const char *name, const char *operand,
                        const char *help)
{
    fputs(".TP\n\\fB", out);
    print_text(out, prefix);
    print_text(out, name);
    if (operand) {
        fputs("\\fR \\fI", out);
        print_text(out, operand);
    }
    fputs("\\fR\n\\&", out);
    print_text(out, help);
    fputc('\n', out);
}

static void print_choices(FILE *out, const char *const *choices)
{
    fputs(".br\nChoices:", out);
    for (; *choices; choices++) {
        fputs(" \\fB", out);
        print_text(out, *choices);
        fputs(choices[1] ? "\\fR," : "\\fR\n", out);
    }
}

void print_manual(FILE *out)
{
    fprintf(out, ".TH BOXWOOD 1 \"\" \"Boxwood %s\" \"User Commands\"\n.nh\n.ad l\n%s",
            bw_version(), introduction);
    fputs(".SH COMMANDS\n", out);
    const command_entry *entry;
    for (size_t i = 0; (entry = command_at(i)); i++)
        print_entry(out, "", entry->name, entry->operand, entry->help);
    fputs(".SH OPTIONS\nDefaults are in brackets.\n", out);
    const bw_option *option;
    for (size_t i = 0; (option = option_at(i)); i++) {
        print_entry(out, "--", option->name, option->argument, option->help);
        if (option->choices)
            print_choices(out, option->choices);
    }
    fputs(conclusion, out);
}
