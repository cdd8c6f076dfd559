// mgvm new: a small model to start from.
#include <string.h>

#include "tools/mgvm/asset.h"
#include "tools/mgvm/console.h"
#include "vm/base/file.h"
#include "vm/data/staging.h"

static bool write_assets(Call *call, const char *from, const char *folder) {
    for (const Asset *asset = asset_files; asset < asset_files + asset_file_count; asset++) {
        if (strncmp(asset->path, from, strlen(from)) != 0)
            continue;
        const char *path = path_join(&call->arena, folder, asset->path + strlen(from));
        if (!file_replace(path, asset->text, strlen(asset->text), &call->diags))
            return false;
    }
    return true;
}

bool command_new(Call *call) {
    const char *folder = call_operand(call, 0);
    bool time_based = call_has(call, OPTION_TIME_BASED);
    if (path_is_file(folder) || folder_list(&call->arena, folder).count) {
        diag_file_error(&call->diags, folder, "is there already; a new model needs a new or an empty folder");
        return false;
    }
    if (!write_assets(call, time_based ? "time_based/" : "case_based/", folder))
        return false;
    console_say(call, "A %s model is in %s. Start with %s, and leave this running while you edit:\n\n  mgvm watch %s",
                time_based ? "time-based" : "case-based", folder, path_join(&call->arena, folder, "code/Person.mpp"),
                folder);
    return true;
}
