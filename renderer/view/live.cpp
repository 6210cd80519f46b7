#include "renderer/view/live.hpp"

#include <set>
#include <utility>

#include "renderer/materials/presets.hpp"
#include "renderer/view/progressive_render.hpp"
#include "renderer/view/viewpoint.hpp"

namespace filigree {

namespace {

using nlohmann::json;

/// A larger picture is shown at about this many pixels.
constexpr double most_shown_pixels = 2560 * 1440;
constexpr std::size_t most_objects_listed = 200;

json plain_json(const Value& value) {
    if (const auto* text = value.as<std::string>()) return *text;
    if (value.number()) return *value.number();
    const auto* list = value.as<Value::List>();
    json items;
    for (std::size_t i = 0; list != nullptr && i < list->size(); ++i) items.push_back(plain_json((*list)[i]));
    return items;
}

/// Returns each control that the object has, with the value of its key and any value that Filigree chose
/// automatically.
json controls_of(Object object, const Facts& facts) {
    json controls{{"type", object.type()}};
    const std::vector<Key> keys = keys_of(object);
    for (const char* name : {"iterations", "orders", "radius", "material"}) {
        const Key* key = find_key(keys, name);
        if (key == nullptr) continue;
        const Value* chosen = find_fact(facts, name);
        controls[name] = {{"value", plain_json(key->get())},
                          {"chosen", chosen != nullptr ? plain_json(*chosen) : json()}};
    }
    return controls;
}

class Live {
public:
    Live(AdjustedScene scene, ViewChannel& channel)
        : channel_(channel), wanted_(std::move(scene)), scene_builder_(session_) {
        session_.cancel = channel.cancel();
        session_.warn = [this](const std::string& message) {
            if (std::ranges::count(warnings_, message) == 0) warnings_.push_back(message);
        };
        display_.state["picture"] = 0;
    }

    void run() {
        while (const auto taken = channel_.take(!stale_ && (!progressive_ || progressive_->finished()))) {
            try {
                if (!taken->first.empty()) action_error_.clear();
                for (const Action& given : taken->first)
                    std::visit([this](const auto& each) { act(each); }, given);
                if (stale_) begin();
                if (progressive_ && !progressive_->finished()) advance();
            } catch (const Interrupted&) {
                continue;
            } catch (const std::bad_alloc&) {
                go_back("out of memory; filigree info shows what the scene needs");
            } catch (const std::exception& error) {
                go_back(error.what());
            }
            show(taken->second);
        }
    }

private:
    /// Returns the overrides that place the camera, rounded to within a tenth of a pixel at the scene's own
    /// resolution, which may be finer than the displayed one.
    std::vector<Override> camera_keys() const {
        const double pixels = 0.1 * image_.window().height / asked_.height;
        std::vector<Override> keys =
            viewpoint_->rounded(pixels, progressive_ ? &progressive_->built().world : nullptr).overrides();
        keys.insert(keys.end(), stretch_keys_.begin(), stretch_keys_.end());
        return keys;
    }

    template <class Move>
    void move_camera(const Move& move) {
        if (!viewpoint_) return;
        move(*viewpoint_, static_cast<double>(image_.window().height) / image_.size[1]);
        wanted_.move_camera(camera_keys());
        stale_ = true;
    }

    void act(const action::Orbit& orbit) {
        move_camera([&](Viewpoint& viewpoint, double /*cropped*/) { viewpoint.orbit(orbit.move); });
    }
    void act(const action::Pan& pan) {
        move_camera([&](Viewpoint& viewpoint, double cropped) { viewpoint.pan(cropped * pan.move); });
    }
    void act(const action::Zoom& zoom) {
        const Rect window = image_.window();
        const Vec2 place((window.x + zoom.place.x() * window.width) / image_.size[0],
                         (window.y + zoom.place.y() * window.height) / image_.size[1]);
        move_camera([&](Viewpoint& viewpoint, double /*cropped*/) {
            viewpoint.zoom(place, zoom.factor, progressive_ ? &progressive_->built().world : nullptr);
        });
    }
    void act(const action::Edit& edit) {
        wanted_.edit(edit);
        stale_ = true;
    }
    void act(action::Illuminate light) {
        wanted_.illuminate(light.on);
        stale_ = true;
    }
    void act(const action::Seek& seek) {
        wanted_.seek(seek.moment);
        stale_ = true;
    }
    void act(action::Reset /*reset*/) {
        wanted_.reset();
        stale_ = true;
    }
    void act(action::Reload /*reload*/) {
        try {
            wanted_.reload();
            file_error_.clear();
            stale_ = file_is_new_ = true;
        } catch (const std::runtime_error& error) {
            file_error_ = error.what();
        }
    }

