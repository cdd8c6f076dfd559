// What OpenM++ passes to a model's ProcessDevelopmentOptions. A run has no such options, so each takes its default.
#pragma once
#include <string>

namespace openm {
struct IRunOptions {
    bool isOptionExist(const char *) const { return false; }
    bool boolOption(const char *) const { return false; }
    int boolOptionToInt(const char *) const { return -1; }
    int intOption(const char *, int otherwise) const { return otherwise; }
    long long longOption(const char *, long long otherwise) const { return otherwise; }
    double doubleOption(const char *, double otherwise) const { return otherwise; }
    std::string strOption(const char *, const std::string &otherwise = "") const { return otherwise; }
};
}

using openm::IRunOptions;
