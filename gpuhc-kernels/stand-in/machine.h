// The machine that the stand-in pretends to be. The environment describes it:
//
//   STAND_IN_DEVICES     how many GPUs (1)
//   STAND_IN_MEMORY      bytes on each (2^30)
//   STAND_IN_CAPABILITY  compute capability, times ten (75)
//   STAND_IN_DRIVER      the driver's CUDA version, as cuDriverGetVersion gives it (11080)
//   STAND_IN_SEED        the order of lanes and blocks (1)
//   STAND_IN_FAIL        NAME:K:CODE makes the Kth call whose name starts with NAME return CODE
//   STAND_IN_LOG         a file to get a line for each call
#pragma once
#include <cuda.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

#include "fail.h"

namespace stand_in {

inline long setting(const char* name, long otherwise) {
    const char* text = std::getenv(name);
    return text ? std::atol(text) : otherwise;
}

struct Machine {
    const int devices = setting("STAND_IN_DEVICES", 1);
    const size_t memory = setting("STAND_IN_MEMORY", 1 << 30);
    const int capability = setting("STAND_IN_CAPABILITY", 75);
    const int driver = setting("STAND_IN_DRIVER", 11080);
    const long seed = setting("STAND_IN_SEED", 1);
    static constexpr int MULTIPROCESSORS = 64;
    static constexpr unsigned SHARED_PER_BLOCK = 48 * 1024;

    Machine() {
        if (const char* text = std::getenv("STAND_IN_FAIL")) {
            const int fields = std::sscanf(text, "%63[^:]:%ld:%d", failing, &countdown, &code);
            REQUIRE(fields == 3, "STAND_IN_FAIL is not NAME:K:CODE");
        }
        if (const char* path = std::getenv("STAND_IN_LOG")) {
            log_file = std::fopen(path, "w");
            REQUIRE(log_file, "cannot write %s", path);
        }
    }

    // ISA 7.x came with CUDA 11.x, and 8.x with 12.x.
    int newest_ptx() const { return (driver / 1000 - 4) * 10 + driver % 1000 / 10; }

    CUresult injected(const char* call) {
        const bool matches = std::strncmp(call, failing, std::strlen(failing)) == 0;
        return matches && --countdown == 0 ? CUresult(code) : CUDA_SUCCESS;
    }

    void log(const std::string& line) const {
        if (!log_file) return;
        std::fprintf(log_file, "%s\n", line.c_str());
        std::fflush(log_file);
    }

private:
    char failing[64] = "";
    long countdown = 0;
    int code = 0;
    std::FILE* log_file = nullptr;
};

}  // namespace stand_in
