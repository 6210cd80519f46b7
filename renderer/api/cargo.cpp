#include "renderer/api/cargo.hpp"

#include <utility>
#include "primitives/curve/strands.hpp"
#include "primitives/curve/tube.hpp"
#include "primitives/formats/stl_file.hpp"
#include "primitives/solid/cut_away.hpp"
#include "primitives/solid/solid_mesh.hpp"
#include "primitives/surface/closure.hpp"
#include "primitives/surface/face_labels.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/scene/color_scales.hpp"
#include "renderer/trace/outline.hpp"

namespace filigree {

namespace {

std::uint32_t label_for_export(const Body& body, std::size_t vertex, std::size_t owner) {
    if (const auto* points = std::get_if<PointSet>(&body.geometry))
        return points->labels.empty() ? 0 : points->labels[vertex];
    if (const auto* yarn = std::get_if<Yarn>(&body.geometry))
        return yarn->labels.empty() ? body.label_of(yarn->strands[owner]) : yarn->labels[vertex];
    return corner_label(std::get<TriangleSet>(body.geometry), owner, vertex);
}

double triangles_needed(const Cargo::Item& item, int sides) {
    const Geometry& geometry = item.body.geometry;
    if (const auto* yarn = std::get_if<Yarn>(&geometry)) return tube_triangle_bound(*yarn, sides);
    if (const auto* pieces = std::get_if<SolidPieces>(&geometry))
        return item.model.cost.count * solid_triangle_count(*pieces->solid, sides);
    if (!std::holds_alternative<PointSet>(geometry)) return item.model.cost.count;
    return item.model.cost.count *
           (item.body.discs ? sides : static_cast<double>(unit_ball_mesh(sides).triangles.size()));
}

void check_triangles(double count, const Cargo::Item& item) {
    const Cost& cost = item.model.cost;
    const std::string what = count_text(count) + " triangles";
    const std::string remedy = cost.primitive == Primitive::points || cost.primitive == Primitive::segments
                                   ? "lower --sides, or " + cost.remedy.substr(0, cost.remedy.find(','))
                                   : cost.remedy;
    check_export_size(count * stl_triangle_bytes, item.object->origin.of(cost.key), what, remedy);
    check_memory(2 * count * stl_triangle_bytes, item.object->origin.of(cost.key), what, remedy);
}

}  // namespace

std::uint32_t corner_label(const TriangleSet& set, std::size_t triangle, std::size_t vertex) {
    const std::uint32_t own = set.labels.empty() ? 0 : set.labels[triangle];
    return set.vertex_labels.empty() || own >= first_cut_label ? own : set.vertex_labels[vertex];
}

void check_export_size(double bytes, const Location& where, const std::string& what,
                       const std::string& remedy) {
    if (bytes <= max_export_bytes) return;
    throw InputError(where, fmt::format("{} would make a file of {}, and the limit is {}; {}", what,
                                        bytes_text(bytes), bytes_text(max_export_bytes), remedy));
}

Loading Cargo::loading(const Object& object) {
    Loading result = loading_of(object, true, memo_, session.warn);
    result.purpose = Purpose::file;
    result.note = session.note;
    result.cancel = session.cancel;
    return result;
}

Cargo::Item Cargo::load(const Object& object) {
    session.cancel.throw_if_requested();
    return {&object, load_object(object, loading(object))};
}

std::vector<Cargo::Item> Cargo::load_all() {
    std::vector<Item> items;
    for (const Object& object : scene.objects) {
        if (!object.is_backdrop() && object.reveal > 0) items.push_back(load(object));
    }
    if (const auto hidden = std::ranges::find(scene.objects, 0.0, &Object::reveal);
        items.empty() && hidden != scene.objects.end())
        throw InputError(
            hidden->origin.of("reveal"),
            "there is nothing to export, because reveal is 0; in an animation, --at chooses a later moment");
    if (items.empty())
        throw InputError(scene.objects.front().origin.of(),
                         "the scene has only floors, which are not exported");
    return items;
}

std::vector<ShownField> Cargo::fields_for(const std::vector<Item>& items) const {
    std::vector<std::shared_ptr<const FieldSummary>> own(scene.objects.size());
    for (const Item& item : items) own[item.object - scene.objects.data()] = item.model.field;
    if (std::ranges::any_of(items, [](const Item& item) { return item.object->shows_field(); })) {
        for (std::size_t i = 0; i < own.size(); ++i) {
            if (!own[i] && scene.objects[i].shows_field())
                own[i] = Cargo(scene, session).load(scene.objects[i]).model.field;
        }
    }
    return shown_fields(scene, own);
}

void Cargo::generate_whole(std::vector<Item>& items) const {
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
    for (Item& item : items) {
        session.cancel.throw_if_requested();
        item.body = std::exchange(item.model.generate, {})();
        const Object& object = *item.object;
        const bool by_place = object.labels() != object.color_by;
        item.paint =
            object.paint(scene.materials.at(object.material).color, item.body,
                         by_place ? Outline(item.body).extent(Mat3::Identity(), finest_extent_side) : Extent(),
                         fields[item.object - scene.objects.data()]);
        item.paint->cut_colors = cut_colors(scene.cuts);
        if (auto* yarn = std::get_if<Yarn>(&item.body.geometry); yarn != nullptr && object.reveal < 1)
            *yarn = revealed(*yarn, item.body.label_kind, object.reveal);
    }
}

std::vector<Plane> Cargo::planes_of(const Item& item) const {
    return cut_planes(scene.cuts, scene.objects, static_cast<std::size_t>(item.object - scene.objects.data()));
}

void Cargo::turn_to_triangles(Item& item, int sides) const {
    session.cancel.throw_if_requested();
    Body& body = item.body;
    std::vector<Plane> planes = planes_of(item);
    TriangleSet set;
    std::optional<bool> closed;
    if (const auto* points = std::get_if<PointSet>(&body.geometry)) {
        set = bead_mesh(*points, sides, body.discs, body.plane.value_or(Vec3::UnitZ()));
        closed = item.smooth = !body.discs;
    } else if (const auto* yarn = std::get_if<Yarn>(&body.geometry)) {
        set = tube_shells(*yarn, sides, [&](const Strand& strand) { return body.label_of(strand); });
        closed = item.smooth = true;
        for (const Ball& vertex : yarn->vertices)
            item.thinnest = std::min(item.thinnest, 2 * vertex.radius / yarn->frame.scale);
    } else if (const auto* pieces = std::get_if<SolidPieces>(&body.geometry)) {
        bool is_cut = false;
        std::tie(set, is_cut) = solid_mesh(*pieces, planes, sides);
        if (is_cut) planes.clear();
        item.smooth = std::holds_alternative<Ellipsoid>(pieces->solid->start);
    } else {
        set = std::get<TriangleSet>(std::move(body.geometry));
        if (!body.may_enclose) closed = false;
        item.smooth = !set.normals.empty();
    }
    if (!closed && !planes.empty()) closed = closure_of(set) != Closure::open;
    for (const Plane& plane : planes) cut_away(set, plane, body.label_kind, *closed);
    if (body.label_kind != LabelKind::index && set.vertex_labels.empty()) split_between_labels(set);
    body.geometry = std::move(set);
}

void Cargo::generate(std::vector<Item>& items) const {
    constexpr int sides_of_balls = 12;
    generate_whole(items);
    for (Item& item : items) {
        auto* points = std::get_if<PointSet>(&item.body.geometry);
        auto* yarn = std::get_if<Yarn>(&item.body.geometry);
        if (points == nullptr && yarn == nullptr) {
            check_triangles(triangles_needed(item, sides_of_balls), item);
            turn_to_triangles(item, sides_of_balls);
            continue;
        }
        for (const Plane& plane : planes_of(item))
            points != nullptr ? cut_away(*points, plane) : cut_away(*yarn, plane, item.body.label_kind);
    }
}

void Cargo::generate_meshes(std::vector<Item>& items, int sides) const {
    generate_whole(items);
    double count = 0;
    for (const Item& item : items) check_triangles(count += triangles_needed(item, sides), item);
    for (Item& item : items) turn_to_triangles(item, sides);
}

ExportPart Cargo::part_of(const Item& item) {
    const Body& body = item.body;
    ExportPart part;
    if (const auto* points = std::get_if<PointSet>(&body.geometry)) {
        part.geometry = points;
    } else if (const auto* yarn = std::get_if<Yarn>(&body.geometry)) {
        part.geometry = yarn;
    } else {
        part.geometry = &std::get<TriangleSet>(body.geometry);
    }
    part.color = [&body, &paint = *item.paint](const Vec3& position, std::size_t vertex, std::size_t owner) {
        const Color color = paint.at(label_for_export(body, vertex, owner), position);
        const auto levels = (255 * color.min(1.0F).unaryExpr(&srgb_encode)).round().cast<std::uint8_t>().eval();
        return Srgb8{levels[0], levels[1], levels[2]};
    };
    return part;
}

}  // namespace filigree
