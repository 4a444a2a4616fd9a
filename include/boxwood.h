/* Boxwood: rigorous parallel branch and prune for nonlinear constraints.
 *
 * The library never prints or exits. A function that can fail returns false or NULL and fills in
 * the bw_error, which may be NULL. The caller's rounding mode is left as it was. */
#ifndef BOXWOOD_H
#define BOXWOOD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The shared library exports what is declared here, and nothing else. */
#pragma GCC visibility push(default)

const char *bw_version(void);

typedef enum {
    BW_BAD_INPUT = 1,  /* a model, an option or a run file */
    BW_SYSTEM_FAILURE, /* reading or writing */
    BW_OUT_OF_MEMORY,
    BW_INTERRUPTED /* a stop or the time limit came during the long reading of a run file */
} bw_code;

typedef struct {
    bw_code code;
    char message[1024];
} bw_error;

/* Models. One model may serve several solvers at once, and must outlive them. */

typedef struct bw_model bw_model;

/* The extension picks the format, and without a known one it is Minibex. "-" is standard input. */
bw_model *bw_model_load(const char *path, bw_error *error);
/* The text is Minibex. The name is for messages. */
bw_model *bw_model_parse(const char *name, const char *text, size_t size, bw_error *error);
/* The format is "minibex", "realpaver", "absolute", "smtlib", "nl" or "nl-exact"; NULL goes by the
 * extension. "nl" reads each number as bw_number_meant does, and "nl-exact" as the double that it
 * is. */
bw_model *bw_model_load_as(const char *path, const char *format, bw_error *error);
bw_model *bw_model_parse_as(const char *name, const char *text, size_t size, const char *format,
                            bw_error *error);
/* A new model, in which the objective is one more variable and nothing is optimised. */
bw_model *bw_model_objective_as_variable(const bw_model *model, bw_error *error);
void bw_model_free(bw_model *model);

/* Writes the short decimal or simple fraction that rounds to the value, such as "0.1" or "-1/3".
 * Returns false, with an empty text, if the value is taken to mean itself. */
enum { BW_NUMBER_BYTES = 48 };
bool bw_number_meant(double value, char text[BW_NUMBER_BYTES]);

/* The model in Minibex, whatever it was made from. */
const char *bw_model_text(const bw_model *model);
size_t bw_model_variable_count(const bw_model *model);
size_t bw_model_constraint_count(const bw_model *model);
/* These return NULL past the last index. */
const char *bw_model_variable_name(const bw_model *model, size_t index);
const char *bw_model_constraint_name(const bw_model *model, size_t index);
/* Its formula as written: `length` bytes, not ended by a NUL. */
const char *bw_model_constraint_text(const bw_model *model, size_t index, size_t *length);
const char *bw_model_warning(const bw_model *model, size_t index);
/* Whether that warning is of variables that nothing reads, which constraints added later may. */
bool bw_model_warns_of_unused(const bw_model *model, size_t index);
/* Whether it is of something unused that the ranges of this list, which may be NULL, may use. */
bool bw_model_warns_of_watched(const bw_model *model, size_t index, const char *vars);

/* Whether the variable is an integer, or takes one of a set of values. */
bool bw_model_is_discrete(const bw_model *model, size_t index);

typedef enum { BW_NO_OBJECTIVE, BW_MINIMIZE, BW_MAXIMIZE } bw_sense;
bw_sense bw_model_sense(const bw_model *model);

/* Building a model by calls. A double means its exact value. After a call fails, the later ones do
 * nothing, and bw_build_model reports the cause; the builder may be NULL, for lack of memory. */

typedef struct bw_builder bw_builder;
typedef size_t bw_expr; /* an expression or a formula of one builder; 0 after a failure */

bw_builder *bw_builder_new(void);
void bw_builder_free(bw_builder *builder);

bw_expr bw_build_real(bw_builder *builder, const char *name, double lo, double hi);
bw_expr bw_build_integer(bw_builder *builder, const char *name, double lo, double hi);
bw_expr bw_build_one_of(bw_builder *builder, const char *name, const double *values, size_t count);
/* These are no variables of the model. Each must stand inside a "forall" or an "exists" that binds
 * it, and may serve in several. Its bounds are finite. */
