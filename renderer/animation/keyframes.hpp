// Reads a scene's [[keyframe]] tables.
#pragma once

#include "renderer/keys/key_path.hpp"
#include "renderer/keys/setting.hpp"

namespace filigree {

enum class Ease { smooth, linear };

struct Keyframe {
    double at = 0;
    Ease ease = Ease::smooth;     ///< On the way here.
    std::vector<Change> changes;  ///< As they were typed. Whether they suit their keys is not yet known.
};

/// In the order of their moments. `root` holds all of the scene's values.
std::vector<Keyframe> read_keyframes(const Value& root, FileCache& files);

/// The inverse, for one.
Value::Table keyframe_table(const Keyframe& keyframe);

}  // namespace filigree
