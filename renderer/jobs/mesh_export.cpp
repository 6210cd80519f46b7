#include "renderer/jobs/mesh_export.hpp"

#include "primitives/base/numbering.hpp"
#include "primitives/io/write/mesh_writers.hpp"
#include "primitives/io/write/stl_writer.hpp"

namespace filigree {

namespace {

using MeshItem = SceneExporter::Exported<ExportedMesh>;

/// Merges vertices that share a position, and drops triangles that collapse. Vertices are split where normals
/// or colours differ, and a 3D printer would find such a mesh not watertight.
void weld_vertices(TriangleSet& set) {
    KeyNumbering places;
    std::vector<std::uint32_t> numbers;
    TriangleSet welded{set.space, {}, {}, {}, {}};
    for (std::size_t i = 0; i < set.vertices.size(); ++i) {
        numbers.push_back(places.number(position_key(set.vertices[i].centre())));
        if (numbers.back() < welded.vertices.size()) continue;
        welded.vertices.push_back(set.vertices[i]);
        if (!set.vertex_labels.empty()) welded.vertex_labels.push_back(set.vertex_labels[i]);
    }
    for (std::size_t t = 0; t < set.triangles.size(); ++t) {
        const std::uint32_t a = numbers[set.triangles[t][0]], b = numbers[set.triangles[t][1]],
                            c = numbers[set.triangles[t][2]];
        if (a == b || b == c || c == a) continue;
        welded.triangles.push_back({a, b, c});
        if (!set.labels.empty()) welded.labels.push_back(set.labels[t]);
    }
    set = std::move(welded);
}

std::vector<MeshItem> meshed_items(SceneExporter& exporter, const ExportJob& job, bool welded) {
    std::vector<MeshItem> items = exporter.meshes(exporter.load_all(), job.sides);
    std::erase_if(items, [](const MeshItem& item) { return item.form.triangles.triangles.empty(); });
    if (items.empty())
        throw InputError(exporter.scene.objects.front().origin.of(),
                         "nothing is left to export: it is all cut away");
    for (MeshItem& item : items) {
        if (welded && item.primitive == Primitive::triangles) weld_vertices(item.form.triangles);
    }
    return items;
}

/// Returns the width of the thinnest strand, in world units.
double thinnest_strand(const std::vector<MeshItem>& items) {
    double thinnest = infinity;
    for (const MeshItem& item : items) thinnest = std::min(thinnest, item.form.thinnest);
    return thinnest;
}

void warn_of_thin_strands(double thinnest, const ExportJob& job, double float_spacing, const Warn& warn) {
    // The width of two lines from a common 0.4 mm nozzle, and about the thinnest wire that printing services
    // accept.
    constexpr double thinnest_printed_mm = 0.8;
    constexpr double fewest_floats_across = 64;
    if (job.millimetres && thinnest < thinnest_printed_mm * (1 - 1e-3)) {
        warn(fmt::format(
            "strands {:.2g} mm thick are too thin to print, which takes about {} mm; raise 'radius', or --mm "
            "to {:.0f}",
            thinnest, thinnest_printed_mm, std::ceil(*job.millimetres * thinnest_printed_mm / thinnest)));
    } else if (thinnest < fewest_floats_across * float_spacing) {
        warn(
            "the strands are too thin to keep their shape in an STL file's single precision; raise 'radius', "
            "or bring the model to the origin with --mm");
    }
}

bool has_cut_color(const Object& object, const Description& scene) {
    const auto number = static_cast<std::size_t>(&object - scene.objects.data());
    return std::ranges::any_of(
        scene.cuts, [&](const Cut& cut) { return cut.color && cut.applies_to(scene.objects, number); });
}

/// Moves the items' triangles into meshes for the writers. Each mesh's `color` callback holds references to
/// that mesh and to its item, so both must stay where they are while it is in use.
std::vector<ExportMesh> export_meshes(std::vector<MeshItem>& items, const Description& scene, bool in_srgb) {
    std::vector<ExportMesh> meshes(items.size());
    for (std::size_t i = 0; i < items.size(); ++i) {
        const MeshItem& item = items[i];
        const Object& object = *item.object;
        const MaterialSettings& material = scene.materials.at(object.material);
        ExportMesh& mesh = meshes[i];
        const auto number = static_cast<std::size_t>(&object - scene.objects.data());
        mesh.name = fmt::format("{}-{}", object.owner ? object.companion : object.type(),
                                object.owner.value_or(number));
        mesh.triangles = std::move(items[i].form.triangles);
        mesh.color = [&set = mesh.triangles, &paint = item.paint, in_srgb](std::size_t triangle, int corner) {
            const std::uint32_t vertex = set.triangles[triangle][corner];
            Color color = paint.at(corner_label(set, triangle, vertex),
                                   set.space.to_world(set.vertices[vertex].centre()));
            if (in_srgb) color = color.min(1.0F).unaryExpr(&srgb_encode);
            return ExportMesh::Rgb{color[0], color[1], color[2]};
        };
        mesh.colored = has_own_colors(object, item.traits, scene);
        mesh.varied = has_cut_color(object, scene) || (mesh.colored && object.color_by != ColorBy::none);
        mesh.smooth = item.form.smooth;
        mesh.metallic = material.type == MaterialType::metal ? 1 : 0;
        mesh.roughness = material.type == MaterialType::diffuse ? 1 : material.roughness;
        mesh.transmission = material.type == MaterialType::glass ? 1 : 0;
        mesh.ior = material.ior;
        mesh.opacity = object.opacity;
        mesh.glow = material.type == MaterialType::emissive ? material.strength : 0;
    }
    return meshes;
}

LocalSpace units_of(const std::vector<ExportMesh>& meshes, std::optional<double> size) {
    Box bounds;
    for (const ExportMesh& mesh : meshes)
        bounds.extend(world_bounds(mesh.triangles.space, mesh.triangles.vertices));
    return print_space(bounds, size);
}

/// Returns the control cages of all objects except backdrops, or an empty list unless every one of those
/// objects is drawn as its cage.
std::vector<PolygonMesh> drawn_cages(SceneExporter& exporter) {
    std::vector<PolygonMesh> cages;
    for (const Object& object : exporter.scene.objects) {
        if (object.is_backdrop()) continue;
        std::optional<PolygonMesh> cage = drawn_cage_of(object, exporter.loading(object));
        if (!cage) return {};
        cages.push_back(std::move(*cage));
    }
    return cages;
}

}  // namespace

bool has_own_colors(const Object& object, const GeometryTraits& traits, const Description& scene) {
    return !object.takes_material_color(traits) || has_cut_color(object, scene);
}

void export_stl(OutputFile& file, SceneExporter& exporter, const ExportJob& job) {
    std::vector<MeshItem> items = meshed_items(exporter, job, true);
    std::vector<TriangleSet> shells;
    shells.reserve(items.size());
    for (MeshItem& item : items) shells.push_back(std::move(item.form.triangles));
    const StlScale stl = write_stl(file, shells, job.millimetres);
    warn_of_thin_strands(thinnest_strand(items) * stl.scale, job, stl.float_spacing, exporter.session.warn);
}

void export_obj(OutputFile& file, SceneExporter& exporter, const ExportJob& job) {
    if (const std::vector<PolygonMesh> cages = drawn_cages(exporter); !cages.empty()) {
        if (!exporter.scene.cuts.empty()) exporter.session.warn("cages are written whole, without the cuts");
        Box bounds;
        for (const PolygonMesh& cage : cages) bounds.extend(cage.bounds());
        write_cages(file, cages, print_space(bounds, job.millimetres));
        return;
    }

    std::vector<MeshItem> items = meshed_items(exporter, job, true);
    const std::vector<ExportMesh> meshes = export_meshes(items, exporter.scene, true);
    const LocalSpace units = units_of(meshes, job.millimetres);
    write_obj(file, meshes, units);
    warn_of_thin_strands(thinnest_strand(items) * units.scale, job, 0, exporter.session.warn);
}

void export_glb(OutputFile& file, SceneExporter& exporter, const ExportJob& job) {
    std::vector<MeshItem> items = meshed_items(exporter, job, false);
    const std::vector<ExportMesh> meshes = export_meshes(items, exporter.scene, false);
    // glTF's unit is the metre.
    write_glb(file, meshes,
              units_of(meshes, job.millimetres ? std::optional(*job.millimetres / 1000) : std::nullopt));
}

}  // namespace filigree
