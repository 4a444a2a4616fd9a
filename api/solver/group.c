#include "api/solver/group.h"

static bool begin(bw_run *run, bw_error *error)
{
    (void)run, (void)error;
    return true;
}

static void do_nothing(bw_run *run) { (void)run; }

static bool agree(const bw_run *run, bool ok, bw_error *error)
{
    (void)run, (void)error;
    return ok;
}

static uint64_t sum(const bw_run *run, uint64_t count)
{
    (void)run;
    return count;
}

static double largest(const bw_run *run, double value)
{
    (void)run;
    return value;
}

static bool flush(bw_run *run, bool ok, bw_error *error) { return agree(run, ok, error); }

static bool collect(bw_run *run, bool is_final, bw_error *error)
{
    (void)is_final;
    return agree(run, true, error);
}

static void add_up(const bw_run *run, bw_summary *summary) { (void)run, (void)summary; }

const bw_group bw_one_process = {begin, do_nothing, agree,  sum,        largest,
                                 flush, collect,    add_up, do_nothing, false};
