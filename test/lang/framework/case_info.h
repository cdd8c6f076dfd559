// Linked as custom_early.h: the declarations that OpenM++ expects of a case-based model.
#pragma once
#include <string>

typedef std::string std_string;

// What one case hands on to the next: nothing here.
struct case_info {};
case_info *CaseInfo(case_info *current = nullptr, bool reset = false);
