// The few things that differ between a GPU and the stand-in, which defines them in its own way.
#pragma once

#ifndef STAND_IN
// The stand-in checks every access through these two.
template <class T> using Global = T* __restrict__;
template <class T> using Workspace = T*;

extern __shared__ __align__(16) unsigned char shared_bytes[];

// A block's own memory: shared, or where that has no room, from `spare` on.
template <class T> __device__ __forceinline__ Workspace<T> workspace(bool is_shared, T* spare) {
    return is_shared ? reinterpret_cast<T*>(shared_bytes) : spare;
}

// __shfl_sync would first move every operand to a register of its own.
#define SHUFFLE(Type, kind)                                                                   \
    template <unsigned MASK> __device__ __forceinline__ Type shuffle(Type x, unsigned lane) { \
        asm volatile("shfl.sync.idx.b32 %0, %1, %2, 31, %3;"                                  \
                     : "=" kind(x)                                                            \
                     : kind(x), "r"(lane), "n"(MASK));                                        \
        return x;                                                                             \
    }
SHUFFLE(float, "f")
SHUFFLE(unsigned, "r")

template <unsigned MASK> __device__ __forceinline__ double shuffle(double value, unsigned source) {
    const unsigned high = shuffle<MASK>(unsigned(__double2hiint(value)), source);
    return __hiloint2double(high, shuffle<MASK>(unsigned(__double2loint(value)), source));
}
#endif

#define INLINE __device__ __forceinline__
