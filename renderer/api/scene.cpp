#include "renderer/api/scene.hpp"

#include "renderer/scene/input_name.hpp"
#include "renderer/scene/presets.hpp"
#include "renderer/scene/reader.hpp"
#include "renderer/scene/schema.hpp"
#include "renderer/scene/validate.hpp"

namespace filigree {

Scene::Scene() : files_(std::make_shared<FileCache>()), root_(Value::Table()) {}

Scene::Scene(TextFile text, const std::filesystem::path& folder)
    : path_(text.name()), files_(std::make_shared<FileCache>(folder)), root_(parse_toml(std::move(text))) {
    list_lone_tables(root_);
}

Scene::Scene(const SceneRequest& request) : Scene() {
    path_ = find_input(request.input);
    const FileReference input = read_input(path_);
    if (is_model_file(*input)) {
        bare_.emplace(input, request.entry, request.up);
    } else if (request.up || !request.entry.empty()) {
        throw InputError(
            "--up and --entry are for a bare model file; for a scene, --set object.0.rotate or object.0.entry");
    } else {
        *this = Scene(TextFile(path_.string(), input->bytes), path_.parent_path());
    }
    for (const Override& change : request.overrides) apply(change.change());
}

void Scene::apply(Change change) {
    if (bare_) {
        changes_.push_back(std::move(change));
    } else {
        put(root_, std::move(change));
    }
}

void Scene::set(const std::string& key, Value value) {
    Change change{key, std::move(value).from({{}, 0, rank_ + 1})};
    Value tried = root();
    check_table(tried, put(tried, change), *files_);
    apply(std::move(change));
    ++rank_;
}

int Scene::add(const std::string& type, Value::Table keys) {
    const Value whole = bare_ ? root() : Value();
    const Value* objects = (bare_ ? whole : root_).find("object");
    const std::size_t number =
        objects != nullptr && objects->as<Value::List>() != nullptr ? objects->as<Value::List>()->size() : 0;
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
    Description scene = read_description(root(), *files_);
    for (const auto& [name, preset] : material_presets()) scene.materials.insert({name, {preset}});
    fill_defaults(scene);
    return look_up(values_of(std::move(scene), Listing::complete), key);
}

Scene Scene::with(const std::vector<Change>& changes) const {
    Scene changed = *this;
    for (const Change& change : changes) changed.apply(change);
    return changed;
}

Scene Scene::unturned() const {
    Scene copy = *this;
    if (copy.bare_) copy.bare_->keep_axes();
    return copy;
}

Description Scene::describe() const {
    Description scene = bare_ ? read_description(root(), *files_) : read_description(root_, *files_);
    if (scene.objects.empty())
        throw InputError(root_.source.location(), "the scene is empty: it needs an [[object]]");
    scene.name = path_.filename().string();
    scene.inputs.push_back(path_);
    validate(scene);
    fill_defaults(scene);
    return scene;
}

}  // namespace filigree
