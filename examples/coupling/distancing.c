// A feedback as a shared library, which library.json loads.
//
//     cc -shared -fPIC $(pkg-config --cflags mgvm) distancing.c -o distancing.so
#include <mgvm.h>

mgvm_error *mgvm_feedback_after(mgvm_period *period) {
    double usual = mgvm_period_setting(period, "usual", 8), alarm = mgvm_period_setting(period, "alarm", 150), ill;
    mgvm_error *error = mgvm_member_get(period->member, "count(sets/Ill)", &ill);
    return error ? error : mgvm_member_set(period->member, "parameters/ContactRate", usual / (1 + ill / alarm));
}
