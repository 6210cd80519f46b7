// Reads a scene's [[keyframe]] tables.
#pragma once

#include "renderer/keys/key_path.hpp"
#include "renderer/keys/setting.hpp"

namespace filigree {

enum class Ease { smooth, linear };

struct Keyframe {
    double at = 0;
    /// The easing of the motion that leads up to this keyframe.
    Ease ease = Ease::smooth;
    /// The changes as they were typed. Their values have not yet been checked against their keys.
    std::vector<Change> changes;
};

/// Returns the keyframes, sorted by `at`. `root` holds all of the scene's values.
std::vector<Keyframe> read_keyframes(const Value& root, FileCache& files);

/// The `step` key of an object whose `file` is a pattern.
struct SeriesKey {
    std::string step_key;  ///< Such as "object.0.step".
    std::int64_t files;
    bool has_step;  ///< Whether the object's own table gives the step.
};

/// Finds them without reading any file. Faults are left for the scene's reader to report.
std::vector<SeriesKey> find_series_keys(const Value& root, FileCache& files);

/// Converts one keyframe back to a [[keyframe]] table.
Value::Table keyframe_table(const Keyframe& keyframe);

}  // namespace filigree
