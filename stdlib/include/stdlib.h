// <stdlib.h>. Unlike <cstdlib>, it lets a call of abs without std:: find the overloads for all types.
#pragma once
#include <cstdlib>

using std::abs;
