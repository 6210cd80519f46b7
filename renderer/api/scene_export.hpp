// A scene's objects as stored geometry in world space, for exports and for programs.
#pragma once

#include "primitives/io/write/export_part.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

/// Throws an InputError if an exported file of `bytes` would exceed the size limit.
void check_export_size(double bytes, const Location& where, const std::string& what, const std::string& remedy);

class SceneExporter {
public:
    /// One object, which is loaded but not generated.
    struct Item {
        const Object* object;
        Model model;
    };
    /// One object converted to a `Form` for export. In the results of `parts` and `meshes`, its cuts have been
    /// applied.
    template <class Form>
    struct Exported {
        const Object* object;
        Primitive primitive;  ///< The kind of primitive that it had before conversion.
        GeometryTraits traits;
        Paint paint;
        Form form;
    };

    SceneExporter(const Description& described, Session& reported) : scene(described), session(reported) {}

    LoadOptions loading(const Object& object);
    Item load(const Object& object);
    /// Loads every object except floors and those of which nothing is revealed. Throws an InputError if none is
    /// left.
    std::vector<Item> load_all();
    /// Converts each item to points, lines or triangles, whichever it is made of. Both this and `meshes` first
    /// check that the result fits in a file and in memory.
    std::vector<Exported<ExportPart>> parts(std::vector<Item> items) const;
    /// Converts every item to triangles. Tubes and balls get `sides` sides around their circumference.
    std::vector<Exported<ExportedMesh>> meshes(std::vector<Item> items, int sides) const;

    const Description& scene;
    Session& session;
    int grid = usual_mesh_grid;  ///< As in LoadOptions.

private:
    /// The ShownField of every object in the scene, by index. Objects that are not among `items` are loaded
    /// too, if they may share a colour scale with one that is.
    std::vector<ShownField> fields_for(const std::vector<Item>& items) const;
    /// Generates and paints the items. Their cuts are not yet made.
    std::vector<Exported<Geometry>> generate(std::vector<Item>& items) const;
    std::vector<Plane> planes_of(const Object& object) const;

    LruCache cache_;
};

}  // namespace filigree
