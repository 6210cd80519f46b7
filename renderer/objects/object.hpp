// An object of any type, and all that the rest of Filigree may ask of one.
#pragma once

#include "renderer/objects/kinds.hpp"

namespace filigree {

struct Object : ObjectBasics {
    ObjectKind kind;

    const std::string& type() const;
    /// Whether it is only there for the others to stand before, and is not exported.
    bool is_backdrop() const;
    /// A key's value, or nothing if it is unset or this type lacks it.
    Value get(std::string_view name) const;
    /// Checks the value, but not whether it goes with the other keys.
    void set(const std::string& name, const Value& value);
};

const std::vector<std::string>& object_type_names();

/// They depend on the `type` that is already set, and begin with it.
std::vector<Key> keys_of(Object& object);

/// Settles or refuses contradictions, warns of keys that have no effect, and fills in what depends on other
/// keys.
void check_object(Object& object, std::int64_t image_seed, Notes& notes);

/// Makes points and lines that are coloured by height take the colour of each row's own height, as a legend
/// needs.
void label_rows_by_height(Object& object);

/// Whether it draws a user's data.
bool is_data(const Object& object);

/// That of an object which names none.
std::string default_material(const Object& object);

/// The key that gives this type of object a companion; or nothing.
std::string companion_key(const Object& object);

/// A second object that this one, which has that number, brings with it.
std::optional<Object> companion_of(const Object& object, std::size_t number);

/// Equal for two objects exactly when they have the same geometry in their own coordinates, labels apart.
std::string geometry_record(const Object& object);

/// The geometry is to be in the object's own coordinates, or with `in_world`, where the object stands.
Loading loading_of(const Object& object, bool in_world, LruCache& cache, Warn warn);

/// An InputError from these, or from the model's `generate`, that does not say where it arose is placed at the
/// object.
Model load_object(const Object& object, const Loading& loading);
std::optional<MapsModel> maps_of(const Object& object, const Loading& loading);
/// The polygons of an object that is drawn as its cage.
std::optional<PolygonMesh> drawn_cage_of(const Object& object, const Loading& loading);

/// What a bare file is taken for.
struct ObjectGuess {
    std::string type;
    Upright up;
    std::function<Value::Table(const SetsKey&)> keys;
};

ObjectGuess guess_object(const FileReference& file, const std::string& entry);

}  // namespace filigree
