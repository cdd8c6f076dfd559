#include "omc/omSimulation.h"
#include "shared/Rates.h"

double expected_events() { return base_rate * years; }
