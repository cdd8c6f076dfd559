#include "tools/libmgvm/destination.h"

#include "vm/base/text.h"

enum { MOST_UNASKED_VALUES = 1 << 25 };

static const Destination destinations[] = {
    {".sqlite", database_check, database_write, true},
    {".sqlite3", database_check, database_write, true},
    {".db", database_check, database_write, true},
    {".xlsx", workbook_check, workbook_write, false},
    {"", folder_check, folder_write, true},
};

const Destination *destination_of(const char *path) {
    const Destination *destination = destinations;
    while (!text_ends_with(path, destination->ending))
        destination++;
    return destination;
}

bool destination_write(const Destination *destination, const Outcome *outcome, const char *path, Diags *diags) {
    return destination->write(outcome, path, diags) &&
           (!*destination->ending || folder_write_beside(outcome, path, diags));
}

bool destination_wants_members(const Destination *destination, const Outcome *outcome) {
    const Model *model = outcome->model;
    double values = 0;
    for (int32_t i = 0; i < model->tables.count; i++)
        if (outcome->scenario->tables[i] == TABLE_PUBLISHED)
            values += (double)table_values(model, &model->tables.items[i]) * outcome->scenario->members;
    return outcome->scenario->members > 1 &&
           (outcome->member_values || (destination->comparable && values <= MOST_UNASKED_VALUES));
}
