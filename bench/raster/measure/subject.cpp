#include "bench/raster/measure/subject.hpp"

#include <fmt/format.h>

#include "primitives/curve/plane_curve.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/scene/stage.hpp"

namespace filigree::bench {
namespace {

constexpr int deepest_chaos_game = 14;

Plan plan_of(const ObjectSettings& object) {
    const Warn ignore = [](const std::string&) {};
    return blaming(object, [&] { return plan_object(object, load_model(object, ignore), ignore); });
}

bool has_depth(const ObjectSettings& object) {
    return object.type == ObjectType::curves || (object.is_attractor() && object.draw == Draw::attractor);
}

int depth_of(const ObjectSettings& object) {
    if (object.type == ObjectType::curves) return object.orders[1];
    if (object.method == Method::deterministic) return *object.iterations;
    return static_cast<int>(std::lround(std::log2(static_cast<double>(object.points)) / 2));
}

void deepen(ObjectSettings& object, int levels) {
    if (object.type == ObjectType::curves) {
        object.orders[1] = std::clamp(object.orders[1] + levels, 1, max_order);
        object.orders[0] = std::min(object.orders[0], object.orders[1]);
    } else if (object.method == Method::chaos) {
        object.points =
            std::llround(std::clamp(std::ldexp(static_cast<double>(object.points), 2 * levels), 1.0, 1e15));
    } else {
        object.iterations = std::clamp(*object.iterations + levels, 0, max_iterations);
    }
}

}  // namespace

Subject::Subject(Description scene, const Warn& warn) : scene_(std::move(scene)) {
    ImageSettings& image = scene_.image;
    image.filter = Filter::box;
    image.noise = image.clamp = std::nullopt;
    image.crop.reset();
    image.denoise = false;
    image.layers = {};
    scene_.camera.aperture = 0;

    double most = 0;
    for (std::size_t i = 0; i < scene_.objects.size(); ++i) {
        ObjectSettings& object = scene_.objects[i];
        if (!has_depth(object)) continue;
        Plan plan = plan_of(object);
        object.method = plan.method;
        if (plan.cut) {
            // The sweeps go by depth, so pieces that would be cut by size get the depth that gives about as
            // many.
            const double maps = std::max(static_cast<double>(plan.maps), 2.0);
            object.iterations = static_cast<int>(std::log(plan.count + 1) / std::log(maps));
            plan = plan_of(object);
        }
        if (plan.form == Form::descended) {
            throw InputError(
                object.origin.of("iterations"),
                fmt::format("this attractor is descended for each ray and never stored, so it cannot be "
                            "rasterized; give it fewer iterations, as in --set object.{}.iterations=3{}",
                            i, object.storage == Storage::descended ? ", and storage = \"stored\"" : ""));
        }
        if (object.is_attractor() && object.method == Method::deterministic) {
            object.iterations = plan.iterations;
            object.storage = Storage::stored;
        }
        if (plan.count <= most) continue;
        most = plan.count;
        lead_ = i;
        depth_ = depth_of(object);
    }
    Session session;
    session.warn = warn;
    extent_ = Stage(session).measure(scene_, 0);
}

Subject Subject::at_depth(int depth) const {
    Subject changed = *this;
    changed.depth_ = depth;
    for (ObjectSettings& object : changed.scene_.objects) {
        if (has_depth(object)) deepen(object, depth - depth_);
    }
    return changed;
}

Subject Subject::at_size(const std::array<int, 2>& size) const {
    Subject changed = *this;
    changed.scene_.image.size = size;
    return changed;
}

Subject Subject::with_samples(int samples) const {
    Subject changed = *this;
    changed.scene_.image.samples = samples;
    return changed;
}

Description Subject::scene_for(Technique technique) const {
    Description scene = scene_;
    scene.image.shadows = technique > Technique::direct;
    scene.image.integrator = technique == Technique::path        ? Integrator::path
                             : technique == Technique::occlusion ? Integrator::ao
                                                                 : Integrator::preview;
    if (!scene.image.shadows) {
        scene.studio.floor = false;
        std::erase_if(scene.objects, [](const ObjectSettings& object) { return object.shadow_only; });
    }
    return scene;
}

std::string Subject::depth_name() const {
    if (!lead_) return "depth";
    const ObjectSettings& lead = scene_.objects[*lead_];
    return lead.type == ObjectType::curves ? "order" : lead.method == Method::chaos ? "level" : "iteration";
}

std::array<int, 2> Subject::depth_limits() const {
    if (!lead_) return {0, 0};
    const ObjectSettings& lead = scene_.objects[*lead_];
    if (lead.type == ObjectType::curves) return {1, max_order};
    return {0, lead.method == Method::chaos ? std::max(deepest_chaos_game, depth_) : max_iterations};
}

double Subject::planned_primitives() const {
    double count = 0;
    for (const ObjectSettings& object : scene_.objects) count += plan_of(object).count;
    return count;
}

std::vector<int> default_depths(const Subject& subject) {
    constexpr double most_primitives = 1e6;
    constexpr int most_steps = 10;
    constexpr int most_further = 3;
    const int own = subject.depth();
    const auto [least, greatest] = subject.depth_limits();
    const auto affordable = [&](int depth) {
        try {
            return subject.at_depth(depth).planned_primitives() <= most_primitives;
        } catch (const InputError&) {
            return false;
        }
    };
    int last = own;
    while (last < std::min(own + most_further, greatest) && affordable(last + 1)) ++last;
    const int stride = (last - least) / most_steps + 1;
    std::vector<int> depths;
    for (int depth = least + (own - least) % stride; depth <= last; depth += stride) depths.push_back(depth);
    return depths;
}

}  // namespace filigree::bench
