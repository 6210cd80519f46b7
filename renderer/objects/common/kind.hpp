// What a type of object offers. Each is a struct of its own keys, in a file of its own in kinds/, and has
//
//   static constexpr const char* name    its `type`
//   static constexpr std::array colorings    what it takes for `color_by`, beside position and height
//   std::vector<Key> keys()
//   void check(ObjectChecks&)            refuses contradictions, and warns of keys that have no effect
//   Model load(const Loading&) const
//
// It may have
//
//   static constexpr const char* material    in place of clay
//   static constexpr const char* companion   a key that names the material of a second body, which load makes
//   static constexpr bool is_yarn            which gives it the key `reveal`
//   std::optional<MapsModel> maps(const Loading&) const           what `export` writes to .json and .bpt
//   std::optional<PolygonMesh> drawn_cage(const Loading&) const   what `export` writes to .obj
//   static std::optional<Upright> recognise(file, entry)          if a bare file is its own, which way is up
//   static Value::Table bare_keys(const Bare&)                    and then, the keys that suit the file
#pragma once

#include <optional>

#include "primitives/base/cancel.hpp"
#include "primitives/io/models/maps_file.hpp"
#include "renderer/objects/common/coloring.hpp"
#include "renderer/objects/common/model.hpp"
#include "renderer/objects/common/placement.hpp"
#include "renderer/platform/lru_cache.hpp"

namespace filigree {

/// The keys that every object has.
struct ObjectBasics : Placement, Coloring {
    std::string material;
    Origin origin;
    /// The share of each strand that is drawn. Framing and colours go by the whole.
    double reveal = 1;
    /// Of an object that another brings with it, such as a backing: the number of that one.
    std::optional<std::size_t> owner;
};

struct ObjectChecks : Checker {
    ObjectBasics& object;
    std::int64_t image_seed;
};

enum class Purpose {
    picture,
    outline,  ///< Only where the geometry lies matters.
    file,     ///< It must all be stored.
};

struct Loading {
    const Origin& origin;
    Warn warn;
    LruCache& cache;
    Warn note = [](const std::string&) {};  ///< For news of slow work.
    Cancel cancel = {};
    Purpose purpose = Purpose::picture;
    ColorBy labels = ColorBy::none;
    FieldScale field_scale = {};
    Affine transform = Affine::Identity();  ///< To be built into the geometry.
    double radius_scale = 1;                ///< What that does to a radius.
    bool companion = false;                 ///< Whether the object's companion is wanted, rather than itself.

    std::optional<double> scaled(const std::optional<double>& radius) const {
        return radius ? std::optional(*radius * radius_scale) : std::nullopt;
    }
    /// Warns with the file's name first.
    Warn warn_of(const InputFile& file) const {
        return
            [to = warn, name = file.path.string()](const std::string& message) { to(name + ": " + message); };
    }
    /// For keys that prove idle only once the model is known.
    void warn_if(bool idle, const std::string& key, const std::string& reason) const {
        if (idle && origin.is_meant(key)) warn(origin.idle(key, reason));
    }
};

/// The axis of a bare model that points up.
struct Upright {
    char axis;
    /// Whether the turn is only for pictures that Filigree frames, and the model otherwise keeps its
    /// coordinates.
    bool for_show;

    Upright(char up, bool only_shown = false) : axis(up), for_show(only_shown) {}
};

/// Whether the user sets a key of a bare model's object.
using SetsKey = std::function<bool(const std::string&)>;

/// A model's file that is given on its own. Its object gets `file` and `entry`, unless bare_keys has them.
struct BareFile {
    FileReference file;
    std::string entry;
    SetsKey sets;
};

}  // namespace filigree
