// Modgen's control over its random streams.
#pragma once
#include <cstddef>
#include <model/draws.h>

class CRandState {
  public:
    void *__bytes = nullptr;

    CRandState() {}
    CRandState(const CRandState &other) { *this = other; }
    ~CRandState() { __op_FREE(__bytes); }

    CRandState &operator=(const CRandState &other) {
        if (other.__bytes)
            __native_memmove(__room(), other.__bytes, __native_stream_state_size());
        return *this;
    }

    void *__room() { return __bytes ? __bytes : __bytes = __op_ALLOC(__native_stream_state_size()); }
};

inline void GetRandState(CRandState &state) { __native_save_streams(state.__room()); }

inline void SetRandState(const CRandState &state) {
    if (!state.__bytes)
        __native_fail("SetRandState was given a CRandState that GetRandState has not filled");
    __native_restore_streams(state.__bytes);
}

inline void SelectRegularRandomGenerator() {}

#define __UNPUBLISHED(name) \
    template <class T = void> void name(...) { \
        __REFUSE(T, #name " is not supported: Modgen does not document the generator behind it"); \
    }
__UNPUBLISHED(SelectSpecialRandomGenerator1)
__UNPUBLISHED(SelectSpecialRandomGenerator2)
__UNPUBLISHED(SetRandAuxState)
__UNPUBLISHED(RestoreSubSampleSeeds)
__UNPUBLISHED(RandPoisson)
