#include "renderer/build/held_look.hpp"
#include <set>

namespace filigree {

void HeldLook::add(const std::string& name, const Orbit& orbit) {
    Orbit& all = orbits_[name];
    all.pictures += orbit.pictures;
    all.radii.insert(all.radii.end(), orbit.radii.begin(), orbit.radii.end());
    if (!orbit.extremes) return;
    const ValueSpan so_far = all.extremes.value_or(*orbit.extremes);
    all.extremes = {std::min(so_far[0], (*orbit.extremes)[0]), std::max(so_far[1], (*orbit.extremes)[1])};
}

void HeldLook::add(const Description& scene, const std::vector<PlacedObject>& all_placed) {
    for (std::size_t i = 0; i < all_placed.size(); ++i) {
        const Object& object = scene.objects[i];
        if (!object.is_orbit() || object.is_density) continue;
        const Model& model = all_placed[i].prototype->model;
        Orbit orbit{
            1, {}, model.field && object.color_by == ColorBy::data ? model.field->extremes : std::nullopt};
        if (const Value* radius = find_fact(model.facts, "radius"); radius != nullptr && radius->number())
            orbit.radii.push_back(*radius->number() * all_placed[i].placement.scale / object.radius_scale());
        add(object.origin.name, orbit);
    }
}

void HeldLook::add(const HeldLook& other) {
    for (const auto& [name, orbit] : other.orbits_) add(name, orbit);
    if (!moments) moments = other.moments;
}

void HeldLook::apply(Description& scene, double size) const {
    for (Object& object : scene.objects) {
        const auto found = orbits_.find(object.origin.name);
        if (found == orbits_.end() || found->second.pictures < 2 || !object.is_orbit() || object.is_density)
            continue;
        object.held_extremes = found->second.extremes;
        std::vector<double> radii = found->second.radii;
        if (radii.empty() || !object.get("radius").is_nothing() || !object.get("radius_by").is_nothing())
            continue;
        std::ranges::sort(radii);
        // An orbit that is small in the whole picture must still be seen.
        object.set("radius", std::max(radii[radii.size() / 2], size / 1200 / object.radius_scale()));
    }
}

void HeldLook::choose_moments(int count, const std::function<Description(int)>& scene_at) {
    if (count < 2 || !scene_at(0).image.has_density) return;
    std::vector<Description> chosen;
    for (const int i : std::set{0, count / 2, count - 1}) chosen.push_back(scene_at(i));
    moments = std::make_shared<const std::vector<Description>>(std::move(chosen));
}

}  // namespace filigree