bw_expr bw_build_bound_real(bw_builder *builder, const char *name, double lo, double hi);
bw_expr bw_build_bound_integer(bw_builder *builder, const char *name, double lo, double hi);
bw_expr bw_build_number(bw_builder *builder, double value);
/* An operator or a function, as in Minibex: "+", "^", "sin", "<=", "or", "not" and so on.
 * "ifelse" takes a formula and two expressions. "norm" and "det" take the entries, row by row.
 * "forall" and "exists" take bound variables, and then a formula. "atleast" and "atmost" take a
 * whole number, and then the formulas to count. */
bw_expr bw_build_apply(bw_builder *builder, const char *operation, const bw_expr *operands,
                       size_t count);
bw_expr bw_build_unary(bw_builder *builder, const char *operation, bw_expr operand);
bw_expr bw_build_binary(bw_builder *builder, bw_expr left, const char *operation, bw_expr right);
/* The name may be NULL. A cost above 0 makes the constraint soft. */
void bw_build_constraint(bw_builder *builder, const char *name, bw_expr formula, double cost);
void bw_build_objective(bw_builder *builder, bw_sense sense, bw_expr expression);
/* The model so far. It does not depend on the builder, which may go on. */
bw_model *bw_build_model(const bw_builder *builder, bw_error *error);

/* Options are named and written as on the command line, without the dashes. */

typedef struct bw_options bw_options;

typedef struct {
    const char *name;
    const char *argument; /* NULL for a switch, whose value is NULL too */
    const char *help;
    const char *const *choices; /* ends with NULL; or NULL */
} bw_option;

const bw_option *bw_option_at(size_t index); /* NULL past the last */
bw_options *bw_options_new(void);
bool bw_options_set(bw_options *options, const char *name, const char *value, bw_error *error);
void bw_options_free(bw_options *options);
/* A solver's time limit then counts from now, and not from the start of its run. */
void bw_options_start_clock(bw_options *options);
/* In seconds and bytes, or 0 if none is set. */
double bw_options_time_limit(const bw_options *options);
uint64_t bw_options_memory_limit(const bw_options *options);

/* Results. Every solution lies in a reported box, also after a stop. */

typedef enum {
    BW_INNER,     /* every point is a solution */
    BW_CERTIFIED, /* holds a solution */
    BW_UNDECIDED, /* may hold solutions, and a split would not tell */
    BW_PENDING,   /* not yet explored */
    BW_KIND_COUNT
} bw_kind;

typedef enum { BW_COMPLETE, BW_INFEASIBLE, BW_STOPPED, BW_RUNNING } bw_status;

typedef enum {
    BW_NO_REASON,
    BW_TIME_LIMIT,
    BW_BOX_LIMIT,
    BW_NODE_LIMIT,
    BW_MEMORY_LIMIT,
    BW_SIGNAL,
    BW_SNAPSHOT, /* an exported run was going on, or was killed */
    BW_DISK_LIMIT,
    BW_PRECISION_LIMIT /* nothing is left to split, and the gap was not reached */
} bw_reason;

const char *bw_kind_name(bw_kind kind);
const char *bw_status_name(bw_status status);
const char *bw_reason_name(bw_reason reason);

/* Later releases may add members at the end. */
typedef struct {
    bw_status status;
    bw_reason reason;
    uint64_t boxes[BW_KIND_COUNT];
    double volume[BW_KIND_COUNT];
    uint64_t nodes; /* boxes contracted */
    double seconds;
    double settled; /* the share of the domain's volume that is not pending */
    double eps;
    int threads;
    const char *isa;
    uint64_t samples; /* asked for; 0 in a paving */
    bw_sense sense;   /* of the objective that the run optimises */
    /* Encloses the best value of the objective over the solutions. The end that a solution
     * attains is infinite until one is proved; both are, if there is none. */
    double optimum[2];
    double gap;                 /* asked for */
    bool is_unbounded;          /* a solution passes 1e100, and the objective is seen to go on */
    bool is_explained;          /* see bw_solver_blame */
    uint64_t explanation_bytes; /* the most that the threads' stores held */
    /* Of a finished sampling, in its metric: the mean distance from a sample's centre to the
     * nearest other; and a proved bound on the distance from any solution to the nearest sample. */
    double spread, reach;
    int ranks;        /* the processes among which the threads run */
    double tolerance; /* within which each equation is taken to hold; all labels speak of that */
    size_t ranges, open_ends; /* see bw_value_range: how many; and their ends that are not closed */
    /* The next three are of a paving, and else NULL or not a number. This is a row that holds every
     * solution: the hull of all the boxes, or NULL if there is none. It lasts until the next
     * summary. */
    const double *hull;
    /* Encloses the volume of the solution set. Not for a model with equations or discrete
     * variables. */
    double volume_bounds[2];
    double widest_pending; /* the widest real side of a pending box, in the units of eps */
    /* With the option "volume": of the solution set, or its probability if a variable has a law.
     * The enclosure is proved, and the estimate is not. The status is complete once the gap is
     * reached. */
    bool is_volume, is_probability;
    double enclosure[2], estimate, standard_error;
} bw_summary;

