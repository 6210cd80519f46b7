#include "renderer/jobs/export.hpp"

#include <fmt/format.h>

#include "primitives/base/interrupt.hpp"
#include "primitives/curve/tube.hpp"
#include "primitives/formats/maps_file.hpp"
#include "primitives/formats/patch_file.hpp"
#include "primitives/formats/ply_file.hpp"
#include "primitives/formats/stl_file.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/scene/scene_reader.hpp"
#include "renderer/scene/stage.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

struct Item {
    ObjectSettings object;
    Color color;
    Model model;
};

void check_size(double bytes, const Location& where, const std::string& what, const std::string& remedy) {
    if (bytes <= max_export_bytes) return;
    throw InputError(where, fmt::format("{} would make a file of {}, and the limit is {}; {}", what,
                                        bytes_text(bytes), bytes_text(max_export_bytes), remedy));
}

/// Generates the items as stored geometry, once the file is known not to be too large.
std::vector<Body> generate_all(const std::vector<Item>& items, const Warn& warn) {
    std::vector<Plan> plans;
    double bytes = 0;
    for (const Item& item : items) {
        Plan& plan = plans.emplace_back(
            blaming(item.object, [&] { return plan_object(item.object, item.model, warn); }));
        const Location& where = item.object.origin.of("iterations");
        if (plan.iterations == limit_iterations) {
            throw InputError(where,
                             "the limit has infinitely many points, and cannot be exported; give a number of "
                             "iterations, or export the maps as .json");
        }
        if (plan.form == Form::descended) plan.form = Form::points;
        const std::string remedy = "ask for fewer, or export the maps as .json";
        bytes += plan.count * (plan.form == Form::points                              ? 16
                               : plan.form == Form::curves || plan.form == Form::cage ? 24
                                                                                      : 61);
        check_size(bytes, where, count_in_words(plan), remedy);
        check_memory(1.5 * bytes, where, count_in_words(plan), remedy);
    }
    std::vector<Body> bodies;
    for (std::size_t i = 0; i < items.size(); ++i) {
        throw_if_interrupted();
        bodies.push_back(
            blaming(items[i].object, [&] { return generate_body(items[i].object, items[i].model, plans[i]); }));
    }
    return bodies;
}

PlyPart ply_part(const Item& item, const Body& body) {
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
    part.color = [label, paint = Paint(item.object, item.color, body)](const Vec3& position,
                                                                       std::size_t owner) {
        const auto levels = (255 * paint.at(label(owner), position).min(1.0F).unaryExpr(&srgb_encode))
                                .round()
                                .cast<std::uint8_t>()
                                .eval();
        return std::array{levels[0], levels[1], levels[2]};
    };
    return part;
}

void export_ply(OutputFile& file, std::vector<Item> items, const ExportJob& /*job*/, const Warn& warn) {
    const std::vector<Body> bodies = generate_all(items, warn);
    std::vector<PlyPart> parts;
    for (std::size_t i = 0; i < items.size(); ++i) parts.push_back(ply_part(items[i], bodies[i]));
    write_ply(file, parts, std::ranges::any_of(items, [](const Item& item) {
                  return item.object.color_by != ColorBy::none || item.object.color;
              }));
}

