// Every model already sees what this header stands for.
#pragma once
#include <prelude.h>
