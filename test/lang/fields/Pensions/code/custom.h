#pragma once
#include "TaxSchedule.h"
