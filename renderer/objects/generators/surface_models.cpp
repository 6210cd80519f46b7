#include "renderer/objects/generators/surface_models.hpp"

#include "primitives/io/models/obj_file.hpp"
#include "primitives/io/models/patch_file.hpp"
#include "primitives/io/read/mtl_file.hpp"
#include "primitives/surface/catmull_clark.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

void check_has_extent(const InputFile& file, const Box& bounds) {
    if (bounds.diagonal().norm() > 1e-13 * bounds.center().norm()) return;
    throw InputError({file.path.string()}, "the model has no size: all its points are at one place");
}

}  // namespace

std::vector<Patch> load_patches(const InputFile& file, const LoadOptions& loading) {
    if (file.extension() == ".obj")
        throw InputError(loading.origin.of("file"),
                         "an OBJ cage needs an object of type \"subdivision\" or \"mesh\"");
    std::vector<Patch> patches = file.extension() == ".json"
                                     ? read_maps_as<std::vector<Patch>>(file, loading, "ifs")
                                     : read_patches(file.text(), loading.warn_of(file));
    for (Patch& patch : patches) patch.transform(loading.transform);
    check_has_extent(file, control_bounds(patches));
    return patches;
}

PolygonMesh load_polygons(const InputFile& file, const LoadOptions& loading) {
    PolygonMesh mesh = read_obj(file.text(), loading.warn_of(file));
    for (Vec3& vertex : mesh.vertices) vertex = loading.transform * vertex;
    check_has_extent(file, mesh.bounds());
    return mesh;
}

bool has_several_colors(const InputFile& obj) {
    return obj.materials && read_material_colors(obj.materials->text(), [](const std::string&) {}).size() > 1;
}

std::vector<Patch> subdivide(const PolygonMesh& cage, int refine, const InputFile& file,
                             const LoadOptions& loading) {
    constexpr double refinement_overhead = 1.4;
    const double count = plan_refinement(cage, refine).patches;
    check_memory(count * bytes_per_patch * refinement_overhead, loading.origin.of("refine"),
                 fmt::format("{} patches", count_text(count)), "lower 'refine', or use a coarser cage");
    return catmull_clark_patches(cage, refine, loading.warn_of(file));
}

PolygonMesh control_mesh(const std::vector<Patch>& patches) {
    PolygonMesh mesh;
    std::map<std::array<double, 3>, int> numbers;
    const auto vertex = [&](const Vec3& p) {
        const auto [entry, added] =
            numbers.try_emplace({p.x(), p.y(), p.z()}, static_cast<int>(mesh.vertices.size()));
        if (added) mesh.vertices.push_back(p);
        return entry->second;
    };
    for (const Patch& patch : patches) {
        const BezierNet& net = patch.net;
        for (int i = 0; i < net.degree_u; ++i) {
            for (int j = 0; j < net.degree_v; ++j) {
                mesh.add_face(std::array{vertex(net.at(i, j)), vertex(net.at(i + 1, j)),
                                         vertex(net.at(i + 1, j + 1)), vertex(net.at(i, j + 1))});
            }
        }
    }
    return mesh;
}

}  // namespace filigree
