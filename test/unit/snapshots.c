// Pausing, looking, saving and restoring change no bit of any table.
#include "test/unit/hosting.h"

static void look(mgvm_member *member) {
    double value;
    SUCCEED(mgvm_member_get(member, "count(//*)", &value));
}

// Each stretch is run twice: first in vain, and then from the snapshot, in the same member or in a branch.
static void test_random_stops(mgvm_run *run, const mgvm_model *model, double span, uint64_t seed) {
    mgvm_results *plain = execute(run);
    mgvm_member *member;
    SUCCEED(mgvm_member_start(run, 0, &member));
    for (int stop = 0; stop < 8; stop++) {
        mgvm_snapshot *snapshot;
        double time = mgvm_member_time(member) + span * choose(&seed, 1000) / 5000;
        SUCCEED(mgvm_snapshot_take(member, &snapshot));
        SUCCEED(stop % 3 ? mgvm_member_advance(member, time + 1) : mgvm_member_finish(member));
        if (stop % 2) {
            mgvm_member_free(member);
            SUCCEED(mgvm_snapshot_branch(snapshot, NULL, &member));
        } else {
            SUCCEED(mgvm_member_restore(member, snapshot));
        }
        mgvm_snapshot_free(snapshot);
        SUCCEED(mgvm_member_advance(member, time));
        look(member);
    }
    EXPECT(same_tables(model, finish(member), plain));
    mgvm_member_free(member);
    mgvm_results_free(plain);
}

static void test_tables_so_far(mgvm_run *run, const mgvm_model *model, double time) {
    mgvm_member *member = member_at(run, time);
    mgvm_results *so_far;
    SUCCEED(mgvm_member_results(member, &so_far));
    SUCCEED(mgvm_run_set_values(run, "SimulationEnd", &time, 1));
    mgvm_results *shorter = execute(run);
    EXPECT(same_tables(model, so_far, shorter));
    mgvm_results_free(shorter);
    mgvm_member_free(member);
}

static void test_model(const char *path, const char *size, double start, double span) {
    const mgvm_model *model;
    mgvm_run *run = open_run(path, &model);
    if (size)
        SUCCEED(mgvm_run_set(run, size, "300"));
    test_random_stops(run, model, span, (uint64_t)span);
    test_tables_so_far(run, model, start + span * 0.37);
    mgvm_run_free(run);
}

static mgvm_error *raise_base(mgvm_period *period) {
    return mgvm_member_set(period->member, "parameters/Base", 100 * period->index);
}

// A snapshot has its own parameters, and takes on the feedbacks of whatever it is restored into.
static void test_variants(void) {
    mgvm_run *run = open_run(TOWN, NULL), *other = open_run(TOWN, NULL);
    mgvm_member *member = member_at(run, 2005), *branch;
    mgvm_snapshot *snapshot;
    SUCCEED(mgvm_member_set(member, "parameters/Base", 10));
    SUCCEED(mgvm_snapshot_take(member, &snapshot));
    SUCCEED(mgvm_member_set(member, "parameters/Base", 20));
    SUCCEED(mgvm_member_restore(member, snapshot));
    MATCHES(member, "parameters/*[name~'^B[ao]']", "10 20");
    SUCCEED(mgvm_run_set_periods(run, NAN, 2, 0));
    SUCCEED(mgvm_run_add_feedback(run, raise_base, NULL, NULL));
    SUCCEED(mgvm_snapshot_branch(snapshot, run, &branch));
    SUCCEED(mgvm_member_advance(branch, 2010));
    MATCHES(branch, "entities/Person[3]/paid", "1440"); // 10 + 10 + 20, and then 600 and 800 in periods 3 and 4
    mgvm_member_free(branch);
    REFUSED(mgvm_snapshot_branch(snapshot, other, &branch), INPUT, "another model");
    mgvm_run_free(run);
    mgvm_run_free(other);
    mgvm_member_free(member);
    SUCCEED(mgvm_snapshot_branch(snapshot, NULL, &branch)); // when all else is gone
    mgvm_snapshot_free(snapshot);
    SUCCEED(mgvm_member_advance(branch, 2010));
    MATCHES(branch, "entities/Person[3]/paid", "80");
    mgvm_member_free(branch);
}

int main(void) {
    test_model(TOWN, NULL, 2000, 10);
    test_model("test/library/Ticker", NULL, 0, 11);
    test_model("models/Village", "Settlers", 0, 100);
    test_model("models/Epidemic", "Residents", 0, 140);
    test_variants();
    return 0;
}
