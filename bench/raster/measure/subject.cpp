#include "bench/raster/measure/subject.hpp"

#include <fmt/format.h>

#include "bench/raster/gl/quiet_session.hpp"
#include "primitives/curve/plane_curve.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/platform/limits.hpp"

namespace filigree::bench {
namespace {

constexpr int deepest_chaos_game = 14;

Model model_of(const Object& object) {
    LruCache memo;
    return load_object(object, loading_of(object, true, memo, [](const std::string&) {}));
}

/// The key that says how deep a fractal is, or nothing if the object has none.
std::string depth_key(const Object& object) {
    if (object.owner) return "";
    if (!object.get("orders").is_nothing()) return "orders";
    if (toml_text(object.get("draw")) != "\"attractor\"") return "";
    return toml_text(object.get("method")) == "\"chaos\"" ? "points" : "iterations";
}

int whole_of(const Value& value) {
    return static_cast<int>(*value.number());
}

int depth_of(const Object& object) {
    const std::string key = depth_key(object);
    const Value value = object.get(key);
    if (key == "orders") return whole_of(value.as<Value::List>()->back());
    return key == "points" ? static_cast<int>(std::lround(std::log2(*value.number()) / 2)) : whole_of(value);
}

void deepen(Object& object, int levels) {
    const std::string key = depth_key(object);
    if (key == "orders") {
        const int last = std::clamp(depth_of(object) + levels, 1, max_order);
        object.set(key,
                   Value::List{std::min(whole_of(object.get(key).as<Value::List>()->front()), last), last});
    } else if (key == "points") {
        object.set(key, std::max(std::round(std::ldexp(*object.get(key).number(), 2 * levels)), 1.0));
    } else if (key == "iterations") {
        object.set(key, std::clamp(depth_of(object) + levels, 0, max_iterations));
    }
}

/// Sets an attractor's automatic keys (method, iterations and storage) explicitly, so that its geometry is
/// stored at every depth. Returns its primitive count.
double pin_depth(Object& object) {
    Model model = model_of(object);
    if (model.cost.primitive == Primitive::pieces)
        throw InputError(object.origin.of("start"),
                         "solid pieces are not rasterized; export them as .ply, and compare that mesh");
    if (depth_key(object) == "orders") return model.cost.count;
    object.set("method", *find_fact(model.facts, "method"));
    if (depth_key(object) == "points") return model.cost.count;
    if (object.get("iterations").is_nothing() && find_fact(model.facts, "patches") == nullptr) {
        // The sweeps vary the depth, so an attractor that would be subdivided by size is given the iteration
        // count that yields about as many pieces.
        const double maps = std::max(*find_fact(model.facts, "maps")->number(), 2.0);
        object.set("iterations", static_cast<int>(std::log(model.cost.count + 1) / std::log(maps)));
        model = model_of(object);
    }
    if (!model.cost.stored) {
        throw InputError(
            object.origin.of("iterations"),
            fmt::format(
                "this attractor is descended for each ray and never stored, so it cannot be rasterized; give "
                "it fewer iterations, as in --set {}.iterations=3{}",
                object.origin.name,
                toml_text(object.get("storage")) == "\"descended\"" ? ", and storage = \"stored\"" : ""));
    }
    object.set("iterations", *find_fact(model.facts, "iterations"));
    object.set("storage", "stored");
    return model.cost.count;
}

}  // namespace

Subject::Subject(Description scene, const Warn& warn) : scene_(std::move(scene)) {
    if (!scene_.cuts.empty())
        throw InputError(scene_.cuts[0].origin.of(),
                         "cuts are not rasterized; export the scene as .ply, and compare that");
    if (scene_.camera.headlight > 0)
        throw InputError(scene_.camera.origin.of("headlight"),
                         "the headlight is not rasterized; turn it off, or put a point light in its place");
    for (const Object& object : scene_.objects) {
        if (object.is_see_through())
            throw InputError(object.origin.of("opacity"),
                             "see-through objects are not rasterized; make it opaque");
        if (std::holds_alternative<ArrowsObject>(object.kind))
            throw InputError(object.origin.of(),
                             "arrows are not rasterized; export them as .ply, and compare that mesh");
    }
    // The two renderers are compared on the picture alone.
    scene_.axes.reset();
    scene_.labels.clear();
    scene_.scale_bar.reset();
    ImageSettings& image = scene_.image;
    image.width = image.outline = std::nullopt;
    image.filter = Filter::box;
    image.noise = image.clamp = std::nullopt;
    image.crop.reset();
    image.denoise = false;
    image.layers = {};
    scene_.camera.aperture = 0;

    double most = 0;
    for (std::size_t i = 0; i < scene_.objects.size(); ++i) {
        Object& object = scene_.objects[i];
        if (depth_key(object).empty()) continue;
        const double count = pin_depth(object);
        if (count <= most) continue;
        most = count;
        lead_ = i;
        depth_ = depth_of(object);
    }
    Session session = quiet_session();
    session.warn = warn;
    extent_ = SceneBuilder(session).measure(scene_, 0);
}

Subject Subject::at_depth(int depth) const {
    Subject changed = *this;
    changed.depth_ = depth;
    for (Object& object : changed.scene_.objects) deepen(object, depth - depth_);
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
        std::erase_if(scene.objects,
                      [](const Object& object) { return toml_text(object.get("shadow_only")) == "true"; });
    }
    return scene;
}

std::string Subject::depth_name() const {
    if (!lead_) return "depth";
    const std::string key = depth_key(scene_.objects[*lead_]);
    return key == "orders" ? "order" : key == "points" ? "level" : "iteration";
}

std::array<int, 2> Subject::depth_limits() const {
    if (!lead_) return {0, 0};
    const std::string key = depth_key(scene_.objects[*lead_]);
    if (key == "orders") return {1, max_order};
    return {0, key == "points" ? std::max(deepest_chaos_game, depth_) : max_iterations};
}

double Subject::planned_primitives() const {
    double count = 0;
    for (const Object& object : scene_.objects) count += model_of(object).cost.count;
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
