#include "renderer/jobs/export.hpp"

#include <fmt/format.h>

#include "primitives/io/models/maps_file.hpp"
#include "primitives/io/models/patch_file.hpp"
#include "primitives/io/write/ply_writer.hpp"
#include "renderer/api/scene_export.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/jobs/mesh_export.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// Whether the part is user data so far from the origin, relative to its size, that single precision would lose
/// detail. Survey coordinates are an example.
bool needs_doubles(const ExportPart& part, const GeometryTraits& traits) {
    constexpr double far_in_local_units = 1e5;
    return traits.is_user_data && part.space.origin.norm() * part.space.scale > far_in_local_units;
}

void export_ply(OutputFile& file, SceneExporter& exporter, const ExportJob& /*job*/) {
    std::vector<ExportPart> parts;
    bool colored = false, in_doubles = false;
    for (auto& item : exporter.parts(exporter.load_all())) {
        colored = colored || has_own_colors(*item.object, item.traits, exporter.scene);
        in_doubles = in_doubles || needs_doubles(item.form, item.traits);
        parts.push_back(std::move(item.form));
    }
    write_ply(file, parts, colored, in_doubles);
}

/// Warns of the objects that a format cannot hold, or fails if that is all of them.
void report_left_out(const SceneExporter& exporter, std::size_t kept, std::size_t left_out,
                     const std::string& rule) {
    if (kept == 0)
        throw InputError(exporter.scene.objects.front().origin.of(), rule + ", and this scene has none");
    if (left_out > 0)
        exporter.session.warn(fmt::format("{}, so {} other objects are left out", rule, left_out));
}

/// The patches and affine systems collected from all the scene's objects.
struct Maps {
    std::vector<Patch> patches;
    std::vector<std::pair<const Object*, AffineSystem>> systems;
    // The numbers of objects that have patches, that are attractors, and that are drawn but have no maps.
    std::size_t patched = 0, attractors = 0, others = 0;

    explicit Maps(SceneExporter& exporter) {
        if (!exporter.scene.cuts.empty())
            exporter.session.warn("maps and patches are written whole, without the cuts");
        for (const Object& object : exporter.scene.objects) {
            if (object.owner) continue;
            std::optional<MapsModel> maps = maps_of(object, exporter.loading(object));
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

void export_bpt(OutputFile& file, SceneExporter& exporter, const ExportJob& /*job*/) {
    const Maps maps(exporter);
    report_left_out(exporter, maps.patched, maps.others + maps.systems.size(),
                    "a .bpt file holds patches (of a patches or subdivision object)");
    write_bpt(file, maps.patches);
}

void export_maps(OutputFile& file, SceneExporter& exporter, const ExportJob& /*job*/) {
    const std::string rule = "a .json file holds the maps of one ifs object, or of any number of patches";
    Maps maps(exporter);
    if (maps.systems.empty()) {
        report_left_out(exporter, maps.patched, maps.others, rule);
        check_export_size(maps_file_bytes(maps.patches), {},
                          fmt::format("the maps of {} patches", maps.patches.size()), "export them as .bpt");
        write_maps(file, std::move(maps.patches));
        return;
    }
    const auto& [object, system] = maps.systems.front();
    if (maps.attractors > 1)
        throw InputError(object->origin.of(), rule + "; export this object from a scene of its own");
    report_left_out(exporter, 1, maps.others + maps.patched, rule);
    write_maps(file, system);
}

using ExportFunction = void (*)(OutputFile&, SceneExporter&, const ExportJob&);

ExportFunction export_function_for(const fs::path& output) {
    static const std::map<std::string, ExportFunction> functions{{".ply", export_ply}, {".stl", export_stl},
                                                                 {".obj", export_obj}, {".glb", export_glb},
                                                                 {".bpt", export_bpt}, {".json", export_maps}};
    const auto found = functions.find(extension_of(output));
    if (found == functions.end())
        throw InputError(
            fmt::format("cannot write {}: an export's name must end in .ply, .stl, .obj, .glb, .bpt or .json",
                        output.string()));
    return found->second;
}

}  // namespace

void export_scene(const ExportJob& job, Session& session) {
    const Description scene = SceneBuilder(session).arrange(job.scene.unturned().describe());
    for (const std::string& warning : scene.warnings) session.warn(warning);
    for (const fs::path& output : job.outputs) export_function_for(output);
    Paths inputs = scene.inputs;
    for (const Object& object : scene.objects) {
        if (object.files) inputs.insert(inputs.end(), object.files->paths.begin(), object.files->paths.end());
    }
    check_outputs(job.outputs, inputs);
    SceneExporter exporter(scene, session);
    exporter.grid = job.grid;
    for (const fs::path& output : job.outputs) {
        OutputFile file(output, session.cancel);
        export_function_for(output)(file, exporter, job);
        session.cancel.throw_if_requested();
        file.commit();
        session.note(fmt::format("wrote {}", output.string()));
    }
}

}  // namespace filigree
