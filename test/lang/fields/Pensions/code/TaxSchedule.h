#ifndef TAX_SCHEDULE_H
#define TAX_SCHEDULE_H

#include <map>
#include <utility>

namespace fiscal {

enum class Filing { Single, Joint };

class TaxSchedule {
public:
    explicit TaxSchedule(double allowance = 0.0) : allowance_(allowance) {}

    TaxSchedule &bracket(double from, double rate)
    {
        rates_[from] = rate;
        return *this;
    }

    // The tax, and the marginal rate.
    std::pair<double, double> assess(double income, Filing filing = Filing::Single) const;
    double operator()(double income) const { return assess(income).first; }

private:
    static constexpr double splitting = 2.0;
    double allowance_;
    std::map<double, double> rates_;
};

} // namespace fiscal

#endif
