// The member that is being simulated, and the functions about the run that are the same in both dialects.
//
// The compiler writes __exit_entity(__entity), which takes an entity of any type out of the simulation, and for Modgen
// __finish_entity(__entity), which calls its Finish, and __weigh_entity(__entity), which gives it the case's weight. It
// also writes __model_name, __model_version and __model_version_number.
#pragma once
#include <omc/log.h>

// Everything here is settled before the first case. The names are those that OpenM++ models read.
namespace fmk {
const long lcg_modulus = 2147483647;
int simulation_member, simulation_members;
long long SimulationSeed_member_part, SimulationSeed_seed_part;
long long all_cases, member_cases;
long set_population_value;
}

double __case_weight = 1;         // what new entities start with
double __cases_per_simulated = 1; // more in an estimate

// A combined seed holds a member's number above the 31 bits of a seed. It reproduces that member, or its one case.
inline void __begin_member(long long seed) {
    if (seed <= 0)
        __native_fail(__print_new("SimulationSeed must be greater than 0, but is %lld", seed));
    fmk::simulation_member = __native_member();
    fmk::simulation_members = __native_members();
    fmk::SimulationSeed_member_part = seed >> 31;
    fmk::SimulationSeed_seed_part = seed & fmk::lcg_modulus;
    __native_seed_streams(fmk::SimulationSeed_seed_part);
}

inline long long __combined_seed() { return __native_master_seed() + ((long long)fmk::simulation_member << 31); }

inline bool __member_is_left_out() {
    return fmk::SimulationSeed_member_part != 0 && fmk::SimulationSeed_member_part != fmk::simulation_member;
}

// Cases are dealt to the members in turn.
inline long long __share_of_cases(long long cases, int member) {
    return cases / fmk::simulation_members + (member < cases % fmk::simulation_members);
}

inline long long __case_number() { return __native_case_index() * fmk::simulation_members + fmk::simulation_member; }

// For the attributes of these names. Modgen counts its case_id from 1.
inline long __case_id() { return __case_number() + __modgen; }
inline double __case_seed() { return __combined_seed(); }

inline void __set_cases(long long cases) {
    if (cases < 0)
        __native_fail(__print_new("the number of cases cannot be %lld", cases));
    fmk::all_cases = cases;
    if (fmk::SimulationSeed_member_part != 0)
        fmk::member_cases = !__member_is_left_out();
    else
        fmk::member_cases = __share_of_cases(cases, fmk::simulation_member);
    long most = __native_most_cases();
    if (most > 0 && fmk::member_cases > most) {
        __cases_per_simulated = (double)fmk::member_cases / most;
        fmk::member_cases = most;
    }
}

inline void __exit_entities() {
    while (__entity entity = __op_NEWEST_ENTITY())
        __exit_entity(entity);
}

inline void __fail_index(int index, int size, const char *name) {
    __native_fail(__print_new("the index %d is outside the bounds 0 to %d of %s", index, size - 1, name));
}

inline void ModelExit(const char *message) { __native_fail(message); }
inline const char *ModelString(const char *name) { return __native_message(name); }
inline void ProgressMessage(const char *message) { __Log::logMsg(message); }
inline void SetMaxTime(double latest) { __native_set_max_time(latest); }
inline long SetPopulation(long size) { return fmk::set_population_value = size; }

// Results never depend on threads, so a model is always told that there is one.
inline int GetThreads() { return 1; }

// The machine reports progress itself, and keeps no trace.
inline void TimeReport(double) {}
inline void StartEventTrace() {}
inline void StopEventTrace() {}
