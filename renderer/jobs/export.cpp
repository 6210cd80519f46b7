#include "renderer/jobs/export.hpp"

#include <fmt/format.h>

#include "primitives/curve/tube.hpp"
#include "primitives/formats/maps_file.hpp"
#include "primitives/formats/patch_file.hpp"
#include "primitives/formats/ply_file.hpp"
#include "primitives/formats/stl_file.hpp"
#include "renderer/api/cargo.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

using Items = std::vector<Cargo::Item>;

/// Whether floats would blur a user's data, as they do a survey's.
bool needs_doubles(const ExportPart& part, const Body& body) {
    constexpr double far_in_frame = 1e5;
    return body.measured && part.frame().origin.norm() * part.frame().scale > far_in_frame;
}

void export_ply(OutputFile& file, Cargo& cargo, const ExportJob& /*job*/) {
    Items items = cargo.load_all();
    cargo.generate(items);
    std::vector<ExportPart> parts;
    bool colored = false, in_doubles = false;
    for (const Cargo::Item& item : items) {
        parts.push_back(cargo.part_of(item));
        colored = colored || !item.object->takes_material_color(item.body);
        in_doubles = in_doubles || needs_doubles(parts.back(), item.body);
    }
    write_ply(file, parts, colored, in_doubles);
}

/// Warns of the objects that a format cannot hold, or fails if that is all of them.
void report_left_out(const Cargo& cargo, std::size_t kept, std::size_t left_out, const std::string& rule) {
    if (kept == 0)
        throw InputError(cargo.scene.objects.front().origin.of(), rule + ", and this scene has none");
    if (left_out > 0) cargo.session.warn(fmt::format("{}, so {} other objects are left out", rule, left_out));
}

void warn_of_thin_strands(const Items& items, const ExportJob& job, const StlScale& stl, const Warn& warn) {
    // Two lines from a common 0.4 mm nozzle, and about the least that printing services take for a wire.
    constexpr double thinnest_printed_mm = 0.8;
    constexpr double fewest_grains_across = 64;
    double thinnest = infinity;
    for (const Cargo::Item& item : items) {
        const Yarn& yarn = std::get<Yarn>(item.body.geometry);
        for (const Strand& strand : yarn.strands)
            thinnest =
                std::min(thinnest, 2 * yarn.vertices[strand.first].radius / yarn.frame.scale * stl.scale);
    }
    if (job.millimetres && thinnest < thinnest_printed_mm * (1 - 1e-3)) {
        warn(fmt::format(
            "strands {:.2g} mm thick are too thin to print, which takes about {} mm; raise 'radius', "
            "or --mm to {:.0f}",
            thinnest, thinnest_printed_mm, std::ceil(*job.millimetres * thinnest_printed_mm / thinnest)));
    } else if (thinnest < fewest_grains_across * stl.grain) {
        warn(
            "the strands are too thin to keep their shape in an STL file's single precision; raise 'radius', "
            "or "
            "bring the model to the origin with --mm");
    }
}

void export_stl(OutputFile& file, Cargo& cargo, const ExportJob& job) {
    Items items = cargo.load_all();
    const std::size_t left_out = std::erase_if(
        items, [](const Cargo::Item& item) { return item.model.cost.primitive != Primitive::segments; });
    report_left_out(cargo, items.size(), left_out,
                    "an .stl file holds yarn (curves, lines, or draw = \"cage\")");
    cargo.generate(items);
    double triangles = 0;
    for (const Cargo::Item& item : items)
        triangles += tube_triangle_bound(std::get<Yarn>(item.body.geometry), job.sides);
    const std::string what = count_text(triangles) + " triangles";
    const std::string remedy = "lower --sides or the last of 'orders'";
    check_export_size(triangles * stl_triangle_bytes, {}, what, remedy);
    check_memory(triangles * stl_triangle_bytes, {}, what, remedy);
    std::vector<TriangleSet> shells;
    shells.reserve(items.size());
    for (const Cargo::Item& item : items)
        shells.push_back(tube_shells(std::get<Yarn>(item.body.geometry), job.sides));
    warn_of_thin_strands(items, job, write_stl(file, shells, job.millimetres), cargo.session.warn);
}

/// What the objects' maps come to.
struct Maps {
    std::vector<Patch> patches;
    std::vector<std::pair<const Object*, AffineSystem>> systems;
    std::size_t patched = 0, attractors = 0,
                others = 0;  // How many objects have patches; are attractors; are drawn but have no maps.

    explicit Maps(Cargo& cargo) {
        for (const Object& object : cargo.scene.objects) {
            std::optional<MapsModel> maps = maps_of(object, cargo.loading(object));
            attractors += object.get("method").is_nothing() ? 0 : 1;
            if (!maps) {
                others += object.is_backdrop() ? 0 : 1;
            } else if (auto* own = std::get_if<std::vector<Patch>>(&*maps)) {
                std::ranges::move(*own, std::back_inserter(patches));
                ++patched;
            } else {
                systems.emplace_back(&object, std::get<AffineSystem>(std::move(*maps)));
            }
        }
    }
};

void export_bpt(OutputFile& file, Cargo& cargo, const ExportJob& /*job*/) {
    const Maps maps(cargo);
    report_left_out(cargo, maps.patched, maps.others + maps.systems.size(),
                    "a .bpt file holds patches (of a patches or subdivision object)");
    write_bpt(file, maps.patches);
}

void export_maps(OutputFile& file, Cargo& cargo, const ExportJob& /*job*/) {
    const std::string rule = "a .json file holds the maps of one ifs object, or of any number of patches";
    Maps maps(cargo);
    if (maps.systems.empty()) {
        report_left_out(cargo, maps.patched, maps.others, rule);
        check_export_size(maps_file_bytes(maps.patches), {},
                          fmt::format("the maps of {} patches", maps.patches.size()), "export them as .bpt");
        write_maps(file, std::move(maps.patches));
        return;
    }
    const auto& [object, system] = maps.systems.front();
    if (maps.attractors > 1)
        throw InputError(object->origin.of(), rule + "; export this object from a scene of its own");
    write_maps(file, system);
}

using Exporter = void (*)(OutputFile&, Cargo&, const ExportJob&);

Exporter exporter_for(const fs::path& output) {
    static const std::map<std::string, Exporter> exporters{
        {".ply", export_ply}, {".stl", export_stl}, {".bpt", export_bpt}, {".json", export_maps}};
    const auto found = exporters.find(extension_of(output));
    if (found == exporters.end())
        throw InputError(fmt::format("cannot write {}: an export's name must end in .ply, .stl, .bpt or .json",
                                     output.string()));
    return found->second;
}

}  // namespace

void export_scene(const ExportJob& job, Session& session) {
    const Description scene = job.scene.unturned().describe();
    for (const std::string& warning : scene.warnings) session.warn(warning);
    for (const fs::path& output : job.outputs) exporter_for(output);
    check_outputs(job.outputs, scene.inputs);
    for (const fs::path& output : job.outputs) {
        OutputFile file(output, session.cancel);
        Cargo cargo(scene, session);
        exporter_for(output)(file, cargo, job);
        session.cancel.throw_if_requested();
        file.commit();
        session.note(fmt::format("wrote {}", output.string()));
    }
}

}  // namespace filigree
