#include "renderer/jobs/mesh_export.hpp"

#include "primitives/base/numbering.hpp"
#include "primitives/formats/mesh_files.hpp"
#include "primitives/formats/stl_file.hpp"

namespace filigree {

namespace {

TriangleSet& triangles_of(Cargo::Item& item) {
    return std::get<TriangleSet>(item.body.geometry);
}

/// A mesh's vertices are split where their normals or colours differ, which would open it for a printer.
void weld_vertices(TriangleSet& set) {
    KeyNumbering places;
    std::vector<std::uint32_t> numbers;
    TriangleSet welded{set.frame, {}, {}, {}, {}};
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

std::vector<Cargo::Item> meshed_items(Cargo& cargo, const ExportJob& job, bool welded) {
    std::vector<Cargo::Item> items = cargo.load_all();
    cargo.generate_meshes(items, job.sides);
    std::erase_if(items, [](Cargo::Item& item) { return triangles_of(item).triangles.empty(); });
    if (items.empty())
        throw InputError(cargo.scene.objects.front().origin.of(),
                         "nothing is left to export: it is all cut away");
    for (Cargo::Item& item : items) {
        if (welded && item.model.cost.primitive == Primitive::triangles) weld_vertices(triangles_of(item));
    }
    return items;
}

/// The least width of the strands, in the world.
double thinnest_strand(const std::vector<Cargo::Item>& items) {
    double thinnest = infinity;
    for (const Cargo::Item& item : items) thinnest = std::min(thinnest, item.thinnest);
    return thinnest;
}

void warn_of_thin_strands(double thinnest, const ExportJob& job, double grain, const Warn& warn) {
    // Two lines from a common 0.4 mm nozzle, and about the least that printing services take for a wire.
    constexpr double thinnest_printed_mm = 0.8;
    constexpr double fewest_grains_across = 64;
    if (job.millimetres && thinnest < thinnest_printed_mm * (1 - 1e-3)) {
        warn(fmt::format(
            "strands {:.2g} mm thick are too thin to print, which takes about {} mm; raise 'radius', or --mm "
            "to {:.0f}",
            thinnest, thinnest_printed_mm, std::ceil(*job.millimetres * thinnest_printed_mm / thinnest)));
    } else if (thinnest < fewest_grains_across * grain) {
        warn(
            "the strands are too thin to keep their shape in an STL file's single precision; raise 'radius', "
            "or bring the model to the origin with --mm");
    }
}

bool has_cut_color(const Cargo::Item& item, const Description& scene) {
    const auto number = static_cast<std::size_t>(item.object - scene.objects.data());
    return std::ranges::any_of(
        scene.cuts, [&](const Cut& cut) { return cut.color && cut.applies_to(scene.objects, number); });
}

/// The meshes' colours refer to the meshes themselves, and to the items.
std::vector<ExportMesh> export_meshes(std::vector<Cargo::Item>& items, const Description& scene, bool in_srgb) {
    std::vector<ExportMesh> meshes(items.size());
    for (std::size_t i = 0; i < items.size(); ++i) {
        const Cargo::Item& item = items[i];
        const Object& object = *item.object;
        const MaterialSettings& material = scene.materials.at(object.material);
        ExportMesh& mesh = meshes[i];
        const auto number = static_cast<std::size_t>(&object - scene.objects.data());
        mesh.name = fmt::format("{}-{}", object.owner ? companion_key(object) : object.type(),
                                object.owner.value_or(number));
        mesh.triangles = std::move(triangles_of(items[i]));
        mesh.color = [&set = mesh.triangles, &paint = *item.paint, in_srgb](std::size_t triangle, int corner) {
            const std::uint32_t vertex = set.triangles[triangle][corner];
            Color color = paint.at(corner_label(set, triangle, vertex),
                                   set.frame.to_world(set.vertices[vertex].centre()));
            if (in_srgb) color = color.min(1.0F).unaryExpr(&srgb_encode);
            return ExportMesh::Rgb{color[0], color[1], color[2]};
        };
        mesh.colored = has_own_colors(item, scene);
        mesh.varied = has_cut_color(item, scene) || (mesh.colored && object.color_by != ColorBy::none);
        mesh.smooth = item.smooth;
        mesh.metallic = material.type == MaterialType::metal ? 1 : 0;
        mesh.roughness = material.type == MaterialType::diffuse ? 1 : material.roughness;
        mesh.transmission = material.type == MaterialType::glass ? 1 : 0;
        mesh.ior = material.ior;
        mesh.glow = material.type == MaterialType::emissive ? material.strength : 0;
    }
    return meshes;
}

Frame units_of(const std::vector<ExportMesh>& meshes, std::optional<double> size) {
    Box bounds;
    for (const ExportMesh& mesh : meshes)
        bounds.extend(world_bounds(mesh.triangles.frame, mesh.triangles.vertices));
    return print_frame(bounds, size);
}

/// Those of all the objects, if each is drawn as its cage.
std::vector<PolygonMesh> drawn_cages(Cargo& cargo) {
    std::vector<PolygonMesh> cages;
    for (const Object& object : cargo.scene.objects) {
        if (object.is_backdrop()) continue;
        std::optional<PolygonMesh> cage = drawn_cage_of(object, cargo.loading(object));
        if (!cage) return {};
        cages.push_back(std::move(*cage));
    }
    return cages;
}

}  // namespace

bool has_own_colors(const Cargo::Item& item, const Description& scene) {
    return !item.object->takes_material_color(item.body) || has_cut_color(item, scene);
}

void export_stl(OutputFile& file, Cargo& cargo, const ExportJob& job) {
    std::vector<Cargo::Item> items = meshed_items(cargo, job, true);
    std::vector<TriangleSet> shells;
    shells.reserve(items.size());
    for (Cargo::Item& item : items) shells.push_back(std::move(triangles_of(item)));
    const StlScale stl = write_stl(file, shells, job.millimetres);
    warn_of_thin_strands(thinnest_strand(items) * stl.scale, job, stl.grain, cargo.session.warn);
}

void export_obj(OutputFile& file, Cargo& cargo, const ExportJob& job) {
    if (const std::vector<PolygonMesh> cages = drawn_cages(cargo); !cages.empty()) {
        if (!cargo.scene.cuts.empty()) cargo.session.warn("cages are written whole, without the cuts");
        Box bounds;
        for (const PolygonMesh& cage : cages) bounds.extend(cage.bounds());
        write_cages(file, cages, print_frame(bounds, job.millimetres));
        return;
    }

    std::vector<Cargo::Item> items = meshed_items(cargo, job, true);
    const std::vector<ExportMesh> meshes = export_meshes(items, cargo.scene, true);
    const Frame units = units_of(meshes, job.millimetres);
    write_obj(file, meshes, units);
    warn_of_thin_strands(thinnest_strand(items) * units.scale, job, 0, cargo.session.warn);
}

void export_glb(OutputFile& file, Cargo& cargo, const ExportJob& job) {
    std::vector<Cargo::Item> items = meshed_items(cargo, job, false);
    const std::vector<ExportMesh> meshes = export_meshes(items, cargo.scene, false);
    // Its unit is the metre.
    write_glb(file, meshes,
              units_of(meshes, job.millimetres ? std::optional(*job.millimetres / 1000) : std::nullopt));
}

}  // namespace filigree
