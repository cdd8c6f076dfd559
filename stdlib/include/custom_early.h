// For a model with no custom_early.h of its own, which has nothing to pass from Simulation_start to its cases.
#pragma once

struct case_info {};
