#pragma once
#include "years.h"

const double base_rate = 0.25;
double expected_events();
