#pragma once
#include <string>
#include <vector>

typedef std::string std_string;
struct case_info {};
case_info *CaseInfo(case_info *current = nullptr, bool reset = false);

struct Ledger {
    double total;
    int entries;
    void add(double amount) { total += amount; entries++; }
};

typedef std::vector<double> History;
