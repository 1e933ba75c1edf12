// The part of the CUDA driver API that gpuhc calls, for what a simulator of PTX cannot show: races,
// several GPUs, and calls that fail. It runs the generic kernel only. Test code: see docs/gpu.md.
//
// Work on a stream is put off until the stream is synchronised, the latest that a driver may do
// it, so that a result read too soon or a buffer freed too soon is noticed.
#include <cuda.h>

#include <memory>
#include <mutex>
#include <set>
#include <utility>

#include "kernels.h"
#include "machine.h"
#include "ptx.h"
#include "warp.h"

using namespace stand_in;

struct CUfunc_st {
    std::string name;
    Entry entry;
};

struct CUmod_st {
    std::vector<std::unique_ptr<CUfunc_st>> functions;
};

struct CUstream_st {
    std::vector<std::function<void()>> pending;
};

struct CUevent_st {
    CUstream recorded = nullptr;
};

// Pending work holds a reference to each allocation that it will touch.
using Allocation = std::shared_ptr<std::vector<unsigned char>>;

struct CUctx_st {
    int device = 0;
    int references = 0;
    // A kernel's fault spoils its context for good.
    CUresult fault = CUDA_SUCCESS;
    size_t used = 0;
    std::map<CUdeviceptr, Allocation> allocations;
    std::set<CUmodule> modules;
    std::set<CUfunction> functions;
    std::set<CUstream> streams;
    std::set<CUevent> events;
};

namespace {

constexpr size_t ALIGNMENT = 256;

std::mutex mutex;
Machine machine;
bool initialised = false;
// Never destroyed, as a thread may outlive the process's destructors.
auto& contexts = *new std::map<int, CUctx_st>;
// Addresses are never reused, and mean nothing on the host.
CUdeviceptr next_address = CUdeviceptr(0xde) << 56;
thread_local CUcontext current = nullptr;

enum Needs { NOTHING, INIT, CONTEXT };

CUresult admit(const char* call, Needs needs) {
    machine.log(call);
    REQUIRE(needs == NOTHING || initialised, "%s before cuInit", call);
    REQUIRE(needs != CONTEXT || (current && current->references > 0), "%s with no context", call);
    const CUresult injected = machine.injected(call);
    if (needs != CONTEXT) return injected;
    if (injected >= CUDA_ERROR_ILLEGAL_ADDRESS && injected <= CUDA_ERROR_LAUNCH_FAILED) {
        current->fault = injected;
    }
    if (current->fault) {
        for (const CUstream stream : current->streams) stream->pending.clear();
    }
    return current->fault ? current->fault : injected;
}

#define CALL(needs)                    \
    std::unique_lock lock(mutex);      \
    if (const CUresult error = admit(__func__, needs)) return error

void require_device(CUdevice device) {
    REQUIRE(device >= 0 && device < machine.devices, "there is no device %d", device);
}

void require_stream(CUstream stream) {
    REQUIRE(current->streams.count(stream), "the stream is not one of the current context");
}

std::pair<Allocation, Span> locate(CUdeviceptr address, size_t bytes) {
    auto after = current->allocations.upper_bound(address);
    if (after != current->allocations.begin()) {
        const auto& [start, allocation] = *--after;
        const size_t offset = address - start, size = allocation->size();
        if (offset < size && bytes <= size - offset) {
            return {allocation, {allocation->data() + offset, size - offset}};
        }
    }
    REQUIRE(false, "out of bounds: %zu bytes at %llx are not in this context", bytes, address);
}

}  // namespace

CUresult cuInit(unsigned flags) {
    CALL(NOTHING);
    REQUIRE(flags == 0, "cuInit takes no flags");
    initialised = machine.devices > 0;
    return initialised ? CUDA_SUCCESS : CUDA_ERROR_NO_DEVICE;
}

CUresult cuDriverGetVersion(int* version) {
    CALL(NOTHING);
    *version = machine.driver;
    return CUDA_SUCCESS;
}

CUresult cuDeviceGetCount(int* count) {
    CALL(INIT);
    *count = machine.devices;
    return CUDA_SUCCESS;
}

CUresult cuDeviceGet(CUdevice* device, int ordinal) {
    CALL(INIT);
    require_device(*device = ordinal);
    return CUDA_SUCCESS;
}

CUresult cuDeviceGetName(char* name, int length, CUdevice device) {
    CALL(INIT);
    require_device(device);
    std::snprintf(name, length, "stand-in %d (not a GPU)", device);
    return CUDA_SUCCESS;
}

CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice device) {
    CALL(INIT);
    require_device(device);
    const std::map<CUdevice_attribute, int> values = {
        {CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR, machine.capability / 10},
        {CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, machine.capability % 10},
        {CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT, Machine::MULTIPROCESSORS},
    };
    REQUIRE(values.count(attribute), "device attribute %d is not modelled", attribute);
    *value = values.at(attribute);
    return CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) {
    CALL(INIT);
    require_device(device);
    *context = &contexts[device];
    (*context)->device = device;
    (*context)->references += 1;
    return CUDA_SUCCESS;
}

// These two cannot fail on a live context, so no error is injected.
CUresult cuCtxGetCurrent(CUcontext* context) {
    std::unique_lock lock(mutex);
    REQUIRE(initialised, "cuCtxGetCurrent before cuInit");
    *context = current;
    return CUDA_SUCCESS;
}

CUresult cuCtxSetCurrent(CUcontext context) {
    std::unique_lock lock(mutex);
    REQUIRE(initialised, "cuCtxSetCurrent before cuInit");
    REQUIRE(!context || context->references > 0, "a released context was made current");
    current = context;
    return CUDA_SUCCESS;
}

CUresult cuModuleLoadData(CUmodule* module, const void* image) {
    CALL(CONTEXT);
    const Ptx ptx(static_cast<const char*>(image));
    if (ptx.version == 0 || ptx.target == 0) return CUDA_ERROR_INVALID_PTX;
    if (ptx.version > machine.newest_ptx()) return CUDA_ERROR_UNSUPPORTED_PTX_VERSION;
    if (ptx.target > machine.capability) return CUDA_ERROR_NO_BINARY_FOR_GPU;
    current->modules.insert(*module = new CUmod_st);
    for (const auto& [name, entry] : ptx.entries) {
        const auto& function = (*module)->functions.emplace_back(new CUfunc_st{name, entry});
        current->functions.insert(function.get());
    }
    return CUDA_SUCCESS;
}

CUresult cuModuleUnload(CUmodule module) {
    CALL(CONTEXT);
    REQUIRE(current->modules.erase(module), "the module is not one of the current context");
    for (const auto& function : module->functions) current->functions.erase(function.get());
    delete module;
    return CUDA_SUCCESS;
}

CUresult cuModuleGetFunction(CUfunction* function, CUmodule module, const char* name) {
    CALL(CONTEXT);
    REQUIRE(current->modules.count(module), "the module is not one of the current context");
    for (const auto& candidate : module->functions) {
        if (candidate->name == name) return *function = candidate.get(), CUDA_SUCCESS;
    }
    return CUDA_ERROR_NOT_FOUND;
}

CUresult cuMemGetInfo(size_t* free, size_t* total) {
    CALL(CONTEXT);
    *free = machine.memory - current->used;
    *total = machine.memory;
    return CUDA_SUCCESS;
}

CUresult cuMemAlloc(CUdeviceptr* address, size_t bytes) {
    CALL(CONTEXT);
    REQUIRE(bytes > 0, "an allocation of no bytes");
    if (bytes > machine.memory - current->used) return CUDA_ERROR_OUT_OF_MEMORY;
    current->used += bytes;
    *address = next_address;
    next_address += (bytes / ALIGNMENT + 2) * ALIGNMENT;
    // Fresh memory reads as NaN, or as an index that is out of bounds.
    current->allocations[*address] = std::make_shared<std::vector<unsigned char>>(bytes, 0xff);
    machine.log("allocated " + std::to_string(bytes));
    return CUDA_SUCCESS;
}

CUresult cuMemFree(CUdeviceptr address) {
    CALL(CONTEXT);
    const auto found = current->allocations.find(address);
    REQUIRE(found != current->allocations.end(), "%llx is not the current context's", address);
    REQUIRE(found->second.use_count() == 1, "memory was freed with work on it still pending");
    current->used -= found->second->size();
    current->allocations.erase(found);
    return CUDA_SUCCESS;
}

CUresult cuStreamCreate(CUstream* stream, unsigned flags) {
    CALL(CONTEXT);
    REQUIRE(flags <= CU_STREAM_NON_BLOCKING, "unknown stream flags %x", flags);
    current->streams.insert(*stream = new CUstream_st);
    return CUDA_SUCCESS;
}

