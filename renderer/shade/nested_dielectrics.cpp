#include "renderer/shade/nested_dielectrics.hpp"

namespace filigree {
namespace {

constexpr std::uint32_t sheet_mask = 0xFFFF;

bool has_sheet(CrossedSheets sheets, int object) {
    const auto code = static_cast<std::uint32_t>(object + 1);
    return (sheets & sheet_mask) == code || sheets >> 16U == code;
}

CrossedSheets with_sheet_toggled(CrossedSheets sheets, int object) {
    const auto code = static_cast<std::uint32_t>(object + 1);
    if ((sheets & sheet_mask) == code) return sheets >> 16U;
    return sheets >> 16U == code ? sheets & sheet_mask : sheets << 16U | code;
}

template <class Item, class Same>
int index_in(std::vector<Item>& items, const Item& item, const Same& same) {
    const auto index = std::ranges::find_if(items, same) - items.begin();
    if (index == std::ssize(items)) items.push_back(item);
    return static_cast<int>(index);
}

}  // namespace

void NestedDielectrics::add(const MaterialSettings& material, const Paint& paint, const Instance& shape) {
    Object& object = objects_.emplace_back();
    if (material.type != MaterialType::glass) return;
    const int optics = index_in(optics_, {material, {}}, [&](const Optics& known) {
        return known.material.ior == material.ior && known.material.roughness == material.roughness;
    });
    optics_[optics].box.extend(padded(shape.bounds(), shape.tolerance()));
    object.size = shape.bounds().diagonal().norm();
    object.substance = index_in(substances_, {material, paint, optics}, [&](const Substance& known) {
        return known.optics == optics && known.paint.has_colors_of(paint);
    });
}

void NestedDielectrics::link() {
    if (empty()) return;
    boundaries_.emplace_back(Glass({.type = MaterialType::glass, .ior = 1}));
    for (const Optics& optics : optics_) boundaries_.emplace_back(Glass(optics.material));
    for (int inner = 0; inner < std::ssize(optics_); ++inner) {
        for (int outer = 0; outer < std::ssize(optics_); ++outer) {
            if (inner == outer || !optics_[inner].box.intersects(optics_[outer].box)) continue;
            MaterialSettings relative = optics_[inner].material;
            relative.ior /= optics_[outer].material.ior;
            pairs_[{inner, outer}] = static_cast<int>(boundaries_.size());
            boundaries_.emplace_back(Glass(relative));
        }
    }
}

/// Of two objects that contain a point, returns the one whose glass fills it: the smaller, or on a tie the
/// later.
int NestedDielectrics::higher_priority(int a, int b) const {
    if (a == no_object || b == no_object) return std::max(a, b);
    return std::pair(objects_[a].size, -a) < std::pair(objects_[b].size, -b) ? a : b;
}

int NestedDielectrics::around(const World& world, const Ray& ray) const {
    int found = no_object;
    world.for_each_near(ray.origin, 0, [&](int object) {
        if (is_glass(object) && world.instance(object).contains(ray)) found = higher_priority(found, object);
    });
    return found;
}

bool NestedDielectrics::meet_opaque(const World& world, const Ray& ray, Hit& hit, Crossing& crossing) const {
    const SurfaceInteraction face = crossing.surface;
    // A ray that leaves the face starts up to twice its tolerance away, and must not start behind anything.
    const double own = 3 * world.instance(hit.object).tolerance();
    bool met = false;
    world.for_each_near(face.position, own, [&](int object) {
        if (met || is_glass(object)) return;
        const Instance& shape = world.instance(object);
        const double gap = own + shape.tolerance();
        const Ray across{face.position + gap * face.geometric,
                         -face.geometric,
                         2 * gap,
                         ray.detail,
                         no_object,
                         nullptr,
                         ray.opacity_sample};
        const Hit touch = first_hit(shape, across, object);
        if (touch.object == no_object) return;
        const SurfaceInteraction surface = shape.surface(across, touch);
        // An opaque surface counts only if it is parallel to the face, and not if the face merely abuts it.
        met = surface.geometric.dot(ray.direction) < 0 && surface.geometric.dot(face.geometric) > 0.99;
        if (!met) return;
        crossing.surface = surface;
        hit = {hit.distance, object, touch.primitive, touch.place, touch.size};
    });
    return met;
}

/// Fills in the media on both sides, and returns whether anything changes between them.
bool NestedDielectrics::find_sides(const World& world, const Ray& ray, int object, Crossing& crossing) const {
    SurfaceInteraction& surface = crossing.surface;
    const Instance& shape = world.instance(object);
    const CrossedSheets sheets = crossing.before.sheets;
    bool alone = true;
    double gap = 0;
    world.for_each_near(surface.position, shape.tolerance(), [&](int other) {
        if (other == object || !is_glass(other)) return;
        alone = false;
        gap = std::max(gap, shape.tolerance() + world.instance(other).tolerance());
    });
    surface.before += gap * surface.geometric;
    surface.beyond -= gap * surface.geometric;
    const Ray before{surface.before, surface.geometric, infinity, ray.detail};
    const Ray beyond{surface.beyond, -surface.geometric, infinity, ray.detail};

    std::array<bool, 2> own{};
    crossing.beyond.sheets = sheets;
    if (shape.is_open()) {
        crossing.beyond.sheets = with_sheet_toggled(sheets, object);
        own = {has_sheet(sheets, object), !has_sheet(sheets, object)};
    } else if (!alone) {
        own = {shape.contains(before), shape.contains(beyond)};
    } else if (shape.is_union_of_primitives()) {
        own = {!surface.front, surface.front};
    } else {
        own = {ray.inside == object, ray.inside != object || shape.contains(beyond)};
    }
    crossing.before.object = own[0] ? object : no_object;
    crossing.beyond.object = own[1] ? object : no_object;

    bool others_change = false;
    if (!alone) {
        world.for_each_near(surface.position, shape.tolerance(), [&](int other) {
            if (other == object || !is_glass(other)) return;
            const Instance& near = world.instance(other);
            const bool holds_before = has_sheet(sheets, other) || near.contains(before);
            const bool holds_beyond = has_sheet(sheets, other) || near.contains(beyond);
            if (holds_before) crossing.before.object = higher_priority(crossing.before.object, other);
            if (holds_beyond) crossing.beyond.object = higher_priority(crossing.beyond.object, other);
            if (substance_of(other) == substance_of(object)) {
                own = {own[0] || holds_before, own[1] || holds_beyond};
            } else if (holds_before != holds_beyond) {
                crossing.tint *= substances_[substance_of(other)].paint.base();
                others_change = true;
            }
        });
    }
    const bool parts = substance_of(crossing.before.object) != substance_of(crossing.beyond.object);
    crossing.tinted = own[0] != own[1] ||
                      (parts && higher_priority(crossing.before.object, crossing.beyond.object) == object);
    return parts || crossing.tinted || others_change;
}

void NestedDielectrics::choose_boundary(Crossing& crossing) const {
    const int inner = higher_priority(crossing.before.object, crossing.beyond.object);
    crossing.within = inner == crossing.before.object;
    const int outer = crossing.within ? crossing.beyond.object : crossing.before.object;
    const auto optics_of = [&](int object) {
        return object == no_object ? -1 : substances_[substance_of(object)].optics;
    };
    if (outer == no_object) {
        crossing.boundary = 1 + optics_of(inner);
    } else {
        const auto found = pairs_.find({optics_of(inner), optics_of(outer)});
        crossing.boundary = found == pairs_.end() ? 0 : found->second;
    }
}

Crossing NestedDielectrics::cross(const World& world, Ray ray, CrossedSheets sheets, Hit& hit) const {
    // After this many faces with the same glass on both sides, the next counts as a bounce, so that the limit
    // on bounces ends the path.
    constexpr int most_skipped = 256;
    Crossing crossing;
    double travelled = 0;
    for (int skipped = 0;; ++skipped) {
        crossing.before = {ray.inside, sheets};
        if (hit.object == no_object) break;
        const Instance& shape = world.instance(hit.object);
        crossing.surface = shape.surface(ray, hit);
        if (!is_glass(hit.object) || meet_opaque(world, ray, hit, crossing)) break;
        if (ray.inside == no_object && !crossing.surface.front && shape.is_union_of_primitives()) {
            // The ray began just inside a neighbour of the primitive that it left, so this wall may be interior
            // to the union. Trace it again as a ray inside the object.
            ray.inside = hit.object;
        } else if (find_sides(world, ray, hit.object, crossing) || skipped >= most_skipped) {
            choose_boundary(crossing);
            break;
        } else {
            travelled += hit.distance;
            ray = {crossing.surface.beyond,
                   ray.direction,
                   ray.t_max - hit.distance,
                   ray.detail,
                   crossing.beyond.object,
                   nullptr,
                   ray.opacity_sample.is_drawn() ? ray.opacity_sample.for_item(1) : OpacitySample()};
            sheets = crossing.beyond.sheets;
        }
        hit = world.first_hit(ray);
    }
    hit.distance += travelled;
    return crossing;
}

}  // namespace filigree