/* Solvers. */

typedef struct bw_solver bw_solver;

/* A box is a row of doubles: its bw_kind, then each variable's lower and upper bound. Calls come
 * from any worker, one at a time. */
typedef void bw_box_callback(void *context, const double *rows, size_t count);
/* Called on the thread that runs the solver, while the workers wait. */
typedef void bw_progress_callback(void *context, const bw_summary *summary);

/* Advice, in a sentence: that a paving is hopeless, or that something was left out to save memory.
 * Called on the thread that runs the solver. */
typedef void bw_notice_callback(void *context, const char *text);
/* Called like the progress callback, each time that the run file has a new snapshot for readers
 * such as bw_plot; but not for the last, which is there when the run returns. */
typedef void bw_snapshot_callback(void *context);

/* The options are copied, and may be NULL. */
bw_solver *bw_solver_new(const bw_model *model, const bw_options *options, bw_error *error);
/* Goes on with a run file, and keeps writing it. The options given replace the stored ones; limits
 * are not stored. Its outputs get the earlier boxes too. */
bw_solver *bw_solver_resume(const char *path, const bw_options *options, bw_error *error);
/* A solver whose run only reports a run file's last snapshot. */
bw_solver *bw_solver_export(const char *path, bw_error *error);
void bw_solver_free(bw_solver *solver);

/* Copies the last whole snapshot of a run file, which may be damaged, to a new file. */
bool bw_salvage(const char *run, const char *path, bool may_overwrite, bw_error *error);

void bw_solver_on_boxes(bw_solver *solver, bw_box_callback *callback, void *context);
void bw_solver_on_progress(bw_solver *solver, bw_progress_callback *callback, void *context);
void bw_solver_on_notice(bw_solver *solver, bw_notice_callback *callback, void *context);
void bw_solver_on_snapshot(bw_solver *solver, bw_snapshot_callback *callback, void *context);
/* Streams the boxes to a .csv or .npy file, or as CSV to standard output for "-". */
bool bw_solver_write_boxes(bw_solver *solver, const char *path, bw_error *error);

/* These two refuse the file that the model came from, and each other's. */
bool bw_solver_keep_run(bw_solver *solver, const char *path, bool may_overwrite, bw_error *error);

/* Runs until the search ends or stops. A solver runs once. */
bool bw_solver_run(bw_solver *solver, bw_error *error);
/* Both are safe in another thread and in a signal handler. A stop's reason is BW_SIGNAL. A run that
 * still has much of its run file to read has no result to give, and fails with BW_INTERRUPTED. */
void bw_solver_stop(bw_solver *solver);
void bw_solver_snapshot(bw_solver *solver);

/* The model whose variables the rows have. With the option "vars", a paving or a volume is of a
 * projection, and this has only those variables. */
const bw_model *bw_solver_model(const bw_solver *solver);
const bw_summary *bw_solver_summary(const bw_solver *solver);
/* The rows of the first finished boxes: all samples, or about a megabyte of a paving. */
const double *bw_solver_first_boxes(const bw_solver *solver, size_t *count);

/* With the option "ranges", a run encloses the least and the greatest value of each variable, or of
 * each variable and abbreviation in the option "vars". It ignores the objective, and is complete
 * once every end is closed. Its certified boxes are the solutions below, and the other boxes hold
 * every solution that lies beyond those. Later releases may add members at the end. */
typedef struct {
    const char *name;
    /* Each encloses one end. The side that a solution attains is infinite until one is proved. */
    double lower[2], upper[2];
    /* These two are by end, the lower first. An end is closed if its enclosure is within the gap or
     * within eps; or if it has no bound, and a solution passes 1e100. */
    bool is_closed[2];
    const double *solutions[2]; /* the row of a certified box near the end; or NULL */
    /* It is an expression that may have no value somewhere in the domains. Such a point counts as
     * no solution, in all the ranges of this run. */
    bool may_be_undefined;
} bw_value_range;

