/* The commands that ask about a model: why, relax and shell. They return false on an error. */
#ifndef ASK_H
#define ASK_H

#include "cli/arguments.h"

bool ask_why(const arguments *given, bw_session *session, bw_error *error);
bool ask_relax(const arguments *given, bw_session *session, bw_error *error);
bool run_shell(const arguments *given, bw_session *session, bw_error *error);

/* For people, or as one JSON object. */
bool explain_bounds(bw_session *session, const char *variable, bool unfolds, bool as_json,
                    bw_error *error);

#endif
