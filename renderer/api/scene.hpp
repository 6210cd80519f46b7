// A scene that a program can load, change and ask about. Its text is parsed once, and its files are read once.
#pragma once

#include "renderer/animation/keyframes.hpp"
#include "renderer/api/request.hpp"
#include "renderer/schema/bare_model.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

/// Copies of a Scene share their loaded files. Bad input throws an InputError, and leaves the scene unchanged.
class Scene {
public:
    using ChangesAt = std::function<std::vector<Change>(double)>;

    /// Makes an empty scene.
    Scene();
    /// Loads a scene file, a bundled scene or a bare model.
    explicit Scene(const SceneRequest& request);
    /// Relative paths in the text start from `folder`.
    Scene(TextFile text, const std::filesystem::path& folder);

    /// Sets any key that --set accepts. It wins over earlier keys that it conflicts with. An empty Value unsets
    /// the key.
    void set(const std::string& key, Value value);
    /// Returns the new object's number.
    int add(const std::string& type, Value::Table keys = {});
    /// The key's value at the scene's moment, or its default. The Value is empty if the key is automatic or
    /// off.
    Value get(const std::string& key) const;
    /// A copy with the changes, which are checked only when it is described, and so may come in any order.
    Scene with(const std::vector<Change>& changes) const;

    /// A copy at a moment of the animation, from 0 to 1. The copy has its keyframes parsed, so calling `at` on
    /// it is quick. A key that was changed after the keyframes were given is no longer animated.
    Scene at(double moment) const;
    /// Calls `at` with the scene's current moment, to get a copy with its keyframes parsed.
    Scene timed() const;
    /// Whether it has keyframes, or a series of files that plays because no `step` is given.
    bool has_keyframes() const;
    /// If it has no keyframes of its own: the number of files in its longest series that plays. Otherwise 0.
    std::int64_t files_to_play() const;
    /// A copy in which the series play whatever their `step`, if nothing else would move.
    Scene playing() const;

    bool is_bare() const { return bare_.has_value(); }
    /// A copy for `info` and exports, in which a bare data file keeps its coordinates and is not rotated
    /// upright, and a portrait is not stretched.
    Scene unturned() const;

    /// Reads and validates the whole scene at its moment, which is 0 unless one was chosen.
    Description describe() const;
    /// Describes one moment of a sweep. `changes_at` gives the sweep's changes at any moment, and they are
    /// applied on top of the keyframes.
    Description describe(double moment, const ChangesAt& changes_at) const;

private:
    void apply(Change change);
    /// Calls `use` with the tree of all values: for a bare model, its scene as the changes so far make it.
    template <class Use>
    auto with_root(const Use& use) const {
        return bare_ ? use(bare_->scene(changes_)) : use(root_);
    }
    std::vector<Keyframe> keyframes() const;
    std::vector<SeriesKey> series_keys() const;
    /// Those that have several files, and no step.
    std::vector<SeriesKey> played_series() const;
    void load_input(const SceneRequest& request);
    /// Reads the scene with the keyframes' changes `keyed` applied, without checking that its keys are
    /// consistent.
    Description read(const std::vector<Change>& keyed) const;
    /// Calls `read` for the scene's moment. Its keyframes, if it has any, must have been parsed by `at`.
    Description read_at_moment() const;
    Description checked(Description scene) const;
    /// As `describe`, but with the camera exactly where its keys put it. Keyframes must have been read.
    Description describe_as_keyed() const;

    std::filesystem::path path_;
    std::vector<std::filesystem::path> included_;
    std::shared_ptr<FileCache> files_;
    Value root_;
    bool keeps_proportions_ = false;  // As in Description.
    std::optional<BareModel> bare_;
    /// The changes to a bare model. Those to any other scene go straight into `root_`.
    std::vector<Change> changes_;
    /// The rank of the latest change; a higher rank wins a conflict.
    int rank_ = Source::by_flag;
    /// The changes that were made after the keyframes were given, which override them.
    std::vector<Change> later_;
    std::optional<double> moment_;
    bool is_swept_ = false;  // Whether the moment is that of a sweep, and so needs no keyframes.
    /// Null unless the keyframes have been parsed since the latest change.
    std::shared_ptr<const Timeline> timeline_;
};

}  // namespace filigree
