#include "renderer/jobs/export.hpp"

#include <fmt/format.h>

#include "primitives/curve/tube.hpp"
#include "primitives/formats/maps_file.hpp"
#include "primitives/formats/patch_file.hpp"
#include "primitives/formats/ply_file.hpp"
#include "primitives/formats/stl_file.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/trace/outline.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// The objects of one export, loaded where they stand in the world.
struct Cargo {
    const Description& scene;
    Session& session;
    Memo memo = {};

    Loading loading(const Object& object) {
        Loading result = loading_of(object, true, memo, session.warn);
        result.purpose = Purpose::file;
        result.cancel = session.cancel;
        return result;
    }
};

struct Item {
    const Object* object;
    Model model;
};

/// All but the floors.
std::vector<Item> load_items(Cargo& cargo) {
    std::vector<Item> items;
    for (const Object& object : cargo.scene.objects) {
        cargo.session.cancel.throw_if_requested();
        Model model = load_object(object, cargo.loading(object));
        if (model.cost.primitive != Primitive::none) items.push_back({&object, std::move(model)});
    }
    if (items.empty())
        throw InputError(cargo.scene.objects.front().origin.of(),
                         "the scene has only floors, which are not exported");
    return items;
}

void check_size(double bytes, const Location& where, const std::string& what, const std::string& remedy) {
    if (bytes <= max_export_bytes) return;
    throw InputError(where, fmt::format("{} would make a file of {}, and the limit is {}; {}", what,
                                        bytes_text(bytes), bytes_text(max_export_bytes), remedy));
}

/// Generates the items as stored geometry, once the file is known not to be too large.
std::vector<Body> generate_all(const std::vector<Item>& items, Cancel cancel) {
    double bytes = 0;
    for (const Item& item : items) {
        const Cost& cost = item.model.cost;
        const Location where = item.object->origin.of(cost.key);
        if (cost.count == infinity) {
            throw InputError(where,
                             "the limit has infinitely many points, and cannot be exported; give a number of "
                             "iterations, or export the maps as .json");
        }
        const std::string remedy = "ask for fewer, or export the maps as .json";
        // In a PLY file, a point is four floats; a segment a point and two indices; a triangle three points and
        // their list.
        bytes += cost.count * (cost.primitive == Primitive::points     ? 16
                               : cost.primitive == Primitive::segments ? 24
                                                                       : 61);
        check_size(bytes, where, cost.in_words(), remedy);
        check_memory(1.5 * bytes, where, cost.in_words(), remedy);
    }
    std::vector<Body> bodies;
    for (const Item& item : items) {
        cancel.throw_if_requested();
        bodies.push_back(item.model.generate());
    }
    return bodies;
}

PlyPart ply_part(const Body& body, const Paint& paint) {
    PlyPart part;
    std::function<std::uint32_t(std::size_t)> label;
    const auto by_array = [](const Buffer<std::uint32_t>& labels) {
        return [&labels](std::size_t i) { return labels.empty() ? 0 : labels[i]; };
    };
    if (const auto* points = std::get_if<PointSet>(&body.geometry)) {
        part.geometry = points;
        label = by_array(points->labels);
    } else if (const auto* yarn = std::get_if<Yarn>(&body.geometry)) {
        part.geometry = yarn;
        label = [yarn, &body](std::size_t i) { return body.label_of(yarn->strands[i]); };
    } else {
        part.geometry = &std::get<TriangleSet>(body.geometry);
        label = by_array(std::get<TriangleSet>(body.geometry).labels);
    }
    part.color = [label, paint](const Vec3& position, std::size_t owner) {
        const auto levels = (255 * paint.at(label(owner), position).min(1.0F).unaryExpr(&srgb_encode))
                                .round()
                                .cast<std::uint8_t>()
                                .eval();
        return std::array{levels[0], levels[1], levels[2]};
    };
    return part;
}

void export_ply(OutputFile& file, Cargo& cargo, const ExportJob& /*job*/) {
    const std::vector<Item> items = load_items(cargo);
    const std::vector<Body> bodies = generate_all(items, cargo.session.cancel);
    const bool colored =
        std::ranges::any_of(items, [](const Item& item) { return !item.object->takes_material_color(); });
    std::vector<PlyPart> parts;
    for (std::size_t i = 0; i < items.size(); ++i) {
        const Object& object = *items[i].object;
        const Extent extent =
            colored ? Outline(bodies[i]).extent(Mat3::Identity(), finest_extent_side) : Extent();
        parts.push_back(ply_part(
            bodies[i], object.paint(cargo.scene.materials.at(object.material).color, bodies[i], extent)));
    }
    write_ply(file, parts, colored);
}

/// Warns of the objects that a format cannot hold, or fails if that is all of them.
void report_left_out(const Cargo& cargo, std::size_t kept, std::size_t left_out, const std::string& rule) {
    if (kept == 0)
        throw InputError(cargo.scene.objects.front().origin.of(), rule + ", and this scene has none");
    if (left_out > 0) cargo.session.warn(fmt::format("{}, so {} other objects are left out", rule, left_out));
}

void warn_of_thin_strands(const std::vector<Body>& bodies, const ExportJob& job, const StlScale& stl,
                          const Warn& warn) {
    // Two lines from a common 0.4 mm nozzle, and about the least that printing services take for a wire.
    constexpr double thinnest_printed_mm = 0.8;
    constexpr double fewest_grains_across = 64;
    double thinnest = infinity;
    for (const Body& body : bodies) {
        const Yarn& yarn = std::get<Yarn>(body.geometry);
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
    std::vector<Item> items = load_items(cargo);
    const std::size_t left_out =
        std::erase_if(items, [](const Item& item) { return item.model.cost.primitive != Primitive::segments; });
    report_left_out(cargo, items.size(), left_out, "an .stl file holds yarn (curves, or draw = \"cage\")");
    const std::vector<Body> bodies = generate_all(items, cargo.session.cancel);
    double triangles = 0;
    for (const Body& body : bodies) triangles += tube_triangle_bound(std::get<Yarn>(body.geometry), job.sides);
    const std::string what = count_text(triangles) + " triangles";
    const std::string remedy = "lower --sides or the last of 'orders'";
    check_size(triangles * stl_triangle_bytes, {}, what, remedy);
    check_memory(triangles * stl_triangle_bytes, {}, what, remedy);
    std::vector<TriangleSet> shells;
    shells.reserve(bodies.size());
    for (const Body& body : bodies) shells.push_back(tube_shells(std::get<Yarn>(body.geometry), job.sides));
    warn_of_thin_strands(bodies, job, write_stl(file, shells, job.millimetres), cargo.session.warn);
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
                others += object.get("color_by").is_nothing() ? 0 : 1;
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
        check_size(maps_file_bytes(maps.patches), {},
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
    const Description scene = job.scene.describe();
    for (const std::string& warning : scene.warnings) session.warn(warning);
    for (const fs::path& output : job.outputs) exporter_for(output);
    check_outputs(job.outputs, scene.inputs);
    for (const fs::path& output : job.outputs) {
        OutputFile file(output, session.cancel);
        Cargo cargo{scene, session};
        exporter_for(output)(file, cargo, job);
        session.cancel.throw_if_requested();
        file.commit();
        session.note(fmt::format("wrote {}", output.string()));
    }
}

}  // namespace filigree
