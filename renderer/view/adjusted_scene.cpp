#include "renderer/view/adjusted_scene.hpp"

#include <fmt/format.h>

#include "renderer/animation/timeline.hpp"
#include "renderer/image/image_file.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/platform/process.hpp"
#include "renderer/record/scene_text.hpp"
#include "renderer/schema/schema.hpp"

namespace filigree {

namespace {

constexpr const char* headlight_key = "camera.headlight";

/// Returns the key's value as TOML text, or an empty string if the scene has no such key.
std::string text_of_key(const Scene& scene, const std::string& key) {
    try {
        return toml_text(scene.get(key));
    } catch (const InputError&) {
        return "";
    }
}

SceneRequest without_moment(SceneRequest request) {
    request.at.reset();
    return request;
}

}  // namespace

AdjustedScene::AdjustedScene(SceneRequest request, std::vector<std::string> flags)
    : request_(std::move(request)), flags_(std::move(flags)), scene_(without_moment(request_)) {
    scene_.describe();
}

void AdjustedScene::reload() {
    Scene saved(without_moment(request_));
    if (!saved.describe().series) request_.at.reset();
    const auto differs = [&](const std::string& key) {
        return text_of_key(scene_, key) != text_of_key(saved, key);
    };
    std::erase_if(edits_, [&](const auto& entry) {
        return differs(entry.first) || differs(entry.first.substr(0, entry.first.rfind('.')) + ".type");
    });
    if (differs("camera")) camera_.clear();
    scene_ = std::move(saved);
    ++reloads_;
}

void AdjustedScene::edit(const action::Edit& change) {
    edits_[change.key] = change.value;
    if (change.value.empty()) edits_.erase(change.key);
}

void AdjustedScene::illuminate(bool on) {
    edits_.erase(headlight_key);
    if ((describe().camera.headlight > 0) != on) edits_[headlight_key] = on ? "true" : "false";
}

void AdjustedScene::seek(double moment) {
    const std::optional<Series> series = scene_.describe().series;
    if (!series) return;
    request_.at = moment;
    if (series->timeline->changes("camera")) camera_.clear();
}

void AdjustedScene::reset() {
    camera_.clear();
    edits_.clear();
}

std::vector<Override> AdjustedScene::overrides() const {
    std::vector<Override> all;
    all.reserve(edits_.size());
    for (const auto& [key, value] : edits_) all.push_back({key, value});
    if (camera_.empty()) return all;
    // A bare model's automatic rotation for display is dropped once the camera is given coordinates, so the
    // rotation is made explicit.
    if (const std::string key = "object.0.rotate";
        scene_.is_bare() && text_of_key(scene_, key) != text_of_key(scene_.unturned(), key))
        all.push_back({key, text_of_key(scene_, key)});
    all.insert(all.end(), camera_.begin(), camera_.end());
    return all;
}

Description AdjustedScene::describe() const {
    std::vector<Change> changes;
    for (const Override& flag : overrides()) changes.push_back(flag.change());
    const Scene changed = scene_.with(changes);
    return request_.at ? changed.at(*request_.at).describe() : changed.describe();
}

std::string AdjustedScene::geometry_key() const {
    std::string key = std::to_string(reloads_);
    for (const auto& [name, value] : edits_) {
        if (name != headlight_key) key += fmt::format(" {}={}", name, value);
    }
    return key;
}

std::string AdjustedScene::command() const {
    const std::string& input = request_.input;
    std::vector<std::string> words{"filigree", "render", input.starts_with('-') ? "./" + input : input};
    words.insert(words.end(), flags_.begin(), flags_.end());
    for (const Override& flag : overrides()) words.insert(words.end(), {"--set", flag.key + "=" + flag.value});
    if (request_.at) words.insert(words.end(), {"--at", fmt::format("{}", *request_.at)});
    return shell_command(words);
}

std::string AdjustedScene::scene_text() const {
    return scene_file_text(describe(), [](const InputFile& file) { return image_text(file.origin.string()); });
}

std::string AdjustedScene::camera_text(bool as_keyframe) const {
    CameraSettings camera = describe().camera;
    Value::Table given = values_of(keys_of(camera));
    std::erase_if(
        given, [&](const auto& entry) { return !camera.origin.has(entry.first) || entry.second.is_nothing(); });
    if (!as_keyframe) return "[camera]\n" + toml_lines(given);
    Keyframe keyframe{request_.at.value_or(0), Ease::smooth, {}};
    for (const auto& [name, value] : given) keyframe.changes.push_back({"camera." + name, value});
    return "[[keyframe]]\n" + toml_lines(keyframe_table(keyframe));
}

}  // namespace filigree
