/* What the translators to Minibex share.
 *
 * A translator checks the syntax and respells it, phrase by phrase. Names, numbers and their
 * meaning are left to the Minibex reader. An error jumps straight back to bw_translate, so
 * everything allocated here must belong to the translator. */
#ifndef BW_TRANSLATOR_H
#define BW_TRANSLATOR_H

#include <setjmp.h>

#include "io/minibex/minibex.h"

typedef struct bw_translator bw_translator;

typedef struct {
    const char *line_comment;
    bool has_block_comments;
    const char *const *long_signs; /* of two characters; ends with NULL */
    const char *const *functions;  /* pairs of its name and ours; ends with NULL */
    const char *const *free_names; /* that a translation uses for built-ins; ends with NULL */
    const char *const *keywords;   /* that are worth suggesting; ends with NULL */
    const char *separator;         /* of an interval's bounds */
    bool powers_group_right;
    void (*bracketed)(bw_translator *); /* translates what may stand in round brackets */
    void (*model)(bw_translator *);
} bw_dialect;

typedef struct {
    const char *text; /* in the source; or the plain form of a pasted sign */
    enum { BW_LEXEME_END, BW_LEXEME_NAME, BW_LEXEME_NUMBER, BW_LEXEME_SIGN } kind;
    uint32_t length, offset, line;
} bw_lexeme;

/* In the order that Minibex wants. */
typedef enum {
    BW_IN_CONSTANTS,
    BW_IN_VARIABLES,
    BW_IN_DEFINITIONS,
    BW_IN_OBJECTIVE,
    BW_IN_CONSTRAINTS,
    BW_IN_DOMAINS, /* constraints that stand for a declared domain */
    BW_SECTION_COUNT
} bw_section;

/* `before`, then the lexeme `copied` unless that is NULL. */
typedef struct {
    const char *before;
    const bw_lexeme *copied, *origin;
    bw_section section;
    uint32_t label; /* if not 0, the phrase is the name of that constraint */
} bw_phrase;

typedef struct {
    const bw_lexeme *digits;
    bool is_negative;
} bw_literal;

struct bw_translator {
    const bw_dialect *dialect;
    bw_model *model;
    const char *text;
    bw_error *error;
    jmp_buf escape;
    BW_ARRAY(bw_lexeme) lexemes;
    const bw_lexeme *next;
    BW_ARRAY(bw_phrase) phrases;
    bw_section section;
    uint32_t constraints;
    int nesting;
    bool has_tolerance;
    bool keeps_case; /* the model defines a name like INF, which must not be taken for inf */
    BW_ARRAY(bw_literal) coordinates; /* of the hull being read */
    bw_indices corners;
    bw_origin origin;
};

/* translator.c */
bool bw_translate(const bw_dialect *dialect, bw_model *model, const char *text, bw_error *error);
__attribute__((format(printf, 3, 4))) _Noreturn void
bw_reject(bw_translator *t, const bw_lexeme *at, const char *format, ...);
_Noreturn void bw_reject_next(bw_translator *t, const char *expected);
_Noreturn void bw_reject_memory(bw_translator *t);
void bw_caution(bw_translator *t, const bw_lexeme *at, const char *what);
void bw_deepen(bw_translator *t); /* counts a level of nesting, which the caller takes back */
bool bw_spells(const bw_lexeme *lexeme, const char *text); /* in any case */
/* The same, where one of the model's own names could stand too. */
bool bw_spells_builtin(const bw_translator *t, const bw_lexeme *lexeme, const char *word);
/* These pass over the next lexeme if it is spelt so, and say `ours` for it. */
bool bw_respell(bw_translator *t, const char *theirs, const char *ours);
void bw_require(bw_translator *t, const char *theirs, const char *ours);
size_t bw_say(bw_translator *t, const char *words); /* returns the phrase's index */
void bw_repeat(bw_translator *t, const char *before, const bw_lexeme *lexeme);
const bw_lexeme *bw_next_name(bw_translator *t, const char *purpose);
void bw_start_constraint(bw_translator *t);

/* scanner.c */
void bw_scan(bw_translator *t);

/* assembly.c: gives the model its source, and fills in the origin. */
bool bw_assemble(bw_translator *t);

/* expression.c */
void bw_translate_expression(bw_translator *t);
void bw_translate_interval(bw_translator *t);
/* "{a, b, ...}", the domain of a variable. Its members may be intervals. */
void bw_translate_set(bw_translator *t, const bw_lexeme *variable);

/* convex.c: "({x = 1; y = 2}, ...)", after the word "convex". */
void bw_translate_hull(bw_translator *t);

#endif
