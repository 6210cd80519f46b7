#include "renderer/jobs/export.hpp"

#include <fmt/format.h>

#include "primitives/formats/maps_file.hpp"
#include "primitives/formats/patch_file.hpp"
#include "primitives/formats/ply_file.hpp"
#include "renderer/api/cargo.hpp"
#include "renderer/jobs/mesh_export.hpp"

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
        parts.push_back(Cargo::part_of(item));
        colored = colored || has_own_colors(item, cargo.scene);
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

/// What the objects' maps come to.
struct Maps {
    std::vector<Patch> patches;
    std::vector<std::pair<const Object*, AffineSystem>> systems;
    std::size_t patched = 0, attractors = 0,
                others = 0;  // How many objects have patches; are attractors; are drawn but have no maps.

    explicit Maps(Cargo& cargo) {
        if (!cargo.scene.cuts.empty())
            cargo.session.warn("maps and patches are written whole, without the cuts");
        for (const Object& object : cargo.scene.objects) {
            if (object.owner) continue;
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
    static const std::map<std::string, Exporter> exporters{{".ply", export_ply}, {".stl", export_stl},
                                                           {".obj", export_obj}, {".glb", export_glb},
                                                           {".bpt", export_bpt}, {".json", export_maps}};
    const auto found = exporters.find(extension_of(output));
    if (found == exporters.end())
        throw InputError(
            fmt::format("cannot write {}: an export's name must end in .ply, .stl, .obj, .glb, .bpt or .json",
                        output.string()));
    return found->second;
}

}  // namespace

void export_scene(const ExportJob& job, Session& session) {
    const Description scene = job.scene.unturned().describe();
    for (const std::string& warning : scene.warnings) session.warn(warning);
    for (const fs::path& output : job.outputs) exporter_for(output);
    check_outputs(job.outputs, scene.inputs);
    Cargo cargo(scene, session);
    for (const fs::path& output : job.outputs) {
        OutputFile file(output, session.cancel);
        exporter_for(output)(file, cargo, job);
        session.cancel.throw_if_requested();
        file.commit();
        session.note(fmt::format("wrote {}", output.string()));
    }
}

}  // namespace filigree
