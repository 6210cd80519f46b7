#include "renderer/api/scene.hpp"

#include "renderer/animation/camera_path.hpp"
#include "renderer/animation/timeline.hpp"
#include "renderer/materials/presets.hpp"
#include "renderer/schema/captions.hpp"
#include "renderer/schema/figure_checks.hpp"
#include "renderer/schema/includes.hpp"
#include "renderer/schema/input_name.hpp"
#include "renderer/schema/reader.hpp"
#include "renderer/schema/schema.hpp"
#include "renderer/schema/validate.hpp"

namespace filigree {

namespace {

constexpr std::array aiming_keys{"camera.position", "camera.look_at", "camera.up", "camera.azimuth",
                                 "camera.elevation"};

/// Describes one moment of a scene whose camera moves. Any nudge from camera_with_heading goes into the
/// camera's keys, and so into the record.
Description describe_on_path(double moment, const std::function<Description(double)>& scene_at) {
    Description scene = scene_at(moment);
    std::set<double> stops{0, 1};
    if (scene.series) {
        for (const Keyframe& keyframe : scene.series->timeline->keyframes()) stops.insert(keyframe.at);
    }
    scene.camera_path = {
        moment, {stops.begin(), stops.end()}, [scene_at](double other) { return scene_at(other).camera; }};
    scene.camera = camera_with_heading(scene);
    return scene;
}

}  // namespace

Scene::Scene() : files_(std::make_shared<FileCache>()), root_(Value::Table()) {}

Scene::Scene(TextFile text, const std::filesystem::path& folder)
    : path_(text.name()), files_(std::make_shared<FileCache>(folder)), root_(parse_toml(std::move(text))) {
    list_lone_tables(root_);
    included_ = merge_includes(root_, path_, *files_);
}

Scene::Scene(const SceneRequest& request) : Scene() {
    load_input(request);
    for (const Override& change : request.overrides) apply(change.change());
    moment_ = request.at;
}

void Scene::load_input(const SceneRequest& request) {
    const NamedSystem* const system = find_system_input(request.input);
    path_ = system != nullptr ? std::filesystem::path(std::string(system_prefix) + system->name)
                              : find_input(request.input);
    const auto series = files_->series(path_.string(), {.rank = Source::guessed});
    const FileReference input = system != nullptr ? nullptr
                                : series          ? files_->open(*series, 0)
                                                  : read_input(path_);
    if (input && is_model_file(*input)) {
        bare_.emplace(input, request.entry, request.up, series ? path_.string() : "");
    } else if (series) {
        throw InputError(fmt::format("{} matches scenes, but a series is of data or models", path_.string()));
    } else if (request.up || !request.entry.empty()) {
        throw InputError(
            "--up and --entry are for a bare model file; for a scene, --set object.0.rotate or object.0.entry");
    } else if (system != nullptr) {
        bare_.emplace(*system);
    } else {
        *this = Scene(TextFile(path_.string(), input->bytes), path_.parent_path());
    }
}

void Scene::apply(Change change) {
    const KeyParts parts = plain_parts(change.key, change.value.source);
    const auto is_keyframes = [](const Change& earlier) { return plain_parts(earlier.key)[0] == "keyframe"; };
    if (parts == KeyParts{"keyframe"}) {
        later_.clear();
    } else if (parts[0] != "keyframe" && parts.size() > table_depth(parts[0]) &&
               (root_.find("keyframe") != nullptr || std::ranges::any_of(changes_, is_keyframes))) {
        std::erase_if(later_, [&](const Change& earlier) { return plain_parts(earlier.key) == parts; });
        later_.push_back(change);
    }
    timeline_.reset();
    if (bare_) {
        changes_.push_back(std::move(change));
    } else {
        put(root_, std::move(change));
    }
}

void Scene::set(const std::string& key, Value value) {
    Change change{key, std::move(value).from({{}, 0, rank_ + 1})};
    Value tried = with_root([](const Value& root) { return root; });
    check_table(tried, put(tried, change), *files_);
    if (plain_parts(key)[0] == "keyframe") read_keyframes(tried, *files_);
    apply(std::move(change));
    ++rank_;
}

int Scene::add(const std::string& type, Value::Table keys) {
    const std::size_t number = with_root([](const Value& root) {
        const Value* objects = root.find("object");
        return objects != nullptr && objects->as<Value::List>() != nullptr ? objects->as<Value::List>()->size()
                                                                           : 0;
    });
    if (number == max_objects)
        throw InputError(fmt::format("a scene may have at most {} objects", max_objects));
    keys.emplace_back("type", type);
    Change change{fmt::format("object.{}", number), Value(std::move(keys)).from({{}, 0, rank_ + 1})};
    check_object_table(change.value, change.key, *files_);
    apply(std::move(change));
    ++rank_;
    return static_cast<int>(number);
}

Value Scene::get(const std::string& key) const {
    // Keyframes may be given, and asked for, before the objects that they name.
    Description scene =
        has_keyframes() && plain_parts(key)[0] != "keyframe" ? timed().read_at_moment() : read({});
    for (const auto& [name, preset] : material_presets()) scene.materials.insert({name, {preset}});
    fill_defaults(scene);
    Value values = values_of(std::move(scene), Listing::complete);
    Value::List tables;
    for (const Keyframe& keyframe : keyframes()) tables.emplace_back(keyframe_table(keyframe));
    values.as<Value::Table>()->emplace_back("keyframe", std::move(tables));
    return look_up(values, key);
}

Scene Scene::with(const std::vector<Change>& changes) const {
    Scene changed = *this;
    for (const Change& change : changes) changed.apply(change);
    return changed;
}

Scene Scene::unturned() const {
    Scene copy = *this;
    if (copy.bare_) copy.bare_->keep_axes();
    copy.keeps_proportions_ = true;
    copy.timeline_.reset();
    return copy;
}

Scene Scene::at(double moment) const {
    Scene timed = *this;
    timed.moment_ = moment;
    if (timeline_) return timed;
    std::vector<Keyframe> all = keyframes();
    const std::vector<SeriesKey> played = played_series();
    if (all.empty() && played.empty()) return timed;
    for (const Change& later : later_) {
        const KeyParts outer = plain_parts(later.key);
        for (Keyframe& keyframe : all)
            std::erase_if(keyframe.changes,
                          [&](const Change& keyed) { return lies_within(plain_parts(keyed.key), outer); });
    }
    timed.timeline_ = std::make_shared<const Timeline>(
        std::move(all), played, [this](const std::vector<Change>& keyed) { return read(keyed); });
    return timed;
}

std::vector<Keyframe> Scene::keyframes() const {
    return with_root([this](const Value& root) { return read_keyframes(root, *files_); });
}

Scene Scene::timed() const {
    Scene copy = at(moment_.value_or(0));
    copy.moment_ = moment_;
    return copy;
}

std::vector<SeriesKey> Scene::series_keys() const {
    return with_root([this](const Value& root) { return find_series_keys(root, *files_); });
}

std::vector<SeriesKey> Scene::played_series() const {
    std::vector<SeriesKey> all = series_keys();
    std::erase_if(all, [](const SeriesKey& object) { return object.has_step || object.files < 2; });
    return all;
}

bool Scene::has_keyframes() const {
    return timeline_ || !keyframes().empty() || !played_series().empty();
}

std::int64_t Scene::files_to_play() const {
    std::int64_t most = 0;
    for (const SeriesKey& object : series_keys()) most = std::max(most, object.has_step ? 0 : object.files);
    return keyframes().empty() ? most : 0;
}

Scene Scene::playing() const {
    if (has_keyframes()) return *this;
    std::vector<Change> unset;
    for (const SeriesKey& object : series_keys()) unset.push_back({object.step_key, {}});
    return with(unset);
}

Description Scene::read_at_moment() const {
    return read(timeline_ ? timeline_->at(moment_.value_or(0)) : std::vector<Change>());
}

Description Scene::read(const std::vector<Change>& keyed) const {
    if (keyed.empty()) return with_root([this](const Value& root) { return read_description(root, *files_); });
    std::vector<Change> all = changes_;
    all.insert(all.end(), keyed.begin(), keyed.end());
    // A later change to one item of a keyframed list must be applied again, on top of the keyframed value.
    for (const Change& later : later_) {
        const KeyParts inner = plain_parts(later.key);
        if (std::ranges::any_of(
                keyed, [&](const Change& change) { return lies_within(inner, plain_parts(change.key)); }))
            all.push_back(later);
    }
    if (bare_) return read_description(bare_->scene(all), *files_);
    Value root = Value(Value::Table()).from(root_.source);
    std::ranges::copy_if(*root_.as<Value::Table>(), std::back_inserter(*root.as<Value::Table>()),
                         [](const auto& entry) { return entry.first != "keyframe"; });
    for (const Change& change : all) put(root, change);
    return read_description(root, *files_);
}

Description Scene::describe() const {
    if (!timeline_ && has_keyframes()) return timed().describe();
    if (!timeline_ ||
        std::ranges::none_of(aiming_keys, [&](const char* key) { return timeline_->changes(key); }))
        return describe_as_keyed();
    return describe_on_path(moment_.value_or(0),
                            [source = std::make_shared<const Scene>(*this)](double moment) {
                                return source->at(moment).describe_as_keyed();
                            });
}

Description Scene::describe(double moment, const ChangesAt& changes_at) const {
    const auto swept = [changes_at](const Scene& source, double when) {
        Scene scene = source.with(changes_at(when)).at(when);
        scene.is_swept_ = true;
        return scene;
    };
    const auto aims = [](const Change& change) {
        const KeyParts parts = plain_parts(change.key);
        return std::ranges::any_of(aiming_keys,
                                   [&](const char* key) { return lies_within(parts, plain_parts(key)); });
    };
    if (std::ranges::none_of(changes_at(moment), aims)) return swept(*this, moment).describe();
    return describe_on_path(moment, [swept, source = std::make_shared<const Scene>(*this)](double when) {
        return swept(*source, when).describe_as_keyed();
    });
}

Description Scene::describe_as_keyed() const {
    if (!timeline_) {
        Description scene = checked(read_at_moment());
        if (moment_ && !is_swept_ && !scene.shows_moment)
            scene.warnings.emplace_back("--at has no effect, because the scene has no [[keyframe]]");
        return scene;
    }
    const double moment = moment_.value_or(0);
    try {
        Description scene = checked(read_at_moment());
        scene.inputs.insert(scene.inputs.begin(), timeline_->inputs().begin(), timeline_->inputs().end());
        for (const std::string& warning : timeline_->warnings()) scene.warnings.push_back(warning);
        scene.series = {timeline_, moment, [timed = std::make_shared<const Scene>(*this)](double other) {
                            return timed->at(other).describe();
                        }};
        return scene;
    } catch (const InputError& error) {
        fail_at_moment(error, moment);
    }
}

Description Scene::checked(Description scene) const {
    if (scene.objects.empty())
        throw InputError(root_.source.location(), "the scene is empty: it needs an [[object]]");
    scene.name = path_.filename().string();
    scene.keeps_proportions = keeps_proportions_;
    scene.inputs.insert(scene.inputs.end(), included_.begin(), included_.end());
    scene.inputs.push_back(path_);
    apply_width(scene);
    validate(scene, timeline_ ? timeline_->materials() : std::set<std::string>());
    fill_defaults(scene);
    fill_captions(scene, moment_.value_or(0));
    return scene;
}

}  // namespace filigree
