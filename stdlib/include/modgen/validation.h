// What ValidateParameters can call. It runs before PreSimulation, for SCENARIO_RUN_EVENT. Nobody is there to answer a
// question, so an offer to correct a parameter is accepted, and each correction is reported.
//
// The compiler writes __find_parameter, which describes a parameter of a plain numeric type, and __parameter_cell and
// __set_parameter_cell, which take its index and a cell's place in it.
#pragma once
#include <cmath>
#include <cstring>
#include <model/member.h>

enum SCENARIO_EVENT { SCENARIO_SAVE_EVENT, CELL_MOVE_EVENT, BLOCK_CHANGE_EVENT, SCENARIO_RUN_EVENT, SCENARIO_MENU_EVENT };
const int IDOK = 1, IDCANCEL = 2, IDYES = 6, IDNO = 7;

struct __Numbers {
    int index, rank, decimals; // decimals is -1 for whole numbers
    const int *sizes;

    __Numbers(const char *name) {
        if (!__find_parameter(name, *this))
            __native_fail(__print_new("%s is not a parameter of a plain numeric type", name));
    }

    // The number of cells in the dimensions from `first` on.
    long cells(int first) const { return first < rank ? sizes[first] * cells(first + 1) : 1; }

    long cell(const int *places) const {
        long at = 0;
        for (int i = 0; i < rank; i++) {
            if (i >= 8 || places[i] < 0 || places[i] >= sizes[i])
                __native_fail(__print_new("position %d of the parameter's cell is missing or out of range", i + 1));
            at = at * sizes[i] + places[i];
        }
        return at;
    }
};

// The lines of cells along one dimension, which counts from 1.
struct __Lines {
    __Numbers numbers;
    long count, length, stride;

    __Lines(const char *name, int dimension) : numbers(name) {
        if (dimension < 1 || dimension > numbers.rank)
            __native_fail(__print_new("%s has no dimension %d", name, dimension));
        length = numbers.sizes[dimension - 1];
        stride = numbers.cells(dimension);
        count = numbers.cells(0) / length;
    }

    long cell(long line, long place) const { return (line / stride * length + place) * stride + line % stride; }

    double total(long line) const {
        double sum = 0;
        for (long place = 0; place < length; place++)
            sum += __parameter_cell(numbers.index, cell(line, place));
        return sum;
    }
};

#define __PLACES int a = -1, int b = -1, int c = -1, int d = -1, int e = -1, int f = -1, int g = -1, int h = -1

inline double GetParameterValue(const char *name, __PLACES) {
    __Numbers numbers(name);
    int places[] = {a, b, c, d, e, f, g, h};
    return __parameter_cell(numbers.index, numbers.cell(places));
}

inline void SetParameterValue(const char *name, double value, __PLACES) {
    __Numbers numbers(name);
    int places[] = {a, b, c, d, e, f, g, h};
    __set_parameter_cell(numbers.index, numbers.cell(places), value);
}

// A line that is all zero passes, and is not normalized.
inline bool CheckParameterTotals(const char *name, int dimension, double wanted, double tolerance_factor) {
    __Lines lines(name, dimension);
    double tolerance = lines.numbers.decimals < 0 ? 0 : tolerance_factor * pow(10.0, -lines.numbers.decimals);
    for (long line = 0; line < lines.count; line++) {
        double total = lines.total(line);
        if (total != 0 && !(fabs(total - wanted) <= tolerance))
            return false;
    }
    return true;
}

inline bool NormalizeParameter(const char *name, int dimension, double wanted) {
    __Lines lines(name, dimension);
    int index = lines.numbers.index;
    bool changed = false;
    for (long line = 0; line < lines.count; line++) {
        double total = lines.total(line);
        if (total == 0 || total == wanted)
            continue;
        for (long place = 0; place < lines.length; place++) {
            long cell = lines.cell(line, place);
            double value = __parameter_cell(index, cell) * (wanted / total);
            __set_parameter_cell(index, cell, lines.numbers.decimals < 0 ? floor(value + 0.5) : value);
        }
        changed = true;
    }
    if (changed && fmk::simulation_member == 0)
        __Log::logFormatted("warning: ValidateParameters has normalized %s", name);
    return changed;
}

inline bool ParameterChanged(const char *) { return false; }
inline int ConfirmUndoParameterChanges(const char *) { return IDCANCEL; }
inline int ConfirmCallToCorrectionRoutine(const char * = nullptr) { return IDYES; }

inline void MessageValidationFailed(const char *name = "the parameters") {
    if (fmk::simulation_member == 0)
        __Log::logFormatted("warning: validation failed for %s", name);
}

inline void __validated(bool accepted) {
    if (!accepted)
        __native_fail("ValidateParameters has refused the parameters");
}
