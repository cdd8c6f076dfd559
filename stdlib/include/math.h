// <math.h>. Unlike <cmath>, it lets a call without std:: find the overloads for float, and abs those for all types.
#pragma once
#include <cmath>

using namespace std;
