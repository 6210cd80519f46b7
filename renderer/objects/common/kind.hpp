// The interface of an object type. Each type is a struct of its keys, in its own file in kinds/, and must have
//
//   static constexpr const char* name        the value of `type` that selects it
//   static constexpr std::array colorings    the `color_by` values that it takes, besides position and height
//   std::vector<Key> keys()
//   void check(ObjectChecks&)                refuses contradictions, and warns of keys that have no effect
//   Model load(const LoadOptions&) const
//
// It may have
//
//   static constexpr const char* material    its default material, in place of clay
//   static constexpr std::array companions   keys that each name the material of a further geometry, such as a
//                                            backing, which `load` makes when LoadOptions::companion names it
//   static constexpr Reveals reveals         if it is declared, the object takes the key `reveal`
//   static constexpr bool may_be_density     if it is declared, `check` may set the object's `is_density`
//   std::optional<MapsModel> maps(const LoadOptions&) const           what `export` writes to .json and .bpt
//   std::optional<PolygonMesh> drawn_cage(const LoadOptions&) const   what `export` writes to .obj
//   static std::optional<Upright> recognise(file, entry)          the up axis, if a bare file is of this type
//   static Value::Table bare_keys(const BareFile&)                the keys that suit a file which it recognised
#pragma once

#include <optional>

#include "primitives/base/cancel.hpp"
#include "primitives/io/models/maps_file.hpp"
#include "renderer/objects/common/coloring.hpp"
#include "renderer/objects/common/model.hpp"
#include "renderer/objects/common/placement.hpp"
#include "renderer/objects/common/revealing.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/platform/lru_cache.hpp"

namespace filigree {

/// The keys that every object has.
struct ObjectBasics : Placement, Coloring, Revealing {
    std::string material;
    Origin origin;
    /// If `file` is a pattern: the files that it matches, and the number of the one that is drawn.
    std::shared_ptr<const FileSeries> files;
    std::int64_t step = 0;
    /// The chance that a ray stops where it enters the object.
    double opacity = 1;
    /// The width in millimetres of the figure or panel that shows the object, or 0 if it has none.
    double printed_width = 0;
    /// Set only for a companion, such as the backing of curves: the index of the object that it belongs to.
    std::optional<std::size_t> owner;
    std::string companion;  ///< With an `owner`: the key that asks for it.
};

struct ObjectChecks : Checker {
    ObjectBasics& object;
    std::int64_t image_seed;
    double image_pixels;
};

/// What an object is being loaded for.
enum class Purpose {
    picture,
    /// Only the geometry's extent is needed, for framing.
    outline,
    /// For an export, so every primitive must be stored.
    file,
};

struct LoadOptions {
    const Origin& origin;
    Warn warn;
    LruCache& cache;
    Warn note = [](const std::string&) {};  ///< Reports the progress of slow work.
    Cancel cancel = {};
    Purpose purpose = Purpose::picture;
    ColorBy labels = ColorBy::none;
    FieldScale field_scale = {};
    std::optional<ColumnKey> reveal_by = {};
    Affine transform = Affine::Identity();  ///< To be baked into the geometry.
    double radius_scale = 1;                ///< The factor by which `transform` scales a radius.
    /// The key of the companion, such as the backing, that is to be loaded instead of the object itself; or
    /// empty.
    std::string companion = {};
    double printed_width = 0;    ///< As in ObjectBasics.
    int grid = usual_mesh_grid;  ///< For an export: the cells along the longest side of an escape-time solid.

    std::optional<double> scaled(const std::optional<double>& radius) const {
        return radius ? std::optional(*radius * radius_scale) : std::nullopt;
    }
    WorkMeter meter(std::string what) const { return WorkMeter(std::move(what), note, cancel); }
    /// Whether a density is counted. For an export, its points are stored.
    bool counts_density() const { return field_scale.is_density && purpose != Purpose::file; }
    /// A Warn that puts the file's name before each message.
    Warn warn_of(const InputFile& file) const {
        return
            [to = warn, name = file.path.string()](const std::string& message) { to(name + ": " + message); };
    }
    /// If `idle`, and the user gave `key`, warns that the key has no effect. This is for cases that show only
    /// once the model is loaded.
    void warn_if(bool idle, const std::string& key, const std::string& reason) const {
        if (idle && origin.is_user_set(key)) warn(origin.idle(key, reason));
    }
};

/// The axis of a bare model that points up.
struct Upright {
    char axis;
    /// Whether the model is rotated upright only in pictures that Filigree frames automatically. Otherwise, as
    /// in exports, it then keeps its own coordinates.
    bool display_only;

    Upright(char up, bool only_shown = false) : axis(up), display_only(only_shown) {}
};

/// Tells whether the user has set the named key of a bare model's object.
using SetsKey = std::function<bool(const std::string&)>;

/// A model file that is given in place of a scene. Its object gets the keys `file` and `entry` from here,
/// unless the type's `bare_keys` sets them.
struct BareFile {
    FileReference file;
    std::string entry;
    SetsKey sets;
};

}  // namespace filigree