/* NULL past the last, and until the run has ended. It lasts as long as the solver. */
const bw_value_range *bw_solver_range(const bw_solver *solver, size_t index);

/* The terms of one count ("atleast" or "atmost") that are proved to fail in every reported box, and
 * so at every solution; with an objective, at every optimal one. Of "atmost", they are the terms
 * that are false at no solution: each holds there, or is undefined. Later releases may add members
 * at the end. */
typedef struct {
    const char *constraint; /* its name; in a loop, with the counters */
    const int32_t *terms;   /* rising: the values of the count's counter, or else places from 1 */
    size_t count, all_terms;
    bool hold; /* the count is an "atmost", or a negated "atleast" */
} bw_outliers;

/* One for each count that stands in no other quantifier, after a run that reported boxes. NULL past
 * the last. It lasts as long as the solver. */
const bw_outliers *bw_solver_outliers(const bw_solver *solver, size_t index);

/* After a run with explanations, fills an entry of each array for each constraint: whether it is
 * among those that make an infeasible model so, and in how many contradictions it took part. */
void bw_solver_blame(const bw_solver *solver, bool *is_in_conflict, uint64_t *usage);

/* After a run that proved no solution, a short local search looks for the cause. What it finds is a
 * hint, and but for `solution` no proof. Constraints are named as in bw_cause. Later releases may
 * add members. */
typedef struct {
    /* Equations that depend on the others near a solution. The option "tolerance" then helps. */
    const char *const *dependent;
    size_t dependent_count;
    /* Of a sampling with no sample: the constraints that the closest point misses, worst first. */
    const char *const *blocking;
    size_t blocking_count;
    double miss; /* the largest at that point; infinite if there is nothing to say */
    /* Of a paving with no proved box: a row that is proved to hold a solution; or NULL. */
    const double *solution;
} bw_diagnosis;

/* The result lasts as long as the solver. */
const bw_diagnosis *bw_solver_diagnose(bw_solver *solver, bw_error *error);

/* What kept some boxes undecided. It is a guess, made after the run. Later releases may add more.
 */
typedef enum {
    BW_OBSTACLE_UNKNOWN,
    BW_OBSTACLE_BOUNDARY, /* of a set of solutions, as in any paving */
    BW_OBSTACLE_MULTIPLE_ROOT,
    BW_OBSTACLE_CLOSE_ROOTS,
    BW_OBSTACLE_DEPENDENT,
    BW_OBSTACLE_EDGE,
    BW_OBSTACLE_POLE,
    BW_OBSTACLE_JUMP,
    BW_OBSTACLE_OVERFLOW,
    BW_OBSTACLE_CANCELLATION,
    BW_OBSTACLE_FAR,
    BW_OBSTACLE_INTERVAL_CONSTANT
} bw_obstacle;

/* A word for programs, a phrase for people, and a sentence on what would help; NULL past the last.
 */
const char *bw_obstacle_name(bw_obstacle obstacle);
const char *bw_obstacle_text(bw_obstacle obstacle);
const char *bw_obstacle_advice(bw_obstacle obstacle);

/* Undecided boxes that touch. */
typedef struct {
    const double *hull; /* a row */
    uint64_t boxes;
    bool is_wide; /* one of them is wider than eps, and could have been split */
    bw_obstacle cause;
    const char *constraint; /* in which the cause lies; or NULL */
} bw_box_cluster;

/* What a summary should name, however many other boxes there are. Later releases may add members.
 */
typedef struct {
    /* Rows, sorted: the roots of a square system, up to 1,000, or fewer if they are huge; and other
     * proved boxes if they are few. None of a sampling. */
    const double *proved;
    size_t proved_count;
    /* Sorted by their hulls. The boundary of a large paving is left out, and so are the boxes
     * around an optimum that is tight. Of over 500 clusters, some may be. */
    const bw_box_cluster *clusters;
    size_t cluster_count;
} bw_overview;

/* Empty until the run has ended. The result lasts as long as the solver. */
const bw_overview *bw_solver_overview(bw_solver *solver, bw_error *error);

