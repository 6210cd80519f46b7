// Makes a scene of a model file that is given on its own.
#pragma once

#include "renderer/keys/key_path.hpp"
#include "renderer/objects/object.hpp"

namespace filigree {

/// Anything but a scene file, which is known by its extension or by an [[object]] in it.
bool is_model_file(const InputFile& input);

class BareModel {
public:
    /// `entry` is that of an .ifs file, and `up` the axis that points up; either may be left to Filigree.
    BareModel(FileReference file, std::string entry, std::optional<char> up);

    /// The model as object 0, stood upright over the studio's floor. The keys that suit it depend on the
    /// changes, which it then makes.
    Value scene(const std::vector<Change>& changes) const;

    /// Drops a turn that is only for show.
    void keep_axes() { shown_ = false; }

private:
    FileReference file_;
    std::string entry_;
    std::optional<char> up_;
    bool shown_ = true;
    std::shared_ptr<LruCache> guesses_ = std::make_shared<LruCache>();
};

}  // namespace filigree
