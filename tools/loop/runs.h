// What the editing loop makes: builds, and the runs of each. Tables stay in view long after their model was edited, so
// both count their holders, and a run holds its build. Only the loop's own thread holds and releases.
#pragma once

#include "vm/data/compare.h"

typedef struct {
    int32_t holders;
    int64_t serial;
    Model *model;
    Scenario scenario; // as its files and the command line give it
    int32_t language;  // that the command line asks for
} Build;

typedef struct {
    int32_t holders;
    int64_t serial;
    Build *build;
    Scenario scenario;
    Results results;
    double seconds;
    bool is_estimate, drops_members;
    bool is_variant; // edits change more than the number of its cases and members
} Run;

// Each makes *holder hold its second argument, which may be NULL, in place of what it held.
void hold_build(Build **holder, Build *build);
void hold_run(Run **holder, Run *run);

// A run of the build's scenario that has not begun. It has no holder yet.
Run *run_new(Build *build, int64_t serial);

// Returns false after adding errors. See scenario_edit.
bool run_edit(Run *run, const char *edits, Diags *diags);

// A baseline has as many members and cases as its variant, so that the two can be compared.
void run_take_size(Run *run, const Run *from);
bool run_has_size_of(const Run *run, const Run *other);

// A view for the functions that take stored results. It lasts as long as the run and the arena.
Stored run_as_stored(Arena *arena, const Run *run);

// The cells of a table that are in `earlier` too and differ by more than `tolerance`. In each, `at` and `was` are of
// `results`, and `other` and `now` of `earlier`. Its `table` is NULL when `earlier` lacks the table.
TableChange table_moves(Arena *arena, const Stored *results, int32_t table, const Stored *earlier, double tolerance);

// Sums that are added in another order differ by less.
#define MOVE_TOLERANCE 1e-12
