// Finds where this program is, and the processors and memory that it may use.
#pragma once

#include <filesystem>
#include <string>

#include "primitives/base/error.hpp"

namespace filigree {

std::filesystem::path executable_path();

/// The folder of the file that holds this code: the program, or the Python module.
std::filesystem::path binary_folder();

/// What Linux reports of the control groups that this process is in. A limit that is not set is infinite.
struct GroupLimits {
    double processors;
    double memory_bytes;
};

/// `membership` is the text of /proc/self/cgroup, and `root` is where the groups are mounted.
GroupLimits group_limits(const std::string& membership, const std::filesystem::path& root);

/// The default number of threads: as many as the affinity mask and the control group's quota allow, but no more
/// than fit in the address space.
int default_threads();

/// Throws an InputError if this many threads would not fit in the process's address space.
void check_threads(int count);

/// The memory that may be used, in bytes: the least of the machine's memory, the control group's limit and the
/// process's own limits.
double memory_budget();

/// The error for work that needs more memory than the budget allows. `bytes` is the estimated need.
struct TooLarge : InputError {
    TooLarge(const Location& where, const std::string& cause, double needed)
        : InputError(where, cause), bytes(needed) {}

    double bytes;
};

/// Throws a TooLarge that gives the estimate and the remedy, if `bytes` are more than the budget.
void check_memory(double bytes, const Location& where, const std::string& what, const std::string& remedy);

double peak_memory_bytes();

}  // namespace filigree
