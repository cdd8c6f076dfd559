// scanf's formats. The C library converts one item at a time into memory of ours, and it is then stored with checks.
#include "stdlib/native/files.h"
#include "stdlib/native/format.h"

#include <stdlib.h>
#include <string.h>

// What a fault would otherwise leak.
typedef struct {
    FILE *text; // the string that sscanf reads
    char *word;
    Buf directive;
} Scratch;

static void clear_scratch(void *state) {
    Scratch *scratch = state;
    if (scratch->text)
        (void)fclose(scratch->text);
    free(scratch->word);
    buf_free(&scratch->directive);
    *scratch = (Scratch){0};
}

static const SlotKind scratch_slot = {sizeof(Scratch), clear_scratch, NULL};

typedef struct {
    FILE *input;
    Scratch *scratch;
    Varargs targets;
    bool sized; // as in sscanf_s, a size follows each buffer
    const char *at;
    int stored;
    int64_t used; // bytes of input
} Scan;

static void store(Scan *scan, const void *bytes, size_t size) {
    int64_t target = varargs_take(&scan->targets, VARARG_POINTER).i;
    memcpy(machine_bytes(scan->targets.machine, target, (int64_t)size), bytes, size);
}

// Runs the directive in the scratch, which has one conversion if `result` is not NULL. Returns the bytes that it
// read, or -1 when it failed.
static int run_directive(Scan *scan, void *result) {
    int used = -1;
    buf_puts(&scan->scratch->directive, "%n");
    const char *directive = buf_text(&scan->scratch->directive);
    int converted = result ? fscanf(scan->input, directive, result, &used) : fscanf(scan->input, directive, &used);
    if (result && converted != 1)
        return -1;
    scan->used += used < 0 ? 0 : used;
    return used;
}

static bool scan_number(Scan *scan, char letter, int size, bool keep) {
    bool is_real = strchr("aAeEfFgG", letter) != NULL;
    buf_printf(&scan->scratch->directive, "%s%c", !is_real ? "ll" : size == 8 ? "l" : "", letter);
    Value number = {0};
    if (run_directive(scan, &number) < 0)
        return false;
    if (keep) // the machine is little-endian, so a narrow integer is the start of a wide one
        store(scan, &number, size == 8 || (size && !is_real) ? (size_t)size : 4);
    return true;
}

// %s, %c and %[...]; scan->at is past the letter.
static bool scan_word(Scan *scan, char letter, bool keep) {
    Scratch *scratch = scan->scratch;
    buf_printf(&scratch->directive, "m%c", letter);
    if (letter == '[') {
        const char *first = scan->at + (*scan->at == '^'), *end = *first ? strchr(first + 1, ']') : NULL;
        if (!end)
            machine_fault(scan->targets.machine, "a '[' in \"%s\" has no ']'", scan->targets.format);
        buf_add(&scratch->directive, scan->at, (size_t)(end + 1 - scan->at));
        scan->at = end + 1;
    }
    free(scratch->word);
    scratch->word = NULL;
    int used = run_directive(scan, (void *)&scratch->word);
    if (used < 0 || !scratch->word)
        return false;
    if (keep)
        store(scan, scratch->word, letter == 'c' ? (size_t)used : strlen(scratch->word) + 1);
    if (keep && scan->sized)
        (void)varargs_take(&scan->targets, VARARG_INTEGER);
    return true;
}

// scan->at is past the '%'.
static bool scan_conversion(Scan *scan) {
    bool keep = *scan->at != '*';
    scan->at += !keep;
    size_t digits = strspn(scan->at, "0123456789");
    buf_printf(&scan->scratch->directive, "%%%.*s", (int)digits, scan->at);
    scan->at += digits;
    int size = format_size(&scan->at);
    char letter = *scan->at;
    if (!letter || !strchr("diouxXaAeEfFgGsc[n", letter) || digits > 7)
        machine_fault(scan->targets.machine, "\"%s\" has a conversion that is not supported", scan->targets.format);
    scan->at++;
    if (letter == 'n') {
        if (keep)
            store(scan, &scan->used, size ? (size_t)size : 4);
        return true;
    }
    if (!(strchr("sc[", letter) ? scan_word(scan, letter, keep) : scan_number(scan, letter, size, keep)))
        return false;
    scan->stored += keep;
    return true;
}

static bool scan_step(Scan *scan) {
    scan->scratch->directive.length = 0;
    if (scan->at[0] == '%' && scan->at[1] != '%') {
        scan->at++;
        return scan_conversion(scan);
    }
    size_t length = *scan->at == '%' ? 2 : strcspn(scan->at, "%");
    buf_add(&scan->scratch->directive, scan->at, length);
    scan->at += length;
    return run_directive(scan, NULL) >= 0;
}

// The arguments are (source, format, varargs, whether buffers come with sizes).
static Value scan_stream(Machine *machine, FILE *input, const Value *arguments) {
    size_t length = 0;
    const char *format = machine_string(machine, arguments[1].i, &length);
    Scan scan = {
        .input = input,
        .scratch = machine_slot(machine, &scratch_slot),
        .targets = {.machine = machine, .next = arguments[2].i, .format = format},
        .sized = arguments[3].i != 0,
        .at = format,
    };
    while (*scan.at) {
        if (!scan_step(&scan))
            return integer_value(scan.stored == 0 && feof(input) ? EOF : scan.stored);
        if (format[length])
            machine_fault(machine, "scanning has overwritten its own format");
    }
    return integer_value(scan.stored);
}

static Value scan_string(Machine *machine, const Value *arguments) {
    Scratch *scratch = machine_slot(machine, &scratch_slot);
    size_t length = 0;
    const char *text = machine_string(machine, arguments[0].i, &length);
    clear_scratch(scratch);
    scratch->text = fmemopen((void *)text, length, "r");
    if (!scratch->text)
        mem_exhausted();
    return scan_stream(machine, scratch->text, arguments);
}

static Value scan_file(Machine *machine, const Value *arguments) {
    return scan_stream(machine, files_stream(machine, arguments[0].i), arguments);
}

const Native scan_natives[] = {{"scan", 4, scan_string}, {"file_scan", 4, scan_file}, {0}};
