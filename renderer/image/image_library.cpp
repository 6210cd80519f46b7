// Loads the image module, the shared library that is built from module/.
#include <dlfcn.h>
#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <future>
#include <thread>

#include "primitives/base/parallel.hpp"
#include "renderer/image/image_io.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

const ImageLibrary* load(const std::filesystem::path& module, int threads) {
    void* handle = dlopen(module.c_str(), RTLD_LAZY | RTLD_LOCAL);
    void* entry = handle != nullptr ? dlsym(handle, "filigree_image_library") : nullptr;
    if (entry == nullptr) throw std::runtime_error(fmt::format("cannot load OpenImageIO: {}", dlerror()));
    return reinterpret_cast<const ImageLibrary* (*)(int)>(entry)(threads);
}

std::filesystem::path find_module() {
    const std::filesystem::path home = binary_folder();
    for (const std::filesystem::path& folder : {home, home / FILIGREE_MODULE_FROM_BINDIR}) {
        if (std::filesystem::exists(folder / "filigree-images.so")) return folder / "filigree-images.so";
    }
    throw std::runtime_error(
        fmt::format("filigree-images.so, a part of Filigree, is missing from {}", home.string()));
}

/// No thread can start while dlopen is running, so TBB's workers get a moment to start first.
void start_workers() {
    const int count = tbb::this_task_arena::max_concurrency();
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(10);
    std::atomic<int> arrived = 0;
    parallel_each(count, [&](std::size_t /*worker*/) {
        ++arrived;
        while (arrived < count && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    });
}

/// The image library, which starts loading in the background at the first call. If only one thread is allowed,
/// loading waits until the library is needed.
const std::shared_future<const ImageLibrary*>& loading() {
    static const int threads = tbb::this_task_arena::max_concurrency();
    static const auto future =
        std::async(threads > 1 ? std::launch::async : std::launch::deferred, load, find_module(), threads)
            .share();
    return future;
}

}  // namespace

void preload_image_library() {
    start_workers();
    loading();
}

const ImageLibrary& image_library() {
    return *loading().get();
}

}  // namespace filigree
