/* How large a model may be, in any format. docs/language.md lists these for users.
 * Each is set so that a model that passes it is refused within seconds and 2 GB. */
#ifndef BW_LIMITS_H
#define BW_LIMITS_H

/* A fuzzer meets the limits sooner, so that it tries them and does not wait for them. */
#ifdef BW_FUZZING
enum { BW_LIMIT_SHIFT = 10 };
#else
enum { BW_LIMIT_SHIFT = 0 };
#endif

enum {
    BW_MAX_TEXT_BYTES = 1 << 28,    /* of a file, and of a model printed in Minibex */
    BW_MAX_BUILDER_BYTES = 1 << 30, /* of all the terms that calls have made */
    BW_MAX_TOKENS = 1 << 25 >> BW_LIMIT_SHIFT,
    BW_MAX_NAMES = 1 << 23 >> BW_LIMIT_SHIFT,
    BW_MAX_VARIABLE_NAME = 200, /* bytes */
    BW_MAX_CONSTRAINT_NAME = 255,

    /* Variables, comparisons, values of sets, passes of a loop, and entries of a matrix: each. */
    BW_MAX_ENTRIES = 1 << 22 >> BW_LIMIT_SHIFT,
    BW_MAX_TABLE_ROWS = 1 << 20 >> BW_LIMIT_SHIFT, /* as in a spreadsheet */
    BW_MAX_NODES = 1 << 24 >> BW_LIMIT_SHIFT,
    /* Tokens read and entries made, with loops, sums and calls unrolled. */
    BW_MAX_STEPS = 1 << 27 >> BW_LIMIT_SHIFT,
    /* Work on constants. A short number costs about 4, and more if it is long or irrational. */
    BW_MAX_ARITHMETIC = 1 << 24 >> BW_LIMIT_SHIFT,

    BW_MAX_NESTING = 250,
    BW_MAX_QUANTIFIER_NESTING = 8,
    BW_MAX_QUANTIFIERS = 1 << 14,                      /* side by side */
    BW_MAX_NL_NESTING = 100,                           /* of a formula */
    BW_MAX_NL_COMPARISONS = 1 << 20 >> BW_LIMIT_SHIFT, /* of one formula, written out */
    BW_MAX_NL_ALLDIFF = 1000,

    BW_MAX_DETERMINANT = 12, /* rows */
    BW_MAX_PLACES = 300,     /* of a rounding */

    BW_MAX_DIGITS = 5000,
    BW_MAX_DECIMAL_EXPONENT = 5000,
    BW_MAX_INTEGER = 2147483646 /* in size: a constant integer exponent, an index or a counter */
};

/* Why a part of a model could not be made. The reader knows where that part stands in the file. */
typedef enum {
    BW_NO_FAILURE,
    BW_LACKS_MEMORY,
    BW_TOO_MANY_NODES,
    BW_TOO_MUCH_ARITHMETIC,
    BW_TOO_MANY_COMPARISONS,
    BW_TOO_MANY_STEPS,
    BW_TOO_DEEP,
    BW_EXPONENT_TOO_LARGE,
    BW_EXPONENT_UNCLEAR,
    BW_UNKNOWN_DOMAIN,
    BW_TOO_MANY_QUANTIFIERS,
    BW_QUANTIFIERS_TOO_DEEP,
    BW_QUANTIFIED_CONDITION
} bw_failure;

typedef struct {
    char text[128];
} bw_failure_text;

bw_failure_text bw_describe_failure(bw_failure failure);

#endif
