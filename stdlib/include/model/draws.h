// Random draws. The machine holds the streams, and takes its generator from the name of the module that a model uses.
#pragma once
#include <intrinsics.h>

inline double RandUniform(int stream) { return __op_RANDOM_AT(stream); }
inline double RandNormal(int stream) { return __native_normal(stream); }

inline double RandLogistic(int stream) {
    double share = __op_RANDOM_AT(stream);
    return __op_LOG(share / (1 - share));
}
