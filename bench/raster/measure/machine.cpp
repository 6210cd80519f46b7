#include "bench/raster/measure/machine.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <sys/utsname.h>

#include <fstream>

#include "bench/raster/gl/device.hpp"
#include "primitives/base/error.hpp"

namespace filigree::bench {
namespace {

/// Returns the text after "KEY:" in a file such as /proc/meminfo, or an empty string.
std::string field_of(const char* file, const std::string& key) {
    std::ifstream stream(file);
    for (std::string line; std::getline(stream, line);) {
        const std::size_t start = line.find_first_not_of(" \t", line.find(':') + 1);
        if (line.starts_with(key) && start != std::string::npos) return line.substr(start);
    }
    return "";
}

double bytes_of(const char* file, const std::string& key) {
    return 1024 * std::strtod(field_of(file, key).c_str(), nullptr);
}

}  // namespace

Machine describe_machine(int threads) {
    utsname system{};
    uname(&system);
    Machine machine{.processor = field_of("/proc/cpuinfo", "model name"),
                    .system = fmt::format("{} {}", system.sysname, system.machine),
                    .gl_vendor = gl_text(GL_VENDOR),
                    .gl_renderer = gl_text(GL_RENDERER),
                    .gl_version = gl_text(GL_VERSION),
                    .threads = threads,
                    .memory_bytes = bytes_of("/proc/meminfo", "MemTotal")};
    if (machine.processor.empty()) machine.processor = system.machine;
    for (const char* name : {"llvmpipe", "softpipe", "swiftshader", "software"})
        machine.software |= lower_case(machine.gl_renderer).find(name) != std::string::npos;
    return machine;
}

void keep_freed_memory() {
#ifdef __GLIBC__
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
}

MemoryWatch::MemoryWatch() {
#ifdef __GLIBC__
    // Freed memory is returned to the system first. If it stayed resident, its reuse would not show as growth.
    malloc_trim(0);
#endif
    constexpr char reset_peak = '5';
    if (std::ofstream("/proc/self/clear_refs").put(reset_peak).flush())
        start_ = bytes_of("/proc/self/status", "VmRSS");
}

std::optional<double> MemoryWatch::peak_bytes() const {
    if (!start_) return std::nullopt;
    return std::max(bytes_of("/proc/self/status", "VmHWM") - *start_, 0.0);
}

}  // namespace filigree::bench
