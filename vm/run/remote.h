// Machines in other processes. A thread of the crew gives orders over a line to a thread that serves them, and waits
// for each answer. Meanwhile it does for the far machine all that needs this process: its log, its files and its polls.
// So the far end needs nothing but the model and a scenario to start from.
#pragma once

#include "vm/run/hand.h"

// Carries messages, whole and in order, between two threads. Their sizes are multiples of 8.
typedef struct Line {
    void (*send)(struct Line *line, const Buf *message);
    void (*receive)(struct Line *line, Buf *message); // waits for one, which replaces a Buf on the heap
    const Scenario *base;                             // prepared, and the same at both ends
    bool broken;                                      // memory ran out during an order: only ending the far end is left
} Line;

extern const HandKind remote_hand;

// Carries out orders until it is dismissed. `shares` is how many threads of the process do so.
void remote_serve(Line *line, const Model *model, NativeTable natives, int32_t shares);
void remote_dismiss(Line *line);
