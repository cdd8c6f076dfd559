#include "TaxSchedule.h"

#include <algorithm>
#include <cmath>

namespace fiscal {

std::pair<double, double> TaxSchedule::assess(double income, Filing filing) const
{
    const double parts = filing == Filing::Joint ? splitting : 1.0;
    double left = std::max(0.0, income / parts - allowance_);
    double tax = 0, marginal = 0;
    for (auto it = rates_.rbegin(); it != rates_.rend(); ++it) {
        const auto &[from, rate] = *it;
        if (left <= from) continue;
        tax += (left - from) * rate;
        marginal = std::max(marginal, rate);
        left = from;
    }
    return { std::round(tax * parts * 100) / 100, marginal };
}

} // namespace fiscal