/// Drops the items that a format cannot hold, with a warning, or an error if that is all of them.
template <class Holds>
void keep_only(std::vector<Item>& items, const Holds& holds, const std::string& rule, const Warn& warn) {
    const Location first = items.front().object.origin.table;
    const std::size_t dropped = std::erase_if(items, [&](const Item& item) { return !holds(item); });
    if (items.empty()) throw InputError(first, rule + ", and this scene has none");
    if (dropped > 0) warn(fmt::format("{}, so {} other objects are left out", rule, dropped));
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

void export_stl(OutputFile& file, std::vector<Item> items, const ExportJob& job, const Warn& warn) {
    keep_only(
        items,
        [](const Item& item) {
            return item.object.type == ObjectType::curves || item.object.draw == Draw::cage;
        },
        "an .stl file holds yarn (curves, or draw = \"cage\")", warn);
    const std::vector<Body> bodies = generate_all(items, warn);
    double triangles = 0;
    for (const Body& body : bodies) triangles += tube_triangle_bound(std::get<Yarn>(body.geometry), job.sides);
    const std::string what = count_text(triangles) + " triangles";
    const std::string remedy = "lower --sides or the last of 'orders'";
    check_size(triangles * stl_triangle_bytes, {}, what, remedy);
    check_memory(triangles * stl_triangle_bytes, {}, what, remedy);
    std::vector<TriangleSet> shells;
    shells.reserve(bodies.size());
    for (const Body& body : bodies) shells.push_back(tube_shells(std::get<Yarn>(body.geometry), job.sides));
    warn_of_thin_strands(bodies, job, write_stl(file, shells, job.millimetres), warn);
}

std::vector<Patch> all_patches(std::vector<Item>& items, const std::string& rule, const Warn& warn) {
    keep_only(
        items, [](const Item& item) { return !item.model.patches.empty(); }, rule, warn);
    std::vector<Patch> patches;
    for (Item& item : items) std::ranges::move(item.model.patches, std::back_inserter(patches));
    return patches;
}

void export_bpt(OutputFile& file, std::vector<Item> items, const ExportJob& /*job*/, const Warn& warn) {
    write_bpt(file, all_patches(items, "a .bpt file holds patches (of a patches or subdivision object)", warn));
}

void export_maps(OutputFile& file, std::vector<Item> items, const ExportJob& /*job*/, const Warn& warn) {
    const std::string rule = "a .json file holds the maps of one ifs object, or of any number of patches";
    const auto affine =
        std::ranges::find(items, ObjectType::ifs, [](const Item& item) { return item.object.type; });
    if (affine == items.end()) {
        std::vector<Patch> patches = all_patches(items, rule, warn);
        check_size(maps_file_bytes(patches), {}, fmt::format("the maps of {} patches", patches.size()),
                   "export them as .bpt");
        write_maps(file, std::move(patches));
        return;
    }
    const auto attractors =
        std::ranges::count_if(items, [](const Item& item) { return item.object.is_attractor(); });
    if (attractors > 1)
        throw InputError(affine->object.origin.table, rule + "; export this object from a scene of its own");
    write_maps(file, affine->model.system);
}

using Exporter = void (*)(OutputFile&, std::vector<Item>, const ExportJob&, const Warn&);

Exporter exporter_for(const fs::path& output) {
    static const std::map<std::string, Exporter> exporters{
        {".ply", export_ply}, {".stl", export_stl}, {".bpt", export_bpt}, {".json", export_maps}};
    const auto found = exporters.find(extension_of(output));
    if (found == exporters.end())
        throw InputError(fmt::format("cannot write {}: an export's name must end in .ply, .stl, .bpt or .json",
                                     output.string()));
    return found->second;
}

std::vector<Item> load_items(const Description& scene, const Warn& warn) {
    std::vector<Item> items;
    for (const ObjectSettings& object : scene.objects) {
        if (object.type == ObjectType::floor) continue;
        items.push_back({object, scene.materials.at(object.material).color,
                         blaming(object, [&] { return load_model(object, warn); })});
    }
    if (items.empty())
        throw InputError(scene.objects.front().origin.table,
                         "the scene has only floors, which are not exported");
    return items;
}

}  // namespace

void export_scene(const ExportJob& job, Session& session) {
    const Description scene = load_description(job.scene);
    for (const std::string& warning : scene.warnings) session.warn(warning);
    for (const fs::path& output : job.outputs) exporter_for(output);
    check_outputs(job.outputs, inputs_of(scene));
    for (const fs::path& output : job.outputs) {
        OutputFile file(output);
        exporter_for(output)(file, load_items(scene, session.warn), job, session.warn);
        throw_if_interrupted();
        file.commit();
        session.note(fmt::format("wrote {}", output.string()));
    }
}

}  // namespace filigree