CUresult cuStreamDestroy(CUstream stream) {
    CALL(CONTEXT);
    require_stream(stream);
    REQUIRE(stream->pending.empty(), "a stream was destroyed with work still pending");
    current->streams.erase(stream);
    delete stream;
    return CUDA_SUCCESS;
}

static CUresult synchronise(const char* call, CUstream stream) {
    std::unique_lock lock(mutex);
    const CUresult error = admit(call, CONTEXT);
    require_stream(stream);
    const auto pending = std::exchange(stream->pending, {});
    lock.unlock();
    if (error) return error;
    for (const auto& work : pending) work();
    return CUDA_SUCCESS;
}

CUresult cuStreamSynchronize(CUstream stream) { return synchronise(__func__, stream); }

CUresult cuEventCreate(CUevent* event, unsigned flags) {
    CALL(CONTEXT);
    REQUIRE(flags & CU_EVENT_BLOCKING_SYNC, "a thread that waits for this event would spin");
    current->events.insert(*event = new CUevent_st);
    return CUDA_SUCCESS;
}

CUresult cuEventDestroy(CUevent event) {
    CALL(CONTEXT);
    REQUIRE(current->events.erase(event), "the event is not one of the current context");
    delete event;
    return CUDA_SUCCESS;
}

CUresult cuEventRecord(CUevent event, CUstream stream) {
    CALL(CONTEXT);
    REQUIRE(current->events.count(event), "the event is not one of the current context");
    require_stream(event->recorded = stream);
    return CUDA_SUCCESS;
}

CUresult cuEventSynchronize(CUevent event) {
    return synchronise(__func__, std::exchange(event->recorded, nullptr));
}

// As a driver that is older than the code.
CUresult cuGetErrorName(CUresult, const char** name) {
    *name = nullptr;
    return CUDA_ERROR_INVALID_VALUE;
}

CUresult cuMemcpyHtoDAsync(CUdeviceptr to, const void* from, size_t bytes, CUstream stream) {
    CALL(CONTEXT);
    require_stream(stream);
    stream->pending.push_back([=, to = locate(to, bytes)] {
        std::memcpy(to.second.start, from, bytes);
    });
    machine.log("uploaded " + std::to_string(bytes));
    return CUDA_SUCCESS;
}

CUresult cuMemcpyDtoHAsync(void* to, CUdeviceptr from, size_t bytes, CUstream stream) {
    CALL(CONTEXT);
    require_stream(stream);
    stream->pending.push_back([=, from = locate(from, bytes)] {
        std::memcpy(to, from.second.start, bytes);
    });
    return CUDA_SUCCESS;
}

CUresult cuLaunchKernel(CUfunction function, unsigned grid_x, unsigned grid_y, unsigned grid_z,
                        unsigned block_x, unsigned block_y, unsigned block_z, unsigned shared,
                        CUstream stream, void** arguments, void** extra) {
    CALL(CONTEXT);
    require_stream(stream);
    REQUIRE(current->functions.count(function), "the function is not one of the current context");
    const char* name = function->name.c_str();
    REQUIRE(grid_x >= 1 && grid_x <= 0x7fffffffu, "%s: a grid of %u blocks", name, grid_x);
    REQUIRE(block_x <= function->entry.max_threads, "%s: a block of %u threads", name, block_x);
    REQUIRE(shared <= Machine::SHARED_PER_BLOCK, "%s: %u bytes of shared memory", name, shared);
    REQUIRE(block_x == WARP_SIZE && block_y == 1 && block_z == 1 && grid_y == 1 && grid_z == 1,
            "%s: only a line of one-warp blocks is modelled", name);
    REQUIRE(arguments && !extra, "%s: only kernelParams is modelled", name);
    REQUIRE(kernels().count(name), "%s is in the PTX but not in the source", name);
    const Kernel& kernel = kernels().at(name);
    REQUIRE(kernel.parameters == function->entry.parameters,
            "parameter layout: %s differs between the PTX and the source", name);

    std::vector<Allocation> held;
    const auto lane = kernel.bind(arguments, [&](uint64_t address) {
        const auto [allocation, span] = locate(address, 1);
        held.push_back(allocation);
        return span;
    });
    stream->pending.push_back([=, held = held] { run_grid(grid_x, shared, machine.seed, lane); });
    machine.log("launched " + function->name + " device " + std::to_string(current->device) +
                " blocks " + std::to_string(grid_x) + " shared " + std::to_string(shared));
    return CUDA_SUCCESS;
}
