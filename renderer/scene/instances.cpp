#include "renderer/scene/instances.hpp"

#include "primitives/curve/strands.hpp"
#include "renderer/scene/chores.hpp"
#include "renderer/trace/affine_detail.hpp"
#include "renderer/trace/cut_shape.hpp"

namespace filigree {
namespace {

/// Among a build's details, the closed surface that its points stand for. In glass, they would be a hollow
/// shell.
constexpr double solid_detail = -1;

/// Which of its build's details each prop needs, if any. Copies whose pieces are within twice each other's size
/// in the picture share the finer.
std::vector<std::optional<double>> choose_details(const std::vector<Prop>& props, const std::vector<Use>& uses,
                                                  const View& still, bool draft) {
    std::vector<std::optional<double>> details(props.size());
    std::map<const Build*, double> finest;
    for (std::size_t i = 0; i < props.size(); ++i) {
        const Body& body = props[i].body();
        if (uses[i] == Use::glass && body.solid) details[i] = solid_detail;
        if (props[i].reveal < 1) details[i] = props[i].reveal;
        if (!body.recut) continue;
        if (const auto& made = props[i].build->details; draft && !made.empty() && made.begin()->second) {
            details[i] = made.begin()->first;
            continue;
        }
        const double radius =
            *(details[i] = finest_radius(*body.recut, props[i].extent, still) / props[i].placement.scale);
        if (radius <= 0) continue;
        double& least = finest.try_emplace(props[i].build.get(), radius).first->second;
        least = std::min(least, radius);
    }
    for (std::size_t i = 0; i < props.size(); ++i) {
        if (!(details[i] > 0.0) || !finest.contains(props[i].build.get())) continue;
        const double least = finest.at(props[i].build.get());
        details[i] = std::ldexp(least, std::ilogb(*details[i] / least));
    }
    return details;
}

/// Drops from each build's `cache` what no prop wants, and then makes what is missing.
template <class Cache, class Make>
void renew(const std::vector<Prop>& props, Cache Build::*cache,
           const std::vector<std::optional<typename Cache::key_type>>& keys, const Session& session,
           const Make& make) {
    std::map<Build*, std::set<typename Cache::key_type>> wanted;
    for (std::size_t i = 0; i < props.size(); ++i) {
        auto& own = wanted[props[i].build.get()];
        if (keys[i]) own.insert(*keys[i]);
    }
    for (const auto& entry : wanted) {
        std::erase_if(entry.first->*cache,
                      [&](const auto& item) { return !item.second || !entry.second.contains(item.first); });
        // A shape goes with the detail that it was made of.
        Build& build = *entry.first;
        std::erase_if(build.shapes, [&](const auto& shape) {
            const auto is_its_body = [&](const auto& detail) {
                return detail.second.get() == shape.first.first;
            };
            return shape.first.first != build.body.get() && std::ranges::none_of(build.details, is_its_body);
        });
    }
    std::vector<std::size_t> missing;
    for (std::size_t i = 0; i < props.size(); ++i) {
        if (keys[i] && ((*props[i].build).*cache).try_emplace(*keys[i]).second) missing.push_back(i);
    }
    do_chores(missing.size(), session, [&](std::size_t k, const Warn& warn) {
        const std::size_t i = missing[k];
        ((*props[i].build).*cache).at(*keys[i]) = make(i, warn);
    });
}

}  // namespace

std::vector<Instance> instances_of(const std::vector<Prop>& props, const std::vector<Use>& uses,
                                   const Extent& extent, const View& still, const View& view, double samples,
                                   bool draft, const Builder& builder, const Session& session) {
    const std::vector<std::optional<double>> details = choose_details(props, uses, still, draft);
    renew(props, &Build::details, details, session, [&](std::size_t i, const Warn& warn) {
        const Body& body = props[i].body();
        const auto* yarn = std::get_if<Yarn>(&body.geometry);
        std::optional<Geometry> geometry =
            yarn != nullptr              ? Geometry(revealed(*yarn, body.label_kind, *details[i]))
            : details[i] == solid_detail ? Geometry(*body.solid)
                                         : recut_for(body, *details[i], still, warn);
        return geometry ? std::make_shared<const Body>(body.with(std::move(*geometry))) : props[i].build->body;
    });
    const auto traced = [&](std::size_t i) {
        return details[i] ? props[i].build->details.at(*details[i]) : props[i].build->body;
    };

    std::vector<std::optional<std::pair<const Body*, ShapeOptions>>> kinds(props.size());
    for (std::size_t i = 0; i < props.size(); ++i) {
        if (props[i].body().ground() == nullptr)
            kinds[i] = {traced(i).get(),
                        ShapeOptions::of(*traced(i), uses[i], eye_of(view, props[i].placement), samples)};
    }
    renew(props, &Build::shapes, kinds, session, [&](std::size_t i, const Warn& /*warn*/) {
        return make_shape(builder, traced(i), kinds[i]->second);
    });

    std::vector<Instance> instances;
    for (std::size_t i = 0; i < props.size(); ++i) {
        const Prop& prop = props[i];
        const Ground* ground = prop.body().ground();
        const Similarity placement = ground != nullptr ? Similarity() : prop.placement;
        std::shared_ptr<const Shape> shape =
            ground != nullptr ? make_floor(floor_height(*ground, prop.placement, extent), uses[i])
                              : prop.build->shapes.at(*kinds[i]);
        std::vector<Plane> planes;
        planes.reserve(prop.planes.size());
        for (const Plane& plane : prop.planes)
            planes.push_back({placement.direction_to_local(plane.normal),
                              -plane.height(placement.translation) / placement.scale, plane.label});
        if (!planes.empty()) shape = make_cut_shape(std::move(shape), std::move(planes));
        instances.emplace_back(std::move(shape), placement, eye_of(view, placement));
    }
    return instances;
}

}  // namespace filigree
