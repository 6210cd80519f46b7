// Makes a scene of a model file, or of a system from the catalogue, that is given on its own.
#pragma once

#include "renderer/keys/key_path.hpp"
#include "renderer/schema/system_scene.hpp"

namespace filigree {

/// Whether the file is a model rather than a scene. A scene is known by its extension, or by an [[object]]
/// header in it.
bool is_model_file(const InputFile& input);

class BareModel {
public:
    /// `entry` names an entry of an .ifs, .l or .npz file, and `up` is the axis that points up. If either is
    /// empty, Filigree chooses it. If `pattern` is given, the model is that series, and `file` is its first.
    BareModel(FileReference file, std::string entry, std::optional<char> up, std::string pattern = "");
    explicit BareModel(const NamedSystem& system) : system_(&system) {}

    /// The values of a scene that has the model as object 0, upright over the studio's floor, with `changes`
    /// applied. The object's default keys depend on which keys the changes set.
    Value scene(const std::vector<Change>& changes) const;

    /// Keeps the model's own coordinates, if it would be rotated upright only for display
    /// (Upright::display_only).
    void keep_axes() { shown_ = false; }

private:
    Value::Table file_scene(const std::vector<Change>& changes, const SetsKey& sets) const;

    const NamedSystem* system_ = nullptr;
    FileReference file_;
    std::string entry_, pattern_;
    std::optional<char> up_;
    bool shown_ = true;
    std::shared_ptr<LruCache> guesses_ = std::make_shared<LruCache>();
};

}  // namespace filigree
