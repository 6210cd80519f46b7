// A scene's objects as stored geometry in world space, for exports and for programs.
#pragma once

#include "primitives/io/write/export_part.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

/// Refuses a file of that size, if it is past the limit.
void check_export_size(double bytes, const Location& where, const std::string& what, const std::string& remedy);

class SceneExporter {
public:
    /// One object, which is loaded but not generated.
    struct Item {
        const Object* object;
        Model model;
    };
    /// One object in the form that a file takes, with its cuts made.
    template <class Form>
    struct Exported {
        const Object* object;
        Primitive primitive;  ///< What it was made of.
        GeometryTraits traits;
        Paint paint;
        Form form;
    };

    SceneExporter(const Description& described, Session& reported) : scene(described), session(reported) {}

    Loading loading(const Object& object);
    Item load(const Object& object);
    /// All but the floors.
    std::vector<Item> load_all();
    /// As points, lines or triangles, whichever each is. This and the next first check that the result fits in
    /// a file and in memory.
    std::vector<Exported<ExportPart>> parts(std::vector<Item> items) const;
    /// All as triangles. Tubes and balls get so many sides.
    std::vector<Exported<ExportedMesh>> meshes(std::vector<Item> items, int sides) const;

    const Description& scene;
    Session& session;

private:
    /// By object. Those that are not among the items are loaded, if they may share a scale with one that is.
    std::vector<ShownField> fields_for(const std::vector<Item>& items) const;
    /// Generates and paints the items. Their cuts are not yet made.
    std::vector<Exported<Geometry>> generate(std::vector<Item>& items) const;
    std::vector<Plane> planes_of(const Object& object) const;

    LruCache cache_;
};

}  // namespace filigree
