// A host program, which moves a member on week by week and is its feedback in between.
//
//     cc host.c $(pkg-config --cflags --libs mgvm) -o host
//     ./host MODEL RESULTS
#include <mgvm.h>
#include <stdio.h>
#include <stdlib.h>

static void check(mgvm_error *error) {
    if (!error)
        return;
    (void)fprintf(stderr, "%s\n", mgvm_error_text(error));
    mgvm_error_free(error);
    exit(1);
}

static void steer(mgvm_member *member) {
    const double usual = 8, alarm = 150;
    double end, ill;
    check(mgvm_member_get(member, "parameters/SimulationEnd", &end));
    while (mgvm_member_time(member) < end) {
        check(mgvm_member_advance(member, mgvm_member_time(member) + 7));
        check(mgvm_member_get(member, "count(sets/Ill)", &ill));
        check(mgvm_member_set(member, "parameters/ContactRate", usual / (1 + ill / alarm)));
        printf("day %3.0f: %4.0f ill\n", mgvm_member_time(member), ill);
    }
    check(mgvm_member_finish(member));
}

int main(int count, char **words) {
    if (count != 3)
        check(mgvm_error_new("usage: host MODEL RESULTS"));
    mgvm_model *model;
    mgvm_run *run;
    mgvm_member *member;
    mgvm_results *results;
    check(mgvm_model_open(words[1], &model));
    check(mgvm_run_new(model, &run));
    check(mgvm_member_start(run, 0, &member));
    steer(member);
    check(mgvm_member_results(member, &results));
    check(mgvm_results_write(results, words[2]));
    mgvm_results_free(results);
    mgvm_member_free(member);
    mgvm_run_free(run);
    mgvm_model_free(model);
    return 0;
}