/* With the option "components", a run paves the solution set, whatever the objective, and sorts all
 * its boxes into clusters, which are proved apart: closed boxes that touch are in one. The option
 * "vars" projects them first. A file of boxes gets a last column, with each one's cluster. */
typedef struct {
    const double *hull;     /* a row */
    const double *solution; /* an inner point, or a certified box; NULL if none was proved */
    uint64_t boxes[BW_KIND_COUNT];
} bw_component;

/* Later releases may add members at the end. */
typedef struct {
    const bw_component *clusters; /* sorted by their hulls */
    size_t count;
    size_t at_least;  /* those with a solution: the solution set has at least so many components */
    const char *vars; /* of the projection; or NULL */
    /* All the boxes, with one for each value of a discrete variable, and each one's cluster. */
    const double *rows;
    const uint32_t *cluster_of;
    size_t row_count;
} bw_components;

/* NULL without that option, and empty until the run has ended. It lasts as long as the solver. */
const bw_components *bw_solver_components(const bw_solver *solver);
/* As bw_solver_export, with the clusters of any paving. The options, which may be NULL, can give
 * the variables, the threads, and limits on memory and time. */
bw_solver *bw_solver_export_components(const char *path, const bw_options *options,
                                       bw_error *error);
/* Whether it is a regular file that starts as run files do. */
bool bw_is_run_file(const char *path);

/* What each worker did: to be read after a run, or in the progress callback. A resumed run counts
 * anew, and an export gives what its snapshot holds. */

typedef enum { BW_UNIT_COUNT, BW_UNIT_SHARE, BW_UNIT_SECONDS } bw_unit;

typedef struct {
    const char *name, *help;
    bw_unit unit;
} bw_statistic;

const bw_statistic *bw_statistic_at(size_t index); /* NULL past the last */
size_t bw_solver_worker_count(const bw_solver *solver);
/* These two are not a number where they are not known. */
double bw_solver_statistic(const bw_solver *solver, size_t worker, size_t index);
/* Of the work, the share that more workers would not shorten. */
double bw_solver_serial_share(const bw_solver *solver);

/* Clusters. A search can span several processes, called ranks, that run the same release. Rank 0
 * uses the library as ever, with a transport in its options; the others join each search that it
 * runs. Output files must lie where all ranks see them. mpi/transport.c is a transport over MPI. */

typedef struct {
    int rank; /* to send to, or that sent it */
    int tag;  /* from 0 to 127 */
    const void *bytes;
    size_t size;
} bw_message;

/* Only the thread that runs a solver calls these. They cannot fail: a broken link must end all
 * ranks. What they return is aligned as by malloc, and lasts until the same function is called
 * again. */
typedef struct {
    int rank, ranks;
    int ranks_here; /* that share this machine's memory, this one included */
    void *context;
    /* Copies the message, and does not wait. Those from one rank to another stay in order. */
    void (*send)(void *context, const bw_message *message);
    /* Returns false at once if none has come. */
    bool (*receive)(void *context, bw_message *message);
    /* All ranks call it with the same size, and get the bytes of all, in the order of the ranks. */
    const void *(*gather)(void *context, const void *bytes, size_t size);
} bw_transport;

/* On rank 0. The transport may be NULL, and must outlive what is made with the options. */
void bw_options_use_transport(bw_options *options, const bw_transport *transport);
void bw_transport_dismiss(const bw_transport *transport);
/* On the others: waits for a search, and returns a solver that must be run as it is, then freed; or
 * NULL, once they are dismissed. Rank 0 gets the result, and any rank's error. */
bw_solver *bw_solver_join(const bw_transport *transport);

/* Proves each inner and certified box of a run file again, with MPFI. Of the options, which may be
 * NULL, only the threads count. A box that fails is no error: look at `failed`. */

typedef struct {
    uint64_t inner, certified; /* proved again */
    uint64_t failed;
    char first_failure[1024]; /* that box, in words */
} bw_verification;

bool bw_verify(const char *path, const bw_options *options, bw_verification *result,
               bw_error *error);

/* Pictures. `variables` names the two axes, as in "x,y"; NULL takes the first two. */

/* Draws a run file's last snapshot. `path` ends in .svg, or in .html for a report. */
bool bw_plot(const char *run, const char *path, const char *variables, bw_error *error);
/* The SVG of some rows. Samples are drawn as points, in their order. */
char *bw_plot_boxes(const bw_model *model, const double *rows, size_t count, bool are_samples,
                    const char *variables, bw_error *error);
