/* A session: a model whose constraints come and go, and the questions asked about it. */
#ifndef BW_SESSION_H
#define BW_SESSION_H

#include "api/options.h"
#include "core/explain/deduce.h"

/* A lost event is kept while at most this many retracted constraints are in its reason. */
enum { BW_RELEVANCE = 2 };

typedef struct {
    size_t slot; /* or BW_CONTRADICTION */
    double value;
    uint32_t absent[BW_RELEVANCE], absent_count;
} bw_keepsake;

#define BW_CONTRADICTION SIZE_MAX

/* Explained propagation over the whole domain, kept up to date. */
typedef struct {
    bw_problem problem;
    bw_deducer deducer;
    bool has_conflict;
    uint64_t *conflict, *facts;
    BW_ARRAY(bw_keepsake) keepsakes;
    BW_ARRAY(uint64_t) keepsake_reasons;
} bw_network;

struct bw_session {
    bw_options options;
    const bw_model *model;
    bw_model *extended;          /* the model, once constraints have been added */
    size_t added_from;           /* their offset in its source */
    BW_ARRAY(bool) is_retracted; /* by constraint */
    bw_network *network;         /* made by the first question that needs it */
    _Atomic bool wants_stop;

    bw_answer answer;
    BW_ARRAY(bw_cause) causes;
    BW_ARRAY(bw_bound) bounds;
    BW_ARRAY(double) box;
    BW_ARRAY(uint64_t) usage;
    bool lacks_memory; /* for the answer */
};

/* session.c: the model with more constraints. Errors are placed in `text`, under the name `origin`.
 */
bw_model *bw_extend_model(const bw_session *session, const char *origin, const char *text,
                          bw_error *error);

/* answer.c */
void bw_begin_answer(bw_session *session);
void bw_answer_box(bw_session *session, const bw_box *box, bw_kind kind);
/* `is_cause` is by part of the session's model. */
void bw_answer_causes(bw_session *session, const bool *is_cause, bool unfolds);
void bw_answer_bound(bw_session *session, size_t end);
const bw_answer *bw_end_answer(bw_session *session, bw_feasibility status, bw_error *error);

/* network.c */
void bw_network_free(bw_network *network);
/* Moves the network, if there is one, to a model with more constraints. */
bool bw_network_extend(bw_session *session, const bw_model *model);

#endif
