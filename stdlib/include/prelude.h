// What every model sees without asking. It is parsed on every compile, so the larger headers are left to be loaded
// when a model mentions their names.
#pragma once
#include <algorithm>
#include <cassert>
#include <cfloat>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <intrinsics.h>
#include <limits>
#include <model/enumerations.h>
#include <model/member.h>
#include <model/numbers.h>
#include <model/tables.h>
#include <omc/log.h>
#include <on_demand.h>


typedef bool logical;
typedef int BOOL;
typedef signed char schar;
typedef unsigned char uchar;
typedef unsigned short ushort;
typedef unsigned int uint;
typedef unsigned long ulong;
typedef long long llong;
typedef unsigned long long ullong;
typedef long double ldouble;
#define TRUE true
#define FALSE false

#define TIME_INFINITE time_infinite
#define TIME_UNDEF time_undef
#define WAIT(delay) ((Time_t)time.direct_get() + (Time_t)(delay))

// Hooks are called where they are declared to be, with or without this mark.
#define IMPLEMENT_HOOK()
#define actor_id entity_id

#define WriteLogEntry __Log::logFormatted
#define WarningMsg __Log::logFormatted
#define WriteDebugLogEntry __Trace::logFormatted
#define WriteDebugTraceOrFail __Trace::logFormatted
