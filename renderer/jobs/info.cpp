#include "renderer/jobs/info.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "primitives/io/models/lsystem_file.hpp"
#include "renderer/build/color_scales.hpp"
#include "renderer/build/memory_estimate.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/platform/bundled.hpp"
#include "renderer/platform/tasks.hpp"

namespace filigree {
namespace {

using Json = nlohmann::ordered_json;

Json count_json(double count) {
    return count < 1.8e19 ? Json(static_cast<std::uint64_t>(count)) : Json(count);
}

Json bounds_json(const Box& box) {
    return Json::array(
        {{box.min().x(), box.min().y(), box.min().z()}, {box.max().x(), box.max().y(), box.max().z()}});
}

Json fact_json(const Fact& fact, double scale) {
    if (const auto* text = fact.value.as<std::string>()) return *text;
    if (const auto* whole = fact.value.as<std::int64_t>()) return *whole;
    if (const auto* list = fact.value.as<Value::List>()) {
        Json items = Json::array();
        for (const Value& item : *list) items.push_back(fact_json({"", item, fact.unit}, scale));
        return items;
    }
    if (const auto* table = fact.value.as<Value::Table>()) {
        Json items;
        for (const auto& [name, item] : *table) items[name] = fact_json({"", item}, scale);
        return items;
    }
    const double number = fact.value.number().value_or(0);
    if (fact.unit == Fact::Unit::count) return count_json(number);
    return number * (fact.unit == Fact::Unit::length ? scale
                     : fact.unit == Fact::Unit::area ? square(scale)
                                                     : 1);
}

/// Returns the facts of each distinct prototype, measured once. The more prototypes need a slow measurement,
/// the less effort each gets, so that `info` is no slower than rendering the scene.
std::map<const Prototype*, Facts> measure_prototypes(const std::vector<PlacedObject>& all_placed, bool analyses,
                                                     const Session& session) {
    std::map<const Prototype*, Facts> facts;
    std::vector<const Prototype*> slow;
    for (const PlacedObject& placed : all_placed) {
        if (facts.try_emplace(placed.prototype.get(), placed.prototype->model.facts).second &&
            (placed.prototype->model.measure || (analyses && placed.prototype->model.analyse)))
            slow.push_back(placed.prototype.get());
    }
    const double effort = std::clamp(2.0 / static_cast<double>(slow.size()), 0.005, 1.0);
    run_tasks(slow.size(), session, [&](std::size_t i, const Warn& warn) {
        const Model& model = slow[i]->model;
        const auto add = std::back_inserter(facts.at(slow[i]));
        if (model.measure) std::ranges::move(model.measure(*slow[i]->geometry, effort), add);
        if (analyses && model.analyse) std::ranges::move(model.analyse(effort, warn), add);
    });
    return facts;
}

/// Adjusts the facts of a partly revealed object to describe only the part that is drawn. Coverage and
/// crossings are removed, since they are known only for the whole.
void keep_revealed(Json& json, const Object& object, const PlacedObject& placed) {
    const RevealedMeasures part = placed.geometry().measure_revealed(object.window());
    const double share = part.length / placed.geometry().measure_revealed().length;
    for (const char* name : {"length", "fill_rate"}) {
        if (json.contains(name)) json[name] = share * json[name].get<double>();
    }
    json[json.contains("segments") ? "segments" : "points"] = part.segments + part.beads;
    const Window window = object.window();
    const auto [low, high] = placed.prototype->model.reveal_range.value_or(ValueSpan{0, 1});
    const double to = window.to < infinity ? window.to : std::max(high, window.from);
    json["reveal"] = object.reveal[0] ? Json{std::isinf(window.from) ? low : window.from, to} : Json(to);
    json.erase("coverage");
    json.erase("crossings");
}

void add_field_facts(Json& json, const ShownField& field) {
    if (field.own->categories) {
        json["categories"] = *field.own->categories;
    } else {
        json["color_range"] = field.shown->range;
    }
    json["field"] = field.own->name;
}

/// `unstretch` undoes `axes.aspect`, so that the bounds keep the data's values.
Json object_facts(const Object& object, const PlacedObject& placed, const Facts& facts, const ShownField& field,
                  const Extent& scene, const std::optional<Affine>& unstretch) {
    const Box& bounds =
        placed.uncut && placed.extent.bounds.isEmpty() ? placed.uncut->bounds : placed.extent.bounds;
    Json json{{"type", object.type()},
              {"bounds", bounds_json(unstretch && !bounds.isEmpty() ? mapped(*unstretch, bounds) : bounds)}};
    if (placed.geometry().is_endless()) {
        // A floor is endless; its bounds are the part that lies under the scene.
        Box under = scene.cells.empty() ? Box(Vec3::Zero()) : scene.bounds;
        under.min().z() = under.max().z() = placed.geometry().level(placed.placement, floor_level_of(scene));
        json.update({{"bounds", bounds_json(under)}, {"height", under.min().z()}});
        return json;
    }
    for (const Fact& fact : facts) json[fact.name] = fact_json(fact, placed.placement.scale);
    if (field.shown) add_field_facts(json, field);
    if (!object.window().shows_all() && !object.is_density) keep_revealed(json, object, placed);
    if (object.files)
        json.update({{"files", object.files->paths.size()},
                     {"step", object.step},
                     {"file", object.files->paths[object.step].string()}});
    json["memory_bytes"] =
        count_json(placed.prototype->model.cost.bytes + placed.prototype->model.cost.reserve);
    return json;
}

/// The keys that give this view, beside the camera's `zoom`.
Json camera_json(const CameraSettings& camera, const View& view, const Vec3& target) {
    const auto list_of = [](const Vec3& v) { return Json::array({v.x() + 0.0, v.y() + 0.0, v.z() + 0.0}); };
    const Vec3 on_axis = view.position + (target - view.position).dot(view.forward) * view.forward;
    Json json{{"position", list_of(view.position)},
              {"look_at", list_of(camera.look_at ? target : on_axis)},
              {"up", list_of(view.vertical)}};
    json[view.orthographic ? "height" : "fov"] =
        view.orthographic ? 2 * view.half_height * camera.zoom : camera.fov;
    if (camera.zoom != 1) json["zoom"] = camera.zoom;
    if (camera.aperture > 0) json["focus"] = view.focus;
    return json;
}

std::string fact_text(const std::string& name, const Json& value) {
    if (name == "bounds") {
        return fmt::format("[{:.6g}] to [{:.6g}]", fmt::join(value[0].get<std::vector<double>>(), ", "),
                           fmt::join(value[1].get<std::vector<double>>(), ", "));
    }
    if (name == "fit_error")
        return fmt::format("{:.3f}% rms, {:.2f}% at most (of the mesh's diagonal)",
                           100 * value["rms"].get<double>(), 100 * value["max"].get<double>());
    if (value.is_string()) return value.get<std::string>();
    if (value.is_array()) {
        std::vector<std::string> items;
        for (const Json& item : value) items.push_back(fact_text("", item));
        if (constexpr std::size_t most = 40; name == "categories" && items.size() > most) {
            items.resize(most);
            items.push_back(fmt::format("and {} more", count_text(static_cast<double>(value.size() - most))));
        }
        return fmt::format("{}", fmt::join(items, ", "));
    }
    const auto number = value.get<double>();
    if (name == "memory_bytes") return bytes_text(number);
    if (name == "fill_rate")
        return fmt::format("{:.3f}% (length x width / area; overlaps count twice)", 100 * number);
    if (name == "coverage") return fmt::format("{:.1f}% (of the surface lies under yarn)", 100 * number);
    return value.is_number_integer() ? count_text(number) : fmt::format("{:.7g}", number);
}

std::string scene_text(const Description& scene, const Json& facts) {
    std::string text = fmt::format("{}: {}x{} pixels, {} samples\n", scene.name, scene.image.window().width,
                                   scene.image.window().height, scene.image.samples);
    for (std::size_t i = 0; i < facts["objects"].size(); ++i) {
        text += fmt::format("object {}: {}\n", i, scene.objects[i].type());
        for (const auto& fact : facts["objects"][i].items()) {
            const std::string& name = fact.key();
            if (name == "type") continue;
            text += fmt::format("  {:<11} {}\n",
                                name == "memory_bytes"     ? "memory"
                                : name == "fill_rate"      ? "fill rate"
                                : name == "fit_error"      ? "fit error"
                                : name == "lyapunov_error" ? "error"
                                                           : name,
                                fact_text(name, fact.value()));
        }
    }
    return text + fmt::format("memory to render: about {}\n", bytes_text(facts["memory_bytes"].get<double>()));
}

std::string dump(const Json& json) {
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string list_entries(const TextFile& file, const std::vector<FractintEntry>& entries, bool grammars,
                         bool as_json) {
    Json list = Json::array();
    std::string text;
    for (const FractintEntry& entry : entries) {
        Json& facts = list.emplace_back(Json{{"name", entry.name}, {"dimensions", entry.dimensions}});
        try {
            if (grammars) {
                const Grammar grammar = read_lsystem(file, entry);
                facts["rules"] = grammar.rules.size();
                text += fmt::format("{:<24} {} rules\n", entry.name, grammar.rules.size());
                continue;
            }
            const std::size_t maps = read_entry(file, entry, [](const std::string&) {}).maps.size();
            facts["maps"] = maps;
            text += fmt::format("{:<24} {}D, {} maps\n", entry.name, entry.dimensions, maps);
        } catch (const InputError& error) {
            // A file that was cut short may have lost whole entries, so its list would mislead.
            if (!entry.closed) throw;
            const std::string message = error.what();
            facts["error"] = message.substr(0, message.find('\n'));
            text += fmt::format("{:<24} {}\n", entry.name, facts["error"].get<std::string>());
        }
    }
    return as_json ? dump({{"entries", list}}) : text;
}

}  // namespace

std::optional<std::string> describe_entries(const SceneRequest& request, bool as_json) {
    const bool sets_entry = std::ranges::any_of(
        request.overrides, [](const Override& change) { return change.key.ends_with(".entry"); });
    const bool grammars = content_extension(request.input) == ".l";
    if (is_pattern(request.input)) return std::nullopt;
    if ((content_extension(request.input) != ".ifs" && !grammars) || !request.entry.empty() || sets_entry)
        return std::nullopt;
    const TextFile file = read_input(request.input)->text();
    const std::vector<FractintEntry> entries = grammars ? lsystem_entries(file) : fractint_entries(file);
    return entries.size() > 1 ? std::optional(list_entries(file, entries, grammars, as_json)) : std::nullopt;
}

std::string describe_scene(const Scene& source, bool as_json, Session& session, bool analyses) {
    Description given = source.unturned().describe();
    given.series.reset();  // The facts are of this moment alone.
    SceneBuilder scene_builder(session);
    const SceneExtent extent = scene_builder.measure(given, 0);
    ChosenView chosen = scene_builder.choose_view(given, extent);
    Description scene = arranged(given, extent.aspect_basis);
    scene.image.size = chosen.view.size;
    const std::vector<PlacedObject> all_placed = scene_builder.place_objects(scene, 0);
    const std::map<const Prototype*, Facts> measured = measure_prototypes(all_placed, analyses, session);
    const std::vector<ShownField> fields = shown_fields(scene, all_placed);
    std::optional<Affine> unstretch;
    if (given.has_aspect()) unstretch = data_frame(given) * data_frame(scene).inverse();
    Json facts{{"objects", Json::array()}};
    for (std::size_t i = 0, own = scene.own_objects(); i < own; ++i)
        facts["objects"].push_back(object_facts(scene.objects[i], all_placed[i],
                                                measured.at(all_placed[i].prototype.get()), fields[i], extent,
                                                unstretch));
    facts["memory_bytes"] = count_json(memory_to_render(scene, all_placed));
    if (!as_json) return scene_text(scene, facts);
    // The picture is framed on the whole animation, and shows a bare model upright. A camera's position turns
    // the model back, so the camera is given as the model's own coordinates have it.
    const Description shown = source.describe();
    const Affine back = given.objects[0].transform() * shown.objects[0].transform().inverse();
    const bool is_turned = given.objects[0].rotate != shown.objects[0].rotate;
    if (shown.series || is_turned || shown.may_stretch()) {
        const SceneExtent framed = scene_builder.measure(shown, 0);
        chosen = scene_builder.choose_view(shown, framed);
        // A camera's position keeps a portrait from being stretched, so the same view needs this scale too.
        if (const auto stretch = portrait_stretch(shown, framed.aspect_basis))
            facts["scale"] = {stretch->x(), stretch->y(), stretch->z()};
    }
    facts["camera"] = is_turned ? camera_json(shown.camera, chosen.view.moved(back), back * chosen.target)
                                : camera_json(shown.camera, chosen.view, chosen.target);
    return dump(facts);
}

std::string list_bundled_scenes() {
    std::string text;
    for (const std::string& name : bundled_names()) {
        text += fmt::format(
            "{:<20} {}\n", name,
            Scene(SceneRequest{(bundled_folder() / (name + ".toml")).string()}).describe().description);
    }
    if (text.empty())
        throw std::runtime_error(
            fmt::format("the bundled scenes are missing from {}", bundled_folder().string()));
    for (const NamedSystem& system : system_catalogue())
        text += fmt::format("{:<27} {} ({})\n", std::string(system_prefix) + system.name, system.description,
                            system.source);
    return text;
}

}  // namespace filigree
