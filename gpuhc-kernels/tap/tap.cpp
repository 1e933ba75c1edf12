// Preloaded before ptxsim, it watches the driver's calls. Test code: see docs/gpu.md.
//
// It writes each module to $TAP_FOLDER as HASH.ptx, and loads HASH.swap in its place if there is one.
// At exit it writes `report` there: the CPU seconds of the driver, those of the rest of the process,
// and a hash of all that was copied back.
#include <dlfcn.h>

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <sstream>
#include <string>
#include <string_view>

namespace {

std::atomic<uint64_t> driver_nanoseconds = 0, results = 0;

uint64_t nanoseconds(clockid_t clock) {
    timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * uint64_t(1000000000) + time.tv_nsec;
}

struct InDriver {
    const uint64_t began = nanoseconds(CLOCK_THREAD_CPUTIME_ID);
    ~InDriver() { driver_nanoseconds += nanoseconds(CLOCK_THREAD_CPUTIME_ID) - began; }
};

template <class... T> int forward(const char* name, T... arguments) {
    return reinterpret_cast<int (*)(T...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

std::string in_folder(const std::string& name) { return std::getenv("TAP_FOLDER") + ("/" + name); }

struct Report {
    ~Report() {
        const uint64_t rest = nanoseconds(CLOCK_PROCESS_CPUTIME_ID) - driver_nanoseconds;
        std::ofstream(in_folder("report"))
            << 1e-9 * driver_nanoseconds << ' ' << 1e-9 * rest << ' ' << results << '\n';
    }
} report;

}  // namespace

extern "C" {

int cuModuleLoadData(void* module, const char* text) {
    const InDriver timed;
    const std::string stem = in_folder(std::to_string(std::hash<std::string_view>()(text)));
    std::ofstream(stem + ".ptx") << text;
    std::ostringstream swap;
    swap << std::ifstream(stem + ".swap").rdbuf();
    return forward(__func__, module, swap.str().empty() ? text : swap.str().c_str());
}

int cuLaunchKernel(void* function, unsigned x, unsigned y, unsigned z, unsigned a, unsigned b,
                   unsigned c, unsigned shared, void* stream, void** arguments, void** extra) {
    const InDriver timed;
    return forward(__func__, function, x, y, z, a, b, c, shared, stream, arguments, extra);
}

int cuMemAlloc_v2(void* address, size_t bytes) {
    const InDriver timed;
    return forward(__func__, address, bytes);
}

int cuMemcpyHtoDAsync_v2(uint64_t to, const void* from, size_t bytes, void* stream) {
    const InDriver timed;
    return forward(__func__, to, from, bytes, stream);
}

// The simulator copies at once. A sum does not depend on the order of the threads.
int cuMemcpyDtoHAsync_v2(char* to, uint64_t from, size_t bytes, void* stream) {
    const InDriver timed;
    const int code = forward(__func__, to, from, bytes, stream);
    results += std::hash<std::string_view>()({to, bytes});
    return code;
}
}
