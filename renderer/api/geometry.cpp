#include "renderer/api/geometry.hpp"

#include "renderer/api/cargo.hpp"

namespace filigree {

GeometryArrays geometry_arrays(const Scene& source, std::size_t object, Session& session) {
    const Description scene = source.unturned().describe();
    for (const std::string& warning : scene.warnings) session.warn(warning);
    if (object >= scene.own_objects())
        throw InputError(fmt::format("there is no object {}: the scene has {}, counted from 0", object,
                                     scene.own_objects()));
    if (scene.objects[object].is_backdrop())
        throw InputError(scene.objects[object].origin.of(),
                         fmt::format("object {} is a floor, which is not exported", object));
    Cargo cargo(scene, session);
    std::vector<Cargo::Item> items;
    items.push_back(cargo.load(scene.objects[object]));
    cargo.generate(items);
    const ExportPart part = Cargo::part_of(items[0]);
    GeometryArrays arrays;
    part.each_vertex(true, [&](const Vec3& position, double radius, const Srgb8& color) {
        arrays.points.insert(arrays.points.end(), position.begin(), position.end());
        arrays.radii.push_back(radius);
        arrays.colors.insert(arrays.colors.end(), color.begin(), color.end());
    });
    part.each_edge([&](std::uint32_t a, std::uint32_t b) { arrays.edges.insert(arrays.edges.end(), {a, b}); });
    part.each_face(
        [&](const auto& face) { arrays.faces.insert(arrays.faces.end(), face.begin(), face.end()); });
    return arrays;
}

}  // namespace filigree
