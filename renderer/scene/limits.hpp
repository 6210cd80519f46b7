// The limits on what a scene may ask for, and on what this process may use.
#pragma once

#include <filesystem>
#include <string>

#include "primitives/base/error.hpp"

namespace filigree {

inline constexpr std::size_t max_scene_bytes = std::size_t{4} << 20U;
inline constexpr std::size_t max_objects = 1000;
inline constexpr std::size_t max_lights = 256;
inline constexpr int max_image_side = 65536;
inline constexpr int max_samples = 1 << 24;
inline constexpr int max_bounces = 100000;
inline constexpr int max_iterations = 200;
/// In one object. Embree numbers primitives with 32 bits.
inline constexpr double max_stored_primitives = 1e9;
inline constexpr double max_export_bytes = 8e9;

/// A deterministic attractor with more points than this is descended rather than stored. It is a constant, so
/// that machines with different memory make the same picture.
inline constexpr double most_points_stored_by_default = 1 << 25;

/// What Linux reports of the control groups that this process is in. A limit that is not set is infinite.
struct GroupLimits {
    double processors;
    double memory_bytes;
};

/// `membership` is the text of /proc/self/cgroup, and `root` is where the groups are mounted.
GroupLimits group_limits(const std::string& membership, const std::filesystem::path& root);

/// The processors that the affinity mask and the control group's quota allow.
int default_threads();

/// The least of the machine's memory, the control group's limit and the process's own limits.
double memory_budget();

/// Throws an InputError that gives the estimate and the remedy, if `bytes` are more than the budget.
void check_memory(double bytes, const Location& where, const std::string& what, const std::string& remedy);

double peak_memory_bytes();

}  // namespace filigree
