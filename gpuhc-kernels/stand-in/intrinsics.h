// What the kernel's source takes from CUDA C++, for a host compiler.
#pragma once
#include <cmath>
#include <cstring>
#include <type_traits>

#include "warp.h"

#define STAND_IN
#define __device__
#define __global__
#define __forceinline__ inline
#define __launch_bounds__(...)

using std::fabs, std::fmax, std::fmin, std::sqrt;

namespace stand_in {

struct Index {
    unsigned x;
};

template <class To, class From> To bits_as(From from) {
    To to = {};
    std::memcpy(&to, &from, sizeof(To) < sizeof(From) ? sizeof(To) : sizeof(From));
    return to;
}

template <class T> T shuffle(unsigned mask, T value, unsigned source, const char* file, int line) {
    static_assert(std::is_arithmetic_v<T>);
    REQUIRE(source < WARP_SIZE, "shuffle from lane %u at %s:%d", source, file, line);
    return bits_as<T>(collective(mask, bits_as<uint64_t>(value), false, file, line)[source]);
}

}  // namespace stand_in

#define threadIdx (stand_in::Index{stand_in::warp->lane})
#define blockIdx (stand_in::Index{stand_in::warp->block})
#define __syncwarp(mask) stand_in::collective(mask, 0, true, __FILE__, __LINE__)
#define __shfl_sync(mask, value, source) stand_in::shuffle(mask, value, source, __FILE__, __LINE__)
#define __shfl_xor_sync(mask, value, bits) __shfl_sync(mask, value, threadIdx.x ^ (bits))

template <unsigned MASK, class T>
T shuffle(T value, unsigned source, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    return stand_in::shuffle(MASK, value, source, file, line);
}

inline unsigned __float_as_uint(float x) { return stand_in::bits_as<unsigned>(x); }
inline float __int_as_float(int x) { return stand_in::bits_as<float>(x); }
inline int __double2hiint(double x) { return stand_in::bits_as<uint64_t>(x) >> 32; }

// A pointer into device memory that knows where its allocation ends.
template <class T> struct Global {
    T* start;
    size_t length;

    T& operator[](size_t i) const {
        REQUIRE(i < length, "out of bounds: element %zu of %zu in device memory", i, length);
        return start[i];
    }
    Global operator+(size_t i) const { return {start + i, i < length ? length - i : 0}; }
};

// A pointer into a block's memory. In shared memory, every use is checked for races.
template <class T> struct Workspace {
    bool is_shared;
    Global<T> spare;
    size_t index;

    void* access(bool write) const {
        if (!is_shared) return &spare[index];
        return stand_in::shared_access(index * sizeof(T), sizeof(T), write);
    }

    struct Element {
        Workspace place;

        operator T() const {
            T value;
            std::memcpy(&value, place.access(false), sizeof(T));
            return value;
        }
        void operator=(T value) const { std::memcpy(place.access(true), &value, sizeof(T)); }
        void operator=(const Element&) = delete;
    };

    Element operator[](size_t i) const { return {*this + i}; }
    bool operator<(const Workspace& other) const { return index < other.index; }
    Workspace operator+(size_t i) const { return {is_shared, spare, index + i}; }
};

template <class T> Workspace<T> workspace(bool is_shared, Global<T> spare) {
    return {is_shared, spare, 0};
}
