// What `run` and `sweep` share because they may take days: the workspace that --resume continues from, and the cluster.
#pragma once

#include "tools/mgvm/subject.h"
#include "vm/run/run.h"

// Other processes that can work for this one. tools/mpi has the only kind.
typedef struct Cluster {
    // Hands them the model and a scenario to start from, and puts their lines in `running`. It is called once.
    bool (*join)(struct Cluster *cluster, const Model *model, const Scenario *scenario, RunOptions *running,
                 Diags *diags);
} Cluster;

// Acts on the subject with a workspace in its scenario.
bool job_perform(Call *call, const Subject *subject, bool (*act)(Call *call, const Subject *subject));

bool job_join_cluster(Call *call, const Model *model, const Scenario *scenario, RunOptions *running);
