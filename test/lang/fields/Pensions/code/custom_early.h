#pragma once
#include <array>
#include <map>
#include <string>
#include <vector>

typedef std::string std_string;

struct case_info {
    long couples = 0;
};
case_info *CaseInfo(case_info *current = nullptr, bool reset = false);

using Earnings = std::vector<double>;
