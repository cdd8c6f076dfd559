// The checksum CRC-64/XZ, which models use to make keys of entities. `crc` is that of the bytes before, or 0.
#pragma once
#include <cstddef>
#include <cstdint>

uint64_t __native_crc64(const void *bytes, size_t size, uint64_t crc);

inline uint64_t xz_crc64(const uint8_t *bytes, size_t size, uint64_t crc) { return __native_crc64(bytes, size, crc); }
