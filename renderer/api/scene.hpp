// A scene that a program can load, change and ask about. Its text is parsed once, and its files are read once.
#pragma once

#include "renderer/animation/keyframes.hpp"
#include "renderer/api/request.hpp"
#include "renderer/schema/bare_model.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

/// Copies share their files. Faults are InputErrors, after which the scene is as it was.
class Scene {
public:
    using ChangesAt = std::function<std::vector<Change>(double)>;

    /// An empty one.
    Scene();
    /// A scene file, a bundled scene or a bare model.
    explicit Scene(const SceneRequest& request);
    /// Relative paths in the text start from `folder`.
    Scene(TextFile text, const std::filesystem::path& folder);

    /// Takes any key that --set does. It wins over earlier keys that it conflicts with. Nothing unsets the key.
    void set(const std::string& key, Value value);
    /// Returns the new object's number.
    int add(const std::string& type, Value::Table keys = {});
    /// The key's value at its moment, or its default; nothing, if that is automatic or off.
    Value get(const std::string& key) const;
    /// A copy with the changes, which are checked only when it is described, and so may come in any order.
    Scene with(const std::vector<Change>& changes) const;

    /// A copy at a moment of the animation, from 0 to 1. It has its keyframes read, so that further moments
    /// come quickly from it. A key that was changed after the keyframes were given is no longer keyed.
    Scene at(double moment) const;
    /// The same, at the moment that it has.
    Scene timed() const { return at(moment_.value_or(0)); }
    bool has_keyframes() const;

    bool is_bare() const { return bare_.has_value(); }
    /// A copy for facts and exports, in which a bare file of data keeps its coordinates.
    Scene unturned() const;

    /// Checks the whole, at its moment, which is 0 unless one was chosen.
    Description describe() const;
    /// The same for one moment of a sweep, whose `changes_at` any moment come on top of the keyframes.
    Description describe(double moment, const ChangesAt& changes_at) const;

private:
    void apply(Change change);
    /// Calls `use` with the tree of all values: for a bare model, its scene as the changes so far make it.
    template <class Use>
    auto with_root(const Use& use) const {
        return bare_ ? use(bare_->scene(changes_)) : use(root_);
    }
    std::vector<Keyframe> keyframes() const;
    /// Reads the keys with the changes that keyframes make, without checking that they go together.
    Description read(const std::vector<Change>& keyed) const;
    /// The same at the scene's moment. Its keyframes, if it has any, must have been read by `at`.
    Description read_at_moment() const;
    Description checked(Description scene) const;
    /// As `describe`, but with the camera exactly where its keys put it. Keyframes must have been read.
    Description describe_as_keyed() const;

    std::filesystem::path path_;
    std::shared_ptr<FileCache> files_;
    Value root_;
    std::optional<BareModel> bare_;
    std::vector<Change> changes_;  // Of a bare model.
    int rank_ = Source::by_flag;   // Of the latest change.
    std::vector<Change> later_;    // Those that came after the keyframes.
    std::optional<double> moment_;
    std::shared_ptr<const Timeline> timeline_;  // If it has been read since the latest change.
};

}  // namespace filigree
