// OpenM++'s copy of the state of all streams. Its one string is the machine's own bytes.
#pragma once
#include <string>
#include <vector>

typedef std::vector<std::string> random_state;

inline random_state serialize_random_state() {
    random_state state(1);
    state[0].resize(__native_stream_state_size());
    __native_save_streams(state[0].data());
    return state;
}

inline void deserialize_random_state(const random_state &state) {
    if (state.size() != 1 || state[0].size() != __native_stream_state_size())
        __native_fail("deserialize_random_state takes only what serialize_random_state returned");
    __native_restore_streams(state[0].data());
}
