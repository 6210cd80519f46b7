#include "renderer/api/scene_export.hpp"

#include <utility>

#include "primitives/io/write/stl_writer.hpp"
#include "renderer/build/color_scales.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {

namespace {

void check_triangles(double count, const SceneExporter::Item& item) {
    const Cost& cost = item.model.cost;
    const std::string what = count_text(count) + " triangles";
    const std::string remedy = cost.primitive == Primitive::points || cost.primitive == Primitive::segments
                                   ? "lower --sides, or " + cost.remedy.substr(0, cost.remedy.find(','))
                                   : cost.remedy;
    check_export_size(count * stl_triangle_bytes, item.object->origin.of(cost.key), what, remedy);
    check_memory(2 * count * stl_triangle_bytes, item.object->origin.of(cost.key), what, remedy);
}

}  // namespace

void check_export_size(double bytes, const Location& where, const std::string& what,
                       const std::string& remedy) {
    if (bytes <= max_export_bytes) return;
    throw InputError(where, fmt::format("{} would make a file of {}, and the limit is {}; {}", what,
                                        bytes_text(bytes), bytes_text(max_export_bytes), remedy));
}

LoadOptions SceneExporter::loading(const Object& object) {
    LoadOptions result = loading_of(object, true, cache_, session.warn);
    result.purpose = Purpose::file;
    result.grid = grid;
    result.note = session.note;
    result.cancel = session.cancel;
    return result;
}

SceneExporter::Item SceneExporter::load(const Object& object) {
    session.cancel.throw_if_requested();
    return {&object, load_object(object, loading(object))};
}

std::vector<SceneExporter::Item> SceneExporter::load_all() {
    std::vector<Item> items;
    const Object* hidden = nullptr;
    for (const Object& object : scene.objects) {
        if (object.is_backdrop()) continue;
        std::optional<Item> item;
        if (object.reveal_by || object.is_density || object.revealed_share() > 0) item = load(object);
        if (item && !object.misses(item->model.reveal_range)) {
            items.push_back(std::move(*item));
        } else {
            hidden = &object;
        }
    }
    if (items.empty() && hidden != nullptr)
        throw InputError(
            hidden->origin.of("reveal"),
            fmt::format(
                "there is nothing to export, because reveal {}; in an animation, --at chooses a later moment",
                hidden->reveal_by || hidden->reveal[0] ? "shows nothing" : "is 0"));
    if (items.empty())
        throw InputError(scene.objects.front().origin.of(),
                         "the scene has only floors, which are not exported");
    return items;
}

std::vector<ShownField> SceneExporter::fields_for(const std::vector<Item>& items) const {
    std::vector<std::shared_ptr<const FieldSummary>> own(scene.objects.size());
    for (const Item& item : items) own[item.object - scene.objects.data()] = item.model.field;
    if (std::ranges::any_of(items, [](const Item& item) { return item.object->shows_field(); })) {
        for (std::size_t i = 0; i < own.size(); ++i) {
            if (!own[i] && scene.objects[i].shows_field())
                own[i] = SceneExporter(scene, session).load(scene.objects[i]).model.field;
        }
    }
    return shown_fields(scene, own);
}

std::vector<SceneExporter::Exported<Geometry>> SceneExporter::generate(std::vector<Item>& items) const {
    double bytes = 0;
    for (const Item& item : items) {
        const Cost& cost = item.model.cost;
        const Location where = item.object->origin.of(cost.key);
        if (cost.count == infinity) {
            throw InputError(where,
                             "the limit has infinitely many pieces, and cannot be exported; give a number of "
                             "iterations, or export the maps as .json");
        }
        const std::string remedy = "ask for fewer, or export the maps as .json";
        // In a PLY file, a point is four floats; a segment a point and two indices; a triangle three points and
        // their list.
        bytes += cost.count * (cost.primitive == Primitive::points     ? 16
                               : cost.primitive == Primitive::segments ? 24
                                                                       : 61);
        check_export_size(bytes, where, cost.in_words(), remedy);
        check_memory(1.5 * bytes, where, cost.in_words(), remedy);
    }
    const std::vector<ShownField> fields = fields_for(items);
    std::vector<Exported<Geometry>> all;
    for (Item& item : items) {
        session.cancel.throw_if_requested();
        Geometry geometry = std::exchange(item.model.generate, {})();
        const Object& object = *item.object;
        const GeometryTraits traits = geometry.traits();
        const bool by_place = object.labels() != object.color_by;
        Paint paint =
            object.paint(scene.materials.at(object.material).color, traits,
                         by_place ? geometry.outline().extent(Mat3::Identity(), finest_extent_side) : Extent(),
                         fields[item.object - scene.objects.data()]);
        paint.cut_colors = cut_colors(scene.cuts);
        std::optional<Geometry> revealed_part =
            geometry.refined({.reveal = object.is_density ? Window() : object.window()}, session.warn);
        if (revealed_part && object.reveal_by) {
            if (const RevealedMeasures left = revealed_part->measure_revealed();
                left.beads + left.segments == 0)
                session.warn(object.origin.keys.at("reveal").warning(
                    "no row lies within reveal, so the object is empty"));
        }
        all.push_back({&object, item.model.cost.primitive, traits, std::move(paint),
                       std::move(revealed_part ? *revealed_part : geometry)});
    }
    return all;
}

std::vector<Plane> SceneExporter::planes_of(const Object& object) const {
    return cut_planes(scene.cuts, scene.objects, static_cast<std::size_t>(&object - scene.objects.data()));
}

std::vector<SceneExporter::Exported<ExportPart>> SceneExporter::parts(std::vector<Item> items) const {
    constexpr int sides_of_balls = 12;
    std::vector<Exported<ExportPart>> all;
    for (auto& [object, primitive, traits, paint, geometry] : generate(items)) {
        session.cancel.throw_if_requested();
        const std::vector<Plane> cuts = planes_of(*object);
        std::optional<ExportPart> part = geometry.take_points_or_lines(cuts);
        if (!part) {
            const Item& item = items[all.size()];
            check_triangles(geometry.triangle_count(item.model.cost.count, sides_of_balls), item);
            part = export_part(geometry.take_mesh(cuts, sides_of_balls).triangles);
        }
        part->color = [paint = paint](std::uint32_t label, const Vec3& position) {
            const Color color = paint.at(label, position);
            const auto levels =
                (255 * color.min(1.0F).unaryExpr(&srgb_encode)).round().cast<std::uint8_t>().eval();
            return Srgb8{levels[0], levels[1], levels[2]};
        };
        all.push_back({object, primitive, traits, paint, std::move(*part)});
    }
    return all;
}

std::vector<SceneExporter::Exported<ExportedMesh>> SceneExporter::meshes(std::vector<Item> items,
                                                                         int sides) const {
    std::vector<Exported<Geometry>> generated = generate(items);
    double count = 0;
    for (std::size_t i = 0; i < items.size(); ++i) {
        count += generated[i].form.triangle_count(items[i].model.cost.count, sides);
        check_triangles(count, items[i]);
    }
    std::vector<Exported<ExportedMesh>> all;
    for (auto& [object, primitive, traits, paint, geometry] : generated) {
        session.cancel.throw_if_requested();
        all.push_back({object, primitive, traits, paint, geometry.take_mesh(planes_of(*object), sides)});
    }
    return all;
}

}  // namespace filigree
