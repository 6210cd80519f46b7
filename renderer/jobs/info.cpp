#include "renderer/jobs/info.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "primitives/curve/fill_rate.hpp"
#include "primitives/formats/fractint_file.hpp"
#include "renderer/platform/bundled.hpp"
#include "renderer/scene/estimate.hpp"
#include "renderer/scene/record.hpp"
#include "renderer/scene/scene_reader.hpp"
#include "renderer/scene/stage.hpp"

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

Json measure_curves(const ObjectSettings& object, double radius, double samples) {
    // The Stage keeps no model, and has given this one's warnings.
    const Model model = load_model(object, [](const std::string&) {});
    const std::vector<Chart> charts = charts_of(object, model);
    const std::vector<PlaneCurve> curves =
        superimposed_curves(object.curve, object.orders[0], object.orders[1]);
    std::size_t steps = 0;
    for (const PlaneCurve& curve : curves) steps += curve.steps() * charts.size();
    const double length = curve_length(charts, curves);
    const double area = surface_area(charts);
    return {{"steps", steps},
            {"length", length},
            {"area", area},
            {"fill_rate", fill_rate(length, radius, area)},
            {"coverage", coverage(charts, curves, radius, samples)}};
}

/// Measures each shape of curves once, wherever its copies stand. Many shapes share out the samples of their
/// coverage, so that asking about a scene is no slower than rendering it.
class CurveFacts {
public:
    explicit CurveFacts(const Description& scene) {
        for (const ObjectSettings& object : scene.objects) {
            if (object.type == ObjectType::curves) facts_.try_emplace(shape_of(object));
        }
    }

    const Json& of(const ObjectSettings& object, double radius) {
        const double share = std::clamp(2.0 / static_cast<double>(facts_.size()), 0.005, 1.0);
        Json& facts = facts_.at(shape_of(object));
        if (facts.is_null()) facts = measure_curves(object, radius, share * full_coverage_samples);
        return facts;
    }

private:
    static std::string shape_of(ObjectSettings object) {
        object.translate = object.rotate = Vec3::Zero();
        return geometry_record(std::move(object));
    }

    std::map<std::string, Json> facts_;
};

void add_attractor_facts(Json& facts, const Plan& plan) {
    const bool limit = plan.iterations == limit_iterations;
    facts["maps"] = plan.maps;
    facts["method"] = plan.method == Method::chaos ? "chaos" : "deterministic";
    if (plan.method == Method::deterministic)
        facts["iterations"] = limit ? Json("limit") : Json(plan.iterations);
    if (!limit) facts[plan.form == Form::triangles ? "triangles" : "points"] = count_json(plan.count);
    facts["storage"] = plan.form == Form::descended ? "descended" : "stored";
}

Json object_facts(const ObjectSettings& object, const Body& body, const Extent& scene, CurveFacts& curves) {
    Json facts{{"type", type_name(object.type)}, {"bounds", bounds_json(body.extent.bounds)}};
    const Plan& plan = body.plan;
    if (plan.form == Form::floor) {
        // A floor is endless; its bounds are the part that lies under the scene.
        Box under = scene.cells.empty() ? Box(Vec3::Zero()) : scene.bounds;
        under.min().z() = under.max().z() = floor_height(object, scene);
        facts.update({{"bounds", bounds_json(under)}, {"height", under.min().z()}});
        return facts;
    }
    if (plan.patches > 0) facts["patches"] = plan.patches;
    if (plan.radius) facts["radius"] = *plan.radius;
    if (plan.form == Form::mesh) {
        facts["triangles"] = count_json(plan.count);
    } else if (plan.form == Form::curves || plan.form == Form::cage) {
        facts["segments"] = count_json(plan.count);
    } else {
        add_attractor_facts(facts, plan);
    }
    if (plan.form == Form::curves) facts.update(curves.of(object, plan.radius.value_or(0)));
    facts["memory_bytes"] = count_json(plan.bytes);
    return facts;
}

std::string fact_text(const std::string& name, const Json& value) {
    if (name == "bounds") {
        return fmt::format("[{:.6g}] to [{:.6g}]", fmt::join(value[0].get<std::vector<double>>(), ", "),
                           fmt::join(value[1].get<std::vector<double>>(), ", "));
    }
    if (value.is_string()) return value.get<std::string>();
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
    for (std::size_t i = 0; i < scene.objects.size(); ++i) {
        text += fmt::format("object {}: {}\n", i, type_name(scene.objects[i].type));
        for (const auto& fact : facts["objects"][i].items()) {
            const std::string& name = fact.key();
            if (name == "type") continue;
            text += fmt::format("  {:<11} {}\n",
                                name == "memory_bytes" ? "memory"
                                : name == "fill_rate"  ? "fill rate"
                                                       : name,
                                fact_text(name, fact.value()));
        }
    }
    return text + fmt::format("memory to render: about {}\n", bytes_text(facts["memory_bytes"].get<double>()));
}

std::string dump(const Json& json) {
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string list_entries(const TextFile& file, const std::vector<FractintEntry>& entries, bool as_json) {
    Json list = Json::array();
    std::string text;
    for (const FractintEntry& entry : entries) {
        Json& facts = list.emplace_back(Json{{"name", entry.name}, {"dimensions", entry.dimensions}});
        try {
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

std::string describe_scene(const SceneRequest& request, bool as_json, Session& session) {
    const bool sets_entry = std::ranges::any_of(
        request.overrides, [](const Override& change) { return change.key == "object.0.entry"; });
    if (extension_of(request.input) == ".ifs" && request.entry.empty() && !sets_entry) {
        const TextFile file = read_model_text(request.input);
        if (const auto entries = fractint_entries(file); entries.size() > 1)
            return list_entries(file, entries, as_json);
    }
    const Description scene = load_description(request);
    Stage stage(session);
    const Extent extent = stage.measure(scene, 0);
    frame_view(scene.camera, extent, scene.image.size, false);
    const auto bodies = stage.bodies(scene, 0);
    Json facts{{"objects", Json::array()}};
    CurveFacts curves(scene);
    std::vector<Plan> plans;
    for (std::size_t i = 0; i < bodies.size(); ++i) {
        facts["objects"].push_back(object_facts(scene.objects[i], *bodies[i], extent, curves));
        plans.push_back(bodies[i]->plan);
    }
    facts["memory_bytes"] = count_json(memory_to_render(scene, plans));
    return as_json ? dump(facts) : scene_text(scene, facts);
}

std::string list_bundled_scenes() {
    std::string text;
    for (const std::string& name : bundled_names()) {
        text += fmt::format("{:<20} {}\n", name,
                            load_description({(bundled_folder() / (name + ".toml")).string()}).description);
    }
    if (text.empty())
        throw std::runtime_error(
            fmt::format("the bundled scenes are missing from {}", bundled_folder().string()));
    return text;
}

}  // namespace filigree
