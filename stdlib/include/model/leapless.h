// A calendar of 365 days in every year. Days are counted from the start of year 0, and all other parts from 0 too.
#pragma once
#include <intrinsics.h>

namespace __leapless {
const int days_before[13] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};

// 1/365 to the nearest 2^-41, so that whole days add exactly to any year below 4096.
const double day_length = 6024721248.0 / 2199023255552.0;

inline int day_of_date(int year, int month, int day) { return year * 365 + days_before[month] + day; }
inline double time_of_day(int day) { return day / 365 + day % 365 * day_length; }

inline int day_of_time(double when, bool &is_midnight) {
    double bounded = __op_FMIN(__op_FMAX(when, -10000), 10000);
    int year = (int)bounded, day = (int)((bounded - year) / day_length);
    is_midnight = bounded - year == day * day_length;
    return year * 365 + day;
}

inline int day_of_time(double when) {
    bool is_midnight;
    return day_of_time(when, is_midnight);
}

inline void date_of_day(int number, int &year, int &month, int &day, int &weekday) {
    int in_year = number % 365, guess = in_year / 31;
    if (in_year < 0)
        __native_fail("the leapless calendar has no dates before year 0");
    year = number / 365;
    month = guess + (in_year >= days_before[guess + 1]);
    day = in_year - days_before[month];
    weekday = number % 7;
}
}
