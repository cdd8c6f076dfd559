// The event queue, as a Modgen model's own Simulation() drives it.
#pragma once
#include <cmath>

// The machine stops a run itself, so these never become true.
const bool gbInterrupted = false, gbCancelled = false, gbErrors = false;

struct EventQueue {
    static bool Empty() { return __op_NEXT_TIME() == HUGE_VAL; }
    static double NextEvent() { return __op_FMIN(__op_NEXT_TIME(), time_infinite); }
    static void Implement() { __op_RUN_EVENT(); }

    // Implement moves the actors on to the time of its event. Doing so here as well would recompute events in between.
    static void WaitUntil(double when) {
        if (__just_in_time || when == __op_NEXT_TIME())
            __op_SET_CLOCK((Time)when);
        else
            WaitUntilAllActors(when);
    }

    static void WaitUntilAllActors(double when) {
        __op_CLOSE_EVENT();
        __op_ADVANCE_ALL((Time)when);
        __op_SET_CLOCK((Time)when);
    }

    static void WaitUntilThisActor(double when, __entity actor) {
        __op_CLOSE_EVENT();
        __op_SET_CLOCK((Time)when);
        __op_TOUCH(actor);
    }

    static void FinishAllActors() {
        double end = __op_CLOCK();
        if constexpr (__time_based && __just_in_time)
            if (end < SimulationEnd && __op_NEXT_TIME() > SimulationEnd)
                end = SimulationEnd;
        if (isfinite(end))
            WaitUntilAllActors(end);
        while (__entity actor = __op_NEWEST_ENTITY())
            __finish_entity(actor);
    }

    template <class T = void> static void *GetCurrentEvent() {
        __REFUSE(T, "events are not objects here; NextEvent() gives the time of the next one");
        return nullptr;
    }
    template <class T = void> static void *GetNextEvent() { return GetCurrentEvent<T>(); }
};

EventQueue __the_queue;
#define gpoEventQueue (&__the_queue)
