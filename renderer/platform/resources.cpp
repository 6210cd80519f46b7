#include "renderer/platform/resources.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <link.h>
#include <sys/resource.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

#include "primitives/base/algebra.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// Reads a limit from the word at `index` in a control group's file. Anything but a positive number, such as
/// "max" or -1, means no limit and gives infinity.
double limit_in(const fs::path& file, int index = 0) {
    std::ifstream stream(file);
    std::string word;
    for (int i = 0; i <= index; ++i) stream >> word;
    const double value = parse_number(word).value_or(0);
    return stream && value > 0 ? value : infinity;
}

void tighten(GroupLimits& limits, const fs::path& group) {
    const auto quota = [](double time, double period) {
        return time < infinity && period < infinity ? time / period : infinity;
    };
    limits.processors =
        std::min({limits.processors, quota(limit_in(group / "cpu.max"), limit_in(group / "cpu.max", 1)),
                  quota(limit_in(group / "cpu.cfs_quota_us"), limit_in(group / "cpu.cfs_period_us"))});
    limits.memory_bytes = std::min(
        {limits.memory_bytes, limit_in(group / "memory.max"), limit_in(group / "memory.limit_in_bytes")});
}

const GroupLimits& own_group_limits() {
    static const GroupLimits limits = [] {
        std::ostringstream membership;
        membership << std::ifstream("/proc/self/cgroup").rdbuf();
        return group_limits(membership.str(), "/sys/fs/cgroup");
    }();
    return limits;
}

double process_limit(int resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? static_cast<double>(limit.rlim_cur)
               : infinity;
}

// Bytes of address space that are not available for data: what the libraries take, and what each thread takes
// for its stacks and allocator arena.
constexpr double libraries_address_space = 0.8e9;
constexpr double thread_address_space = 0.1e9;

/// The most threads that the limit on address space allows. They may take half of what the libraries leave.
double most_threads() {
    const double spare = process_limit(RLIMIT_AS) - libraries_address_space;
    return std::max(std::floor(spare / 2 / thread_address_space), 2.0);
}

}  // namespace

fs::path executable_path() {
    return fs::read_symlink("/proc/self/exe");
}

fs::path binary_folder() {
    Dl_info symbol{};
    link_map* library = nullptr;
    dladdr1(reinterpret_cast<void*>(&binary_folder), &symbol, reinterpret_cast<void**>(&library),
            RTLD_DL_LINKMAP);
    // In the link map, the executable's own entry has an empty name.
    return (library != nullptr && library->l_name[0] != '\0' ? fs::absolute(library->l_name)
                                                             : executable_path())
        .parent_path();
}

GroupLimits group_limits(const std::string& membership, const fs::path& root) {
    GroupLimits limits{infinity, infinity};
    for (std::string_view rest = membership; !rest.empty();) {
        // Each line is ID:CONTROLLERS:PATH. Version 2 has no controllers; version 1 mounts each set on its own.
        std::string_view line = take_line(rest, "");
        line.remove_prefix(line.find(':') + 1);
        const std::size_t colon = line.find(':');
        if (colon == std::string_view::npos) continue;
        fs::path group = root / line.substr(0, colon);
        tighten(limits, group);
        for (const fs::path& part : fs::path(line.substr(colon + 1)).relative_path())
            tighten(limits, group /= part);
    }
    return limits;
}

int default_threads() {
    return static_cast<int>(std::min({static_cast<double>(tbb::info::default_concurrency()),
                                      std::ceil(own_group_limits().processors), most_threads()}));
}

void check_threads(int count) {
    if (count <= most_threads()) return;
    throw InputError(fmt::format("the limit on address space, {}, leaves room for {} threads; lower --threads",
                                 bytes_text(process_limit(RLIMIT_AS)), most_threads()));
}

double memory_budget() {
    const auto threads =
        static_cast<double>(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
    const double address_space = process_limit(RLIMIT_AS);
    const double for_data = address_space - libraries_address_space - threads * thread_address_space;
    const double physical =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    return std::min({physical, own_group_limits().memory_bytes, process_limit(RLIMIT_DATA),
                     std::max(for_data, address_space / 8)});
}

void check_memory(double bytes, const Location& where, const std::string& what, const std::string& remedy) {
    const double budget = memory_budget();
    if (bytes <= budget) return;
    throw TooLarge(where,
                   fmt::format("{} would need about {} of memory, but only {} can be had; {}", what,
                               bytes_text(bytes), bytes_text(budget), remedy),
                   bytes);
}

double peak_memory_bytes() {
    // The peak that getrusage gives includes that of the program which started this one.
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;) {
        if (double kilobytes = 0; word == "VmHWM:" && status >> kilobytes) return 1024 * kilobytes;
    }
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

}  // namespace filigree
