// Modgen's functions of the Gregorian calendar. A day's number is its Julian day, and time is in mean years from the
// start of year 0. Months, days and weekdays (Monday first) are counted from 0.
#pragma once
#include <model/leapless.h>

const int __first_gregorian_day = 1721060;
const double __days_per_year = 365.2425;

inline double GregorianDayLength() { return (Time)(1 / __days_per_year); }
inline bool GregorianIsLeapYear(int year) { return year % (year % 100 ? 4 : 400) == 0; }
inline double GregorianDayToTime(int day) { return (Time)((day - __first_gregorian_day) / __days_per_year); }

inline int GregorianCalendarToDay(int year, int month, int day) {
    int leap_days = (int)(__op_FLOOR((year + 3) / 4.0) - __op_FLOOR((year + 99) / 100.0) + __op_FLOOR((year + 399) / 400.0));
    leap_days += month > 1 && GregorianIsLeapYear(year);
    return __first_gregorian_day + __leapless::day_of_date(year, month, day) + leap_days;
}

inline double GregorianCalendarToTime(int year, int month, int day) {
    return GregorianDayToTime(GregorianCalendarToDay(year, month, day));
}

// The nearest midnight is compared as GregorianDayToTime gives it, so that the two are inverses despite rounding.
inline int GregorianTimeToDay(double when, int *is_midnight = nullptr) {
    double bounded = __op_FMIN(__op_FMAX(when, -1e6), 1e6);
    int nearest = __first_gregorian_day + (int)__op_FLOOR(bounded * __days_per_year + 0.5);
    double midnight = GregorianDayToTime(nearest);
    if (is_midnight)
        *is_midnight = when == midnight;
    return nearest - (when < midnight);
}

inline void GregorianDayToCalendar(int number, int *year, int *month, int *day, int *weekday) {
    *year = (int)__op_FLOOR((number - __first_gregorian_day) / __days_per_year) + 1;
    while (GregorianCalendarToDay(*year, 0, 0) > number)
        --*year;
    for (*month = 11; GregorianCalendarToDay(*year, *month, 0) > number;)
        --*month;
    *day = number - GregorianCalendarToDay(*year, *month, 0);
    *weekday = (number % 7 + 7) % 7;
}

inline void GregorianTimeToCalendar(double when, int *year, int *month, int *day, int *weekday) {
    GregorianDayToCalendar(GregorianTimeToDay(when), year, month, day, weekday);
}
