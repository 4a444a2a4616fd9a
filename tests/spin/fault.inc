/* A model defines its faults as `#define FAULT_NAME number`, each followed by a comment with what
 * Spin must report. The fault is chosen when the verifier starts, so that one build serves all. */
byte fault;

inline choose_fault()
{
    c_code { now.fault = getenv("FAULT") ? atoi(getenv("FAULT")) : 0; }
}

#define BROKEN(f) (fault == f)

/* An assertion that Spin reports by a name, which must be a hidden variable. */
#define CHECK(name, condition) name = (condition); assert(name)
