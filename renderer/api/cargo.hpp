// A scene's objects as stored geometry in world space, for exports and for programs.
#pragma once

#include "primitives/formats/export_part.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/scene/description.hpp"

namespace filigree {

/// Refuses a file of that size, if it is past the limit.
void check_export_size(double bytes, const Location& where, const std::string& what, const std::string& remedy);

class Cargo {
public:
    struct Item {
        const Object* object;
        Model model;
        Body body = {};                   ///< Once it is generated.
        std::optional<Paint> paint = {};  ///< The same.
        // Of what its triangles were made from:
        bool smooth = false;
        double thinnest = infinity;  ///< The least width of its strands.
    };

    Cargo(const Description& described, Session& reported) : scene(described), session(reported) {}

    Loading loading(const Object& object);
    Item load(const Object& object);
    /// All but the floors.
    std::vector<Item> load_all();
    /// As points, yarn and triangles, with the cuts made. It first checks that they fit in a file and in
    /// memory.
    void generate(std::vector<Item>& items) const;
    /// The same, but all as triangles: tubes and beads with so many sides.
    void generate_meshes(std::vector<Item>& items, int sides) const;
    /// It refers to the item.
    static ExportPart part_of(const Item& item);

    const Description& scene;
    Session& session;

private:
    /// By object. Those that are not among the items are loaded, if they may share a scale with one that is.
    std::vector<ShownField> fields_for(const std::vector<Item>& items) const;
    void generate_whole(std::vector<Item>& items) const;
    std::vector<Plane> planes_of(const Item& item) const;
    void turn_to_triangles(Item& item, int sides) const;

    Memo memo_;
};

/// Of a triangle's corner.
std::uint32_t corner_label(const TriangleSet& set, std::size_t triangle, std::size_t vertex);

}  // namespace filigree
