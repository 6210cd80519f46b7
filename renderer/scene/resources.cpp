#include "renderer/scene/limits.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <tbb/info.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

#include "primitives/base/algebra.hpp"
#include "primitives/formats/words.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// The file's word at `index`, if that is a positive number. "max" and -1 mean no limit.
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

}  // namespace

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
    return static_cast<int>(
        std::min<double>(tbb::info::default_concurrency(), std::ceil(own_group_limits().processors)));
}

double memory_budget() {
    // Libraries, thread stacks and the allocators' reserves take address space that holds no data.
    constexpr double reserved_address_space = 1e9;
    const double address_space = process_limit(RLIMIT_AS);
    const double physical =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    return std::min({physical, own_group_limits().memory_bytes, process_limit(RLIMIT_DATA),
                     std::max(address_space - reserved_address_space, address_space / 4)});
}

void check_memory(double bytes, const Location& where, const std::string& what, const std::string& remedy) {
    const double budget = memory_budget();
    if (bytes <= budget) return;
    throw InputError(where, fmt::format("{} would need about {} of memory, but only {} can be had; {}", what,
                                        bytes_text(bytes), bytes_text(budget), remedy));
}

double peak_memory_bytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

}  // namespace filigree