void bw_plot_free(char *svg);

/* Sessions: add and retract constraints, and ask why. They ignore the objective. Constraints and
 * variables go by their indices in the session's model. Limits in the options count by question. */

typedef struct bw_session bw_session;

typedef enum { BW_NOT_KNOWN, BW_HAS_SOLUTION, BW_HAS_NO_SOLUTION } bw_feasibility;
const char *bw_feasibility_name(bw_feasibility feasibility);

typedef struct {
    const char *name; /* unfolded, with its loop's counters: "route(3)" */
    size_t constraint;
    unsigned line;             /* 0 if it was added */
    size_t passes, all_passes; /* of its loop: those that count, and all */
} bw_cause;

/* Of a declared domain. */
typedef struct {
    size_t variable;
    bool is_upper;
    double value;
} bw_bound;

/* Lasts until the session's next call. Later releases may add members at the end. */
typedef struct {
    bw_feasibility status;
    const bw_cause *causes; /* with the bounds: a conflict, or the reason for a bound */
    size_t cause_count;
    const bw_bound *bounds;
    size_t bound_count;
    bool is_minimal;       /* proved: of a conflict, or of the cost of a relaxation */
    double cost;           /* of a relaxation */
    const double *box;     /* a row: a certified solution, or the domains; or NULL */
    const uint64_t *usage; /* by constraint: the contradictions that it was in; or NULL */
    uint64_t nodes;
    double seconds;
    double tolerance; /* as in bw_summary */
} bw_answer;

/* The options are copied, and may be NULL. */
bw_session *bw_session_new(const bw_model *model, const bw_options *options, bw_error *error);
void bw_session_free(bw_session *session);
/* With the constraints added so far. Lasts until the next is added. */
const bw_model *bw_session_model(const bw_session *session);
/* Ends the question being asked, with what is known. Safe in another thread and in a signal
 * handler. */
void bw_session_stop(bw_session *session);

/* `text` is one constraint or more, as in a model. On an error nothing changes. */
bool bw_session_add(bw_session *session, const char *text, bw_error *error);
bool bw_session_retract(bw_session *session, size_t constraint, bw_error *error);
bool bw_session_restore(bw_session *session, size_t constraint, bw_error *error);
bool bw_session_is_retracted(const bw_session *session, size_t constraint);

/* These only propagate. They give the domains, or the causes of a contradiction. */
const bw_answer *bw_session_domains(bw_session *session, bw_error *error);
const bw_answer *bw_session_why_bound(bw_session *session, size_t variable, bool is_upper,
                                      bool unfolds, bw_error *error);
/* What would follow if a retracted constraint came back, from the explanations kept. */
const bw_answer *bw_session_what_if(bw_session *session, size_t constraint, bw_error *error);

/* These search. A conflict is given that the assumptions hold, which may be NULL. */
const bw_answer *bw_session_why(bw_session *session, const char *assumptions, bool unfolds,
                                bw_error *error);
/* The causes are the soft constraints to drop; or, if that cannot help, a conflict of the others.
 */
const bw_answer *bw_session_relax(bw_session *session, bw_error *error);
/* The same, where each pass of a loop may be dropped by itself, at its constraint's cost. */
const bw_answer *bw_session_relax_unfolded(bw_session *session, bw_error *error);

/* Runs an SMT-LIB 2 script's commands as its text arrives. "sat" and "unsat" are proved. */
typedef struct bw_script bw_script;
/* `text` is whole lines, and lasts until the callback returns. */
typedef void bw_response_callback(void *context, const char *text);

/* `name` is for messages. The options are copied, and may be NULL; their limits are for each
 * check-sat. */
bw_script *bw_script_new(const char *name, const bw_options *options, bw_error *error);
void bw_script_free(bw_script *script);
/* Takes more of the text, cut anywhere, and runs the commands that are whole. A size of 0 says that
 * the text has ended. An error ends the script. */
bool bw_script_feed(bw_script *script, const char *text, size_t size,
                    bw_response_callback *callback, void *context, bw_error *error);
/* Ends the script; a check-sat that is running answers "unknown". Safe in another thread and in a
 * signal handler. */
void bw_script_stop(bw_script *script);
bool bw_script_is_over(const bw_script *script);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
