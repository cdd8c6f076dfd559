// Modgen's functions of the leapless calendar.
#pragma once
#include <model/leapless.h>

inline double LeaplessDayLength() { return __leapless::day_length; }
inline bool LeaplessIsLeapYear(int) { return false; }
inline int LeaplessCalendarToDay(int year, int month, int day) { return __leapless::day_of_date(year, month, day); }
inline double LeaplessDayToTime(int day) { return __leapless::time_of_day(day); }
inline int LeaplessTimeToDay(double when) { return __leapless::day_of_time(when); }

inline int LeaplessTimeToDay(double when, int *is_midnight) {
    bool exact;
    int day = __leapless::day_of_time(when, exact);
    *is_midnight = exact;
    return day;
}

inline double LeaplessCalendarToTime(int year, int month, int day) {
    return LeaplessDayToTime(LeaplessCalendarToDay(year, month, day));
}

inline void LeaplessDayToCalendar(int number, int *year, int *month, int *day, int *weekday) {
    __leapless::date_of_day(number, *year, *month, *day, *weekday);
}

inline void LeaplessTimeToCalendar(double when, int *year, int *month, int *day, int *weekday) {
    LeaplessDayToCalendar(LeaplessTimeToDay(when), year, month, day, weekday);
}