    /// Starts a ProgressiveRender of `wanted_`.
    void begin() {
        Description scene = wanted_.describe();
        if (file_is_new_ || display_.watched.empty()) display_.watched = scene.inputs;
        const Rect asked = scene.image.window();
        const double factor = std::sqrt(most_shown_pixels / static_cast<double>(asked.area()));
        if (factor < 1) scene.image.rescale(factor);
        progressive_.reset();
        const double bytes = film_bytes(scene.image);
        warnings_ = lasting_warnings_;
        if (const std::string key = wanted_.geometry_key(); key != measured_) {
            measured_.clear();
            warnings_.clear();
            extent_ = scene_builder_.measure(scene, bytes);
            lasting_warnings_ = warnings_;
            measured_ = key;
        }
        std::ranges::for_each(scene.warnings, session_.warn);
        if (!scene.camera.position) stretch_keys_.clear();
        const std::optional<Vec3> stretch = portrait_stretch(scene, extent_.aspect_basis);
        for (std::size_t i = 0; stretch && i < scene.own_objects(); ++i) {
            if (!scene.objects[i].is_backdrop())
                stretch_keys_.push_back(
                    {fmt::format("object.{}.scale", i),
                     fmt::format("[{}, {}, {}]", stretch->x(), stretch->y(), stretch->z())});
        }
        progressive_.emplace(std::move(scene), scene_builder_, extent_, session_, draft_factor_);
        const Description& taken = progressive_->scene();
        image_ = progressive_->built().image;
        viewpoint_.emplace(progressive_->built().camera.view(),
                           view_target(taken.camera, extent_, is_orbited(taken)),
                           extent_.cells.empty() ? 1 : extent_.core().diagonal().norm());
        asked_ = factor < 1 ? asked : image_.window();
        stale_ = false;
        is_new_ = true;
    }

    void advance() {
        display_.pngs = progressive_->next();
        json& state = display_.state;
        state.update({{"picture", state["picture"].get<std::uint64_t>() + 1},
                      {"samples", progressive_->samples()},
                      {"draft", !display_.pngs.figure},
                      {"clear", progressive_->finished()}});
        if (std::exchange(is_new_, false)) publish_scene_state();
    }

    void publish_scene_state() {
        file_is_new_ = false;
        AdjustedScene placed = wanted_;
        placed.move_camera(camera_keys());
        display_.scene = std::make_shared<const AdjustedScene>(wanted_);
        display_.placed = std::make_shared<const AdjustedScene>(std::move(placed));
        shown_viewpoint_ = viewpoint_;
        const Description& scene = progressive_->scene();
        const std::vector<PlacedObject> all_placed = scene_builder_.place_objects(arranged(scene, extent_), 0);
        json objects = json::array();
        for (std::size_t i = 0; i < std::min(scene.own_objects(), most_objects_listed); ++i)
            objects.push_back(controls_of(scene.objects[i], all_placed[i].prototype->model.facts));
        std::set<std::string> materials;
        for (const auto& entry : material_presets()) materials.insert(entry.first);
        for (const auto& entry : scene.materials) materials.insert(entry.first);
        display_.state.update({{"name", scene.name},
                               {"size", {image_.window().width, image_.window().height}},
                               {"asked_size", {asked_.width, asked_.height}},
                               {"all_samples", image_.samples},
                               {"at", scene.series ? json(scene.series->moment) : json()},
                               {"headlight", scene.camera.headlight > 0},
                               {"objects", std::move(objects)},
                               {"materials", materials},
                               {"command", wanted_.command()}});
    }

    /// Records the error, and reverts to the scene of the displayed picture, unless that scene is the one that
    /// failed.
    void go_back(const std::string& error) {
        (file_is_new_ || !display_.scene ? file_error_ : action_error_) = error;
        const bool was_shown = !stale_ && !is_new_;
        if (was_shown || is_new_) progressive_.reset();
        stale_ = false;
        is_new_ = file_is_new_ = false;
        if (!display_.scene || was_shown) return;
        const bool same = wanted_.geometry_key() == display_.scene->geometry_key() &&
                          wanted_.command() == display_.scene->command();
        wanted_ = *display_.scene;
        viewpoint_ = shown_viewpoint_;
        stale_ = !same && !progressive_ && !display_.state.value("clear", false);
    }

    void show(std::uint64_t last_action) {
        display_.state.update({{"done", last_action},
                               {"error", action_error_.empty() ? file_error_ : action_error_},
                               {"warnings", warnings_}});
        channel_.show(display_);
    }

    ViewChannel& channel_;
    AdjustedScene wanted_;
    Session session_;
    SceneBuilder scene_builder_;
    SceneExtent extent_;
    /// A portrait is not stretched once the camera has a position, so these keep the scale that it was given.
    std::vector<Override> stretch_keys_;
    std::string measured_;  // The geometry_key() of the scene that `extent_` was measured for.
    std::optional<ProgressiveRender> progressive_;
    ImageSettings image_;
    Rect asked_;  // The scene's own pixel window, before it is scaled down for display.
    std::optional<Viewpoint> viewpoint_, shown_viewpoint_;
    double draft_factor_ = largest_draft_factor;
    bool stale_ = true;         // Whether `wanted_` still needs a render to be started.
    bool is_new_ = false;       // Whether the current render has yet to give a picture.
    bool file_is_new_ = false;  // Whether the reloaded scene file has yet to give a picture.
    std::string file_error_, action_error_;
    std::vector<std::string> warnings_, lasting_warnings_;
    Display display_;
};

}  // namespace

void render_live(AdjustedScene scene, ViewChannel& channel) {
    Live(std::move(scene), channel).run();
}

}  // namespace filigree
