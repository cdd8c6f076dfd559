// The declarations that OpenM++'s own modules expect of every model.
#pragma once
#include <string>

typedef std::string std_string;

// What one case hands on to the next: nothing here.
struct case_info {};
case_info *CaseInfo(case_info *current = nullptr, bool reset = false);
