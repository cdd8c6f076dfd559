#include "tools/loop/estimate.h"

#include <math.h>

#define TARGET_SECONDS 0.02
#define LEEWAY 3.0 // a size stays while its time is within this factor, so that one estimate is like the next
#define LEAST_CASES 64
#define LEAST_SHARE (1.0 / 4096)
#define LARGEST_LONE_SHARE 0.25 // when the only member is the whole run

bool estimate_pays(const Run *estimate, const Run *full) {
    return !estimate || !full || estimate->seconds < 12 * TARGET_SECONDS || estimate->seconds < full->seconds / 2;
}

// A feedback expects the whole run. Assembled members add up, so one does not stand for all. A Modgen model decides for
// itself when its time is up.
bool estimate_cut(const EstimateSizes *sizes, Run *run) {
    const Model *model = run->build->model;
    Scenario *scenario = &run->scenario;
    if (scenario->feedbacks.count)
        return false;
    if (!model->time_based) {
        scenario->most_cases = (int64_t)ceil(sizes->cases / scenario->members);
        return true;
    }
    run->drops_members = scenario->members > 1 && model->method != METHOD_ASSEMBLE;
    if (run->drops_members)
        scenario->members = 1;
    double share = run->drops_members ? sizes->time_share : fmin(sizes->time_share, LARGEST_LONE_SHARE);
    if (model->dialect == DIALECT_OPENMPP && share < 1)
        scenario->time_share = share;
    return run->drops_members || scenario->time_share > 0;
}

EstimateUse estimate_judge(EstimateSizes *sizes, const Run *run, double processor_seconds) {
    const Scenario *scenario = &run->scenario;
    double room = TARGET_SECONDS / fmax(processor_seconds, TARGET_SECONDS / 32);
    double factor = room > LEEWAY || room < 1 / LEEWAY ? room : 1;
    if (scenario->most_cases && run->results.cases != scenario->most_cases * scenario->members)
        return ESTIMATE_COMPLETE;
    if (scenario->most_cases) {
        sizes->cases = fmax(sizes->cases * factor, LEAST_CASES);
        return factor > 1 ? ESTIMATE_TOO_SMALL : ESTIMATE_GOOD;
    }
    double share = scenario->time_share > 0 ? scenario->time_share : 1;
    sizes->time_share = fmin(fmax(share * factor, LEAST_SHARE), 1);
    if (factor <= 1 || scenario->time_share == 0)
        return ESTIMATE_GOOD;
    return run->drops_members || sizes->time_share < LARGEST_LONE_SHARE ? ESTIMATE_TOO_SMALL : ESTIMATE_NEEDLESS;
}

bool estimates_alike(const Run *one, const Run *other) {
    return one->results.cases == other->results.cases && one->results.members == other->results.members &&
           one->scenario.time_share == other->scenario.time_share;
}
