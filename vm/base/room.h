// How much memory the process may use before the system kills it.
#pragma once

#include <stdint.h>

// The computer's memory, or the limit of the container or batch job if that is less. It is looked up once.
uint64_t room_available(void);

// The least limit on the process's control groups and those above them, or UINT64_MAX. `root` holds proc/ and sys/.
uint64_t room_of_groups(const char *root);
