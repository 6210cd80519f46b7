#include "renderer/api/cargo.hpp"

#include "renderer/platform/resources.hpp"
#include "renderer/trace/outline.hpp"

namespace filigree {

namespace {

std::uint32_t label_for_export(const Body& body, std::size_t vertex, std::size_t owner) {
    if (const auto* points = std::get_if<PointSet>(&body.geometry))
        return points->labels.empty() ? 0 : points->labels[vertex];
    if (const auto* yarn = std::get_if<Yarn>(&body.geometry))
        return yarn->labels.empty() ? body.label_of(yarn->strands[owner]) : yarn->labels[vertex];
    const auto& set = std::get<TriangleSet>(body.geometry);
    return !set.vertex_labels.empty() ? set.vertex_labels[vertex] : set.labels.empty() ? 0 : set.labels[owner];
}

}  // namespace

void check_export_size(double bytes, const Location& where, const std::string& what,
                       const std::string& remedy) {
    if (bytes <= max_export_bytes) return;
    throw InputError(where, fmt::format("{} would make a file of {}, and the limit is {}; {}", what,
                                        bytes_text(bytes), bytes_text(max_export_bytes), remedy));
}

Loading Cargo::loading(const Object& object) {
    Loading result = loading_of(object, true, memo_, session.warn);
    result.purpose = Purpose::file;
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
        if (!object.is_backdrop()) items.push_back(load(object));
    }
    if (items.empty())
        throw InputError(scene.objects.front().origin.of(),
                         "the scene has only floors, which are not exported");
    return items;
}

void Cargo::generate(std::vector<Item>& items) const {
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
        check_export_size(bytes, where, cost.in_words(), remedy);
        check_memory(1.5 * bytes, where, cost.in_words(), remedy);
    }
    for (Item& item : items) {
        session.cancel.throw_if_requested();
        item.body = std::exchange(item.model.generate, {})();
    }
}

ExportPart Cargo::part_of(const Item& item) const {
    const Body& body = item.body;
    const Object& object = *item.object;
    ExportPart part;
    if (const auto* points = std::get_if<PointSet>(&body.geometry)) {
        part.geometry = points;
    } else if (const auto* yarn = std::get_if<Yarn>(&body.geometry)) {
        part.geometry = yarn;
    } else {
        part.geometry = &std::get<TriangleSet>(body.geometry);
    }
    const bool by_place = object.labels() != object.color_by;
    const Paint paint =
        object.paint(scene.materials.at(object.material).color, body,
                     by_place ? Outline(body).extent(Mat3::Identity(), finest_extent_side) : Extent());
    part.color = [&body, paint](const Vec3& position, std::size_t vertex, std::size_t owner) {
        const Color color = paint.at(label_for_export(body, vertex, owner), position);
        const auto levels = (255 * color.min(1.0F).unaryExpr(&srgb_encode)).round().cast<std::uint8_t>().eval();
        return Srgb8{levels[0], levels[1], levels[2]};
    };
    return part;
}

}  // namespace filigree
