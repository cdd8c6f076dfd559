// Names that a C++ build of a model knows and mgvm does not. Using one is no mistake, so its message names the
// facility.
#include <string.h>

#include "frontend/check/checker.h"

static const struct {
    const char *facility, *names;
} FACILITIES[] = {
    {"OpenM++'s internal C++ interface to a model's metadata", " omr theExit theModelRunState "},
    {"OpenM++'s internal C++ classes for events, entities and tables",
     " BaseEvent BaseEntity BaseTable BaseIncrement Entity EntityTable EntitySet IModel IRunBase RunOptions "},
    {"<random> of the C++ library",
     " mt19937 mt19937_64 minstd_rand ranlux48 default_random_engine random_device seed_seq"
     " uniform_real_distribution uniform_int_distribution normal_distribution lognormal_distribution"
     " poisson_distribution gamma_distribution exponential_distribution binomial_distribution bernoulli_distribution"
     " discrete_distribution weibull_distribution shuffle random_shuffle "},
    {"the clock of the computer",
     " chrono clock clock_t time_t tm localtime gmtime strftime difftime ctime CLOCKS_PER_SEC GetTickCount "},
    {"threads", " thread this_thread mutex recursive_mutex lock_guard unique_lock atomic async future "},
    {"C++ exceptions",
     " exception runtime_error logic_error invalid_argument out_of_range ModelException SimulationException "},
    {"the C++ library", " bind tuple make_tuple tie optional variant any bitset complex valarray regex string_view"
                        " wstring weak_ptr cin system "},
};

const char *outside_facility(Checker *checker, const char *name) {
    const char *key = arena_printf(checker->arena, " %s ", name);
    for (size_t i = 0; i < COUNT_OF(FACILITIES); i++)
        if (strstr(FACILITIES[i].names, key))
            return FACILITIES[i].facility;
    return NULL;
}
