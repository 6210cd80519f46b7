#include "renderer/api/geometry_arrays.hpp"

#include "renderer/api/scene_export.hpp"
#include "renderer/build/scene_builder.hpp"

namespace filigree {

GeometryArrays geometry_arrays(const Scene& source, std::size_t object, Session& session) {
    const Description scene = SceneBuilder(session).arrange(source.unturned().describe());
    for (const std::string& warning : scene.warnings) session.warn(warning);
    if (object >= scene.own_objects())
        throw InputError(fmt::format("there is no object {}: the scene has {}, counted from 0", object,
                                     scene.own_objects()));
    if (scene.objects[object].is_backdrop())
        throw InputError(scene.objects[object].origin.of(),
                         fmt::format("object {} is a floor, which is not exported", object));
    SceneExporter exporter(scene, session);
    std::vector<SceneExporter::Item> items;
    items.push_back(exporter.load(scene.objects[object]));
    const ExportPart part = std::move(exporter.parts(std::move(items))[0].form);
    GeometryArrays arrays;
    part.each_vertex(true, [&](const Vec3& position, double radius, const Srgb8& color) {
        arrays.points.insert(arrays.points.end(), position.begin(), position.end());
        arrays.radii.push_back(radius);
        arrays.colors.insert(arrays.colors.end(), color.begin(), color.end());
    });
    for (const auto& edge : part.edges) arrays.edges.insert(arrays.edges.end(), edge.begin(), edge.end());
    for (const auto& face : part.faces) arrays.faces.insert(arrays.faces.end(), face.begin(), face.end());
    return arrays;
}

}  // namespace filigree
