// The cases of a Modgen model, their weights and population scaling. Simulation() is called once for each subsample.
#pragma once
#include <model/member.h>

const int MAX_SUBSAMPLES = 41, MAX_SUBSAMPLES_PLUS1 = 42;

long __skipped_cases; // of the whole run
long __started_cases;
double __total_weight;
double __case_subsample_weight, __case_noted_weight;
bool __case_weight_is_noted;

inline long GetSubSampleCases(int member) {
    return __share_of_cases(__skipped_cases + fmk::all_cases, member) - __share_of_cases(__skipped_cases, member);
}

inline long CASES() { return fmk::member_cases; }
inline long GetAllCases() { return fmk::all_cases; }
inline long GetCaseID() { return __case_number(); }
inline double GetCaseSeed() { return __time_based ? 0 : __combined_seed(); }
inline long GetCaseCounterInThread() { return __started_cases - 1; }
inline int GetCaseSample() { return fmk::simulation_member; }
inline int GetUserTableSubSample() { return fmk::simulation_member; }
inline int GetSubSamples() { return fmk::simulation_members; }
inline int GetDistributedSubSamples() { return fmk::simulation_members; }
inline int GetFirstSample() { return 0; }

inline void SkipCases(long count) {
    if (__started_cases > 0) {
        __Log::logMsg("warning: SkipCases has no effect once a case has been simulated");
    } else if (count > 0 && fmk::SimulationSeed_member_part == 0) {
        __skipped_cases += count;
        fmk::member_cases = GetSubSampleCases(fmk::simulation_member);
    }
}

inline void StartCase() {
    if (__started_cases++ == 0) {
        long skipped = __share_of_cases(__skipped_cases, fmk::simulation_member);
        __native_plan_cases(skipped + fmk::member_cases, fmk::SimulationSeed_seed_part);
        __native_skip_cases(skipped);
    }
    if (!__op_NEXT_CASE())
        __native_fail("StartCase was called more than CASES() times");
    __case_weight = 1;
    __case_subsample_weight = fmk::simulation_members;
    __case_weight_is_noted = false;
}

inline void SignalCase() {
    __exit_entities();
    __total_weight += __case_weight_is_noted ? __case_noted_weight : __case_weight;
}

inline void SetCaseWeight(double weight, double subsample_weight) {
    __case_weight = weight;
    __case_subsample_weight = subsample_weight;
    for (__entity actor = nullptr; (actor = __native_entity_after(actor));)
        __weigh_entity(actor);
}

inline void SetCaseWeight(double weight) { SetCaseWeight(weight, weight * fmk::simulation_members); }

inline void GetCaseWeight(double *weight, double *subsample_weight) {
    *weight = __case_weight;
    *subsample_weight = __case_subsample_weight;
}

inline void NoteCaseWeight(double weight, double = 0) {
    __case_noted_weight = weight;
    __case_weight_is_noted = true;
}

inline bool GetPopulationScalingRequired() {
    if constexpr (__time_based)
        return false;
    else
        return PopulationScaling;
}

inline long GetPopulation() {
    if constexpr (!__time_based)
        if (SimulatedPopulation > 0)
            return SimulatedPopulation;
    return fmk::set_population_value > 0 ? fmk::set_population_value : fmk::all_cases;
}

// Scaled or not, a subsample's sums stand for the whole run.
inline double __scale() {
    if constexpr (__time_based)
        return 1;
    else if (GetPopulationScalingRequired())
        return GetPopulation() / __total_weight;
    else
        return (double)fmk::all_cases / __started_cases;
}
