// restore MODEL FOLDER: runs member 0 of a time-based model to its end, but at each step goes too far, returns to a
// snapshot, and carries on in a branch of it. The tables must be those of a run that never stopped.
#include <stdio.h>
#include <stdlib.h>

#include "tools/libmgvm/mgvm.h"

enum { STEPS = 6 };

static void must(mgvm_error *error) {
    if (!error)
        return;
    (void)fputs(mgvm_error_text(error), stderr);
    exit(1);
}

static mgvm_member *step(mgvm_member *member, double time, bool branches) {
    mgvm_snapshot *snapshot;
    must(mgvm_member_advance(member, time));
    must(mgvm_snapshot_take(member, &snapshot));
    must(mgvm_member_advance(member, time + 2));
    if (branches) {
        mgvm_member_free(member);
        must(mgvm_snapshot_branch(snapshot, NULL, &member));
    } else {
        must(mgvm_member_restore(member, snapshot));
    }
    mgvm_snapshot_free(snapshot);
    return member;
}

int main(int count, char **words) {
    mgvm_model *model;
    mgvm_run *run;
    mgvm_member *member;
    mgvm_results *results;
    if (count != 3)
        return 2;
    must(mgvm_model_open(words[1], &model));
    must(mgvm_run_new(model, &run));
    must(mgvm_member_start(run, 0, &member));
    for (int i = 0; i < STEPS; i++)
        member = step(member, 2.5 * i, i % 2);
    must(mgvm_member_finish(member));
    must(mgvm_member_results(member, &results));
    must(mgvm_results_write(results, words[2]));
    mgvm_results_free(results);
    mgvm_member_free(member);
    mgvm_run_free(run);
    mgvm_model_free(model);
    return 0;
}
