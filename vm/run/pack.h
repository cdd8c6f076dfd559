// The work of a run as bytes, to be saved for a later process or sent to another. The bytes are 64-bit words in the
// order of the host, and mean something only to the same release of mgvm with the same model and scenario.
#pragma once

#include "vm/exec/machine.h"

// Reads what was packed. Past the end it yields zeros, and sets `failed`.
typedef struct {
    const char *at, *end;
    bool failed;
} Unpacker;

static inline Unpacker unpacker_of(const Buf *packed) {
    return (Unpacker){buf_text(packed), buf_text(packed) + packed->length, false};
}

void pack_word(Buf *out, int64_t word);
void pack_real(Buf *out, double real);
void pack_bytes(Buf *out, const void *bytes, int64_t size);
void pack_text(Buf *out, const char *text); // or NULL

int64_t unpack_word(Unpacker *in);
double unpack_real(Unpacker *in);
const char *unpack_bytes(Unpacker *in, int64_t *size); // points into the packed bytes, as does a text
const char *unpack_text(Unpacker *in);

// Each unpacks into what has been made for the same model and scenario, and replaces what that holds.
void pack_totals(Buf *out, const Totals *totals);
void unpack_totals(Unpacker *in, Totals *totals);
void pack_tables(Buf *out, const MemberTables *tables);
void unpack_tables(Unpacker *in, MemberTables *tables);

// What a member that has ended leaves.
typedef struct {
    int64_t cases, entities, events;
} Counts;

void pack_member(Buf *out, const Counts *counts, const MemberTables *tables);
void unpack_member(Unpacker *in, Counts *counts, MemberTables *tables);

void pack_diags(Buf *out, const Diags *diags);
void unpack_diags(Unpacker *in, Diags *diags); // adds to them

// What a machine needs of a scenario. Parameters that are as in `base` are left out; without one, as in the Default.
void pack_scenario(Buf *out, const Model *model, const Scenario *scenario, const Scenario *base);
void unpack_scenario(Unpacker *in, const Model *model, Scenario *scenario, const Scenario *base);
