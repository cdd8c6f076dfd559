#include "tools/mgvm/asset.h"

#include <string.h>

const char *asset_text(const char *path) {
    for (size_t i = 0; i < asset_file_count; i++)
        if (strcmp(asset_files[i].path, path) == 0)
            return asset_files[i].text;
    return "";
}
