// An object of any type, and all that the rest of Filigree may ask of one.
#pragma once

#include "renderer/objects/kinds.hpp"

namespace filigree {

struct Object : ObjectBasics {
    ObjectKind kind;

    const std::string& type() const;
    /// Whether the object is scenery for the others, as a floor is. A backdrop is not exported.
    bool is_backdrop() const;
    bool is_see_through() const;
    /// Whether it is a flow or a map.
    bool is_orbit() const;
    /// These two are as in OrbitKeys, and are false for other types.
    bool may_stretch() const;
    bool has_mixed_units() const;
    /// A key's value, or nothing if it is unset or this type lacks it.
    Value get(std::string_view name) const;
    /// Sets one key. It checks the value, but not whether it is consistent with the other keys.
    void set(const std::string& name, const Value& value);
};

const std::vector<std::string>& object_type_names();

/// The object's keys, starting with `type`. The rest depend on the type that the object already has.
std::vector<Key> keys_of(Object& object);

/// If the object's `file` is a pattern, opens the file that its `step` picks. The object was read from `table`.
void open_step(Object& object, const Setting& table);

/// Settles or refuses contradictions, warns of keys that have no effect, and fills in what depends on other
/// keys.
void check_object(Object& object, std::int64_t image_seed, double image_pixels, Notes& notes);

/// If the object is points or lines coloured by height, makes each row carry its own height as its label, which
/// a legend needs.
void label_rows_by_height(Object& object);

/// Whether the object's type draws a user's data: points, lines, arrows or a mesh.
bool is_data(const Object& object);

/// The name of the material that the object gets if it names none.
std::string default_material(const Object& object);

/// The companions that `object` asks for, such as the backing of curves. `number` is the index of `object`.
std::vector<Object> companions_of(const Object& object, std::size_t number);

/// A text for cache keys, equal for two objects exactly when they have the same geometry in their own
/// coordinates. Labels are not compared.
std::string geometry_record(const Object& object);

/// The options for loading the object: in its own coordinates, or in world space if `in_world`.
LoadOptions loading_of(const Object& object, bool in_world, LruCache& cache, Warn warn);

/// Loads the object. An InputError with no location is given the object's, whether it comes from here, from the
/// model's `generate`, or from the next two functions.
Model load_object(const Object& object, const LoadOptions& loading);
std::optional<MapsModel> maps_of(const Object& object, const LoadOptions& loading);
/// The polygons of an object that is drawn as its cage.
std::optional<PolygonMesh> drawn_cage_of(const Object& object, const LoadOptions& loading);

/// The object type, up axis and default keys that are guessed for a bare model file.
struct ObjectGuess {
    std::string type;
    Upright up;
    std::function<Value::Table(const SetsKey&)> keys;
};

ObjectGuess guess_object(const FileReference& file, const std::string& entry);

}  // namespace filigree
