#include "renderer/objects/generators/packing_keys.hpp"

#include "renderer/keys/spelling.hpp"
#include "renderer/objects/equations/formula_keys.hpp"
#include "renderer/objects/generators/attractor.hpp"

namespace filigree {
namespace {

const std::vector<std::string>& packing_fields() {
    static const std::vector<std::string> names{"radius", "generation"};
    return names;
}

Kind<std::vector<SignedSphere>> sphere_list(std::size_t most) {
    const auto read = [most](const Setting& value, std::vector<SignedSphere>& field) {
        field.clear();
        if (value.is_unset()) return;
        const std::string wanted = fmt::format("a list of 1 to {} spheres, each [x, y, z, radius]", most);
        const std::vector<Setting> items = value.items();
        if (items.empty() || items.size() > most) value.reject(wanted);
        for (const Setting& item : items) {
            const std::vector<Setting> numbers = item.items();
            if (numbers.size() != 4) item.reject("[x, y, z, radius]");
            field.push_back(
                {{numbers[0].number(any_number), numbers[1].number(any_number), numbers[2].number(any_number)},
                 numbers[3].number(positive)});
        }
    };
    const auto get = [](const std::vector<SignedSphere>& field) {
        Value::List all;
        for (const auto& [centre, radius] : field)
            all.push_back(Value::list_of(std::array{centre.x(), centre.y(), centre.z(), radius}));
        return all.empty() ? Value() : Value(std::move(all));
    };
    return {read, get};
}

/// Sets how the balls are labelled, and what the labels mean.
BallLabeller ball_labeller(const PackingCensus& census, const LoadOptions& loading, GeometryTraits& traits,
                           Model& model) {
    traits.label_count = census.generations + 1;
    if (loading.labels == ColorBy::order)
        return [](const PackedBall& ball) { return static_cast<std::uint32_t>(ball.generation); };
    if (loading.labels != ColorBy::data) return {};
    traits.label_kind = LabelKind::share;
    const std::string name = std::get<std::string>(loading.field_scale.field.value());
    const bool by_radius = name == "radius",
               is_logarithmic = loading.field_scale.color_scale == ColorScale::log;
    const double unit = 1 / loading.radius_scale, first = is_logarithmic ? 1 : 0;
    const ValueSpan range = by_radius ? ValueSpan{census.smallest * unit, census.largest * unit}
                                      : ValueSpan{first, std::max<double>(census.generations, first)};
    model.field =
        std::make_shared<const FieldSummary>(FieldSummary{.name = name, .range = range, .extremes = range});
    return [=](const PackedBall& ball) {
        return share_label(share_in(
            range, by_radius ? ball.radius * unit : std::max<double>(ball.generation, first), is_logarithmic));
    };
}

Model packing_model(const PackingKeys& keys, const LoadOptions& loading) {
    const Packing packing(keys.mirrors.empty() ? apollonian_group(keys.curvatures.value_or(usual_curvatures()))
                                               : mirror_group(keys.balls, keys.mirrors),
                          loading.transform, loading.radius_scale);
    const PackingGrowth growth = packing_growth(packing, loading.cancel);
    // Without `smallest`, the facts and an export are of the balls that a picture of the whole would show.
    const double usual = std::max(growth.radius_for(default_point_count / 2), packing.rough_size() / 2000);
    const double wanted = loading.scaled(keys.smallest).value_or(usual);
    Model model{
        {Primitive::points, std::round(growth.count_at(wanted)), 0, "smallest", "raise 'smallest'"}, {}, {}};
    const bool is_for_file = loading.purpose == Purpose::file;
    model.cost.bytes = model.cost.count * bytes_per_point;
    if (is_for_file) model.cost.check_count(loading.origin);
    const bool is_stored = is_for_file || (keys.smallest && model.cost.count <= most_points_stored_by_default &&
                                           wanted > 1e-5 * packing.rough_size());

    const double counted = is_stored ? wanted : std::max(wanted, usual);
    const PackingCensus census = packing_census(packing, counted, infinity, loading.cancel).value();
    if (census.count == 0)
        throw InputError(loading.origin.of("smallest"), "every ball of the packing is smaller than 'smallest'");
    if (counted == wanted) model.cost.count = static_cast<double>(census.count);
    GeometryTraits traits;
    if (packing.is_flat()) {
        for (const Vec3& corner : {Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(-1, 0, 0), Vec3(0, -1, 0)})
            traits.framing.limit_points.emplace_back(census.bounds.center() +
                                                     loading.transform.linear() * corner *
                                                         packing.rough_size() / (4 * loading.radius_scale));
    }
    const auto source = std::make_shared<const PackingGeometry::Source>(
        PackingGeometry::Source{packing, growth, ball_labeller(census, loading, traits, model),
                                loading.scaled(keys.smallest).value_or(0)});
    model.cost.stored = is_stored;
    model.cost.bytes = (is_stored ? model.cost.count : 1e5) * bytes_per_point;
    model.cost.reserve = is_stored ? 0 : PackingGeometry::most_balls_for_a_view * bytes_per_point;
    model.facts = {count_fact("points", model.cost.count),
                   {"smallest", wanted, Fact::Unit::length},
                   count_fact("generations", census.generations),
                   {"fields", Value::list_of(packing_fields())}};
    model.generate = [=, cancel = loading.cancel] {
        const double least =
            is_stored ? wanted : std::max(counted, std::min(growth.radius_for(5e4), census.largest));
        const PackingCensus own =
            least == counted ? census : packing_census(source->packing, least, infinity, cancel).value();
        PointsGeometry points(packed_points(source->packing, least, own, source->label_of, cancel),
                              {.are_clustered = true});
        if (is_for_file) return Geometry(std::move(points), traits);
        return Geometry(PackingGeometry{{std::move(points)}, source, is_stored}, traits);
    };
    return model;
}

}  // namespace

std::vector<Key> PackingKeys::keys() {
    return {key("curvatures", curvatures, number_list()), key("balls", balls, sphere_list(max_seed_balls)),
            key("mirrors", mirrors, sphere_list(max_mirrors)), key("smallest", smallest, number(positive))};
}

void PackingKeys::check(ObjectChecks& checks) {
    const auto drop_spheres = [&] {
        balls.clear();
        mirrors.clear();
    };
    checks.forbid(curvatures && !(balls.empty() && mirrors.empty()),
                  {"curvatures", [&] { curvatures.reset(); }},
                  {mirrors.empty() ? "balls" : "mirrors", drop_spheres},
                  "a packing takes 'curvatures', or 'balls' and 'mirrors', but not both");
    checks.require(balls.empty() == mirrors.empty(), balls.empty() ? "mirrors" : "balls",
                   "'balls' and 'mirrors' need each other");
    checks.require(!curvatures || curvatures->size() == 4 || curvatures->size() == 5, "curvatures",
                   "'curvatures' are those of four circles or five spheres, which all touch");
    ObjectBasics& object = checks.object;
    if (!object.field && object.color_by == ColorBy::data) object.field = "radius";
    if (!object.field) return;
    const auto* name = std::get_if<std::string>(&*object.field);
    const std::size_t none = packing_fields().size(),
                      found = find_word(name != nullptr ? *name : "", packing_fields()).value_or(none);
    checks.require(found != none, "field", "a packing's fields are radius and generation");
    object.field = packing_fields()[found];
    // Nearly all the balls are far smaller than the first.
    if (found == 0 && !checks.origin.has("color_scale")) object.color_scale = ColorScale::log;
}

Model PackingKeys::load(const LoadOptions& loading) const {
    try {
        return packing_model(*this, loading);
    } catch (const InputError& error) {
        if (error.has_location()) throw;
        throw InputError(loading.origin.of(mirrors.empty() ? "curvatures" : "mirrors"), error.what());
    }
}

}  // namespace filigree
