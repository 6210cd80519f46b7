#include "renderer/objects/generators/attractor.hpp"

#include "primitives/cloud/point_stream.hpp"
#include "renderer/keys/spelling.hpp"

namespace filigree {
namespace {

Kind<int> iteration_count() {
    const auto read = [](const Setting& value, int& field) {
        const bool is_word = value.is_text() && value.text().find_first_of("0123456789") == std::string::npos;
        if (is_word && !same_word(value.text(), "limit")) value.reject("a whole number or \"limit\"");
        field = is_word ? limit_iterations : static_cast<int>(value.whole({0, max_iterations}));
    };
    return {read, [](int field) { return field == limit_iterations ? Value("limit") : Value(field); }};
}

void check_conflicts(AttractorKeys& keys, ObjectChecks& checks) {
    Origin& origin = checks.origin;
    const ConflictingKey start = conflicting("start", keys, &AttractorKeys::start);
    const ConflictingKey storage = conflicting("storage", keys, &AttractorKeys::storage);
    // Dropping method = "chaos" also drops `points`, unless that was set with a higher rank.
    const ConflictingKey method{"method", [&] {
                                    keys.method = Method::deterministic;
                                    if (origin.rank("points") > origin.rank("method")) return;
                                    keys.points = AttractorKeys().points;
                                    origin.keys.erase("points");
                                }};
    const auto chaos = [&] { return keys.method == Method::chaos; };
    checks.forbid(chaos() && keys.start != Start::point, start, method,
                  "the chaos game starts from a point; any other start needs method = \"deterministic\"");
    checks.forbid(chaos() && keys.storage == Storage::descended, storage, method,
                  "the chaos game's points are always stored");
    checks.forbid(!chaos() && keys.iterations == limit_iterations && keys.storage == Storage::stored, storage,
                  conflicting("iterations", keys, &AttractorKeys::iterations),
                  "the limit cannot be stored; it is always descended");
    checks.forbid(keys.start == Start::triangle && keys.storage == Storage::descended, storage, start,
                  "triangles are always stored");
    checks.forbid(checks.object.color_by == ColorBy::map && keys.draw != Draw::attractor,
                  conflicting("color_by", checks.object, &Coloring::color_by),
                  conflicting("draw", keys, &AttractorKeys::draw),
                  "color_by = \"map\" is for an attractor, not its cage");
}

void warn_of_idle_keys(const AttractorKeys& keys, Checker& checks) {
    if (keys.draw != Draw::attractor) {
        // If the command line asks for the cage, the file's attractor keys are overridden on purpose, so do not
        // warn.
        const auto warn_if = [&](bool given, const char* key) {
            checks.warn_if(given && checks.origin.rank(key) >= checks.origin.rank("draw"), {key},
                           keys.draw == Draw::cage ? "the cage is drawn, not the attractor"
                                                   : "the control points are drawn, not the attractor");
        };
        for (const char* key : {"method", "points", "start", "shape", "normals", "storage"}) warn_if(true, key);
        warn_if(keys.iterations.has_value(), "iterations");
        warn_if(keys.seed.has_value(), "seed");
    } else if (keys.method == Method::chaos) {
        checks.warn_if(keys.iterations.has_value(), {"iterations"},
                       "it is for method = \"deterministic\", and this is the chaos game");
        checks.warn_if(keys.storage != Storage::automatic, {"storage"},
                       "the chaos game's points are always stored");
    } else if (keys.is_solid()) {
        // If the command line asks for solids, the file's point keys are overridden on purpose, so do not warn.
        for (const char* key : {"shape", "normals", "radius", "points", "seed"})
            checks.warn_if(checks.origin.rank(key) >= checks.origin.rank("start"), {key},
                           "solids are drawn, not points");
    } else if (keys.iterations == limit_iterations) {
        checks.warn_if(keys.start != Start::point, {"start"}, "the limit is the same from any start");
    } else if (keys.start == Start::triangle) {
        checks.warn_if(true, {"shape"}, "triangles are drawn, not points");
        checks.warn_if(keys.radius.has_value(), {"radius"}, "triangles are drawn, not points");
    }
}

}  // namespace

Value iterations_value(int iterations) {
    return iteration_count().get(iterations);
}

std::vector<Key> AttractorKeys::attractor_keys(bool of_ifs) {
    std::vector<std::string> starts{"point", "triangle"};
    if (of_ifs) starts.insert(starts.end(), {"hull", "box", "ball", "mesh"});
    std::vector<std::string> draws{"attractor", "cage", "control-points"};
    if (of_ifs) draws.emplace_back("density");
    return {key("method", method, choice<Method>({"deterministic", "chaos"})),
            key("iterations", iterations, iteration_count()),
            key("points", points, whole<std::int64_t>(1, of_ifs ? max_streamed_points : max_stored_primitives)),
            key("seed", seed, any_seed()),
            key("start", start, choice<Start>(starts)),
            key("shape", shape, choice<PointShape>({"sphere", "disc"})),
            key("radius", radius, number(positive)),
            key("normals", normals, choice<Normals>({"shape", "surface"})),
            key("draw", draw, choice<Draw>(draws)),
            key("storage", storage, choice<Storage>({"auto", "stored", "descended"}))};
}

void AttractorKeys::check_attractor(ObjectChecks& checks) {
    check_conflicts(*this, checks);
    warn_of_idle_keys(*this, checks);
    if (method == Method::chaos && !seed) seed = checks.image_seed;
}

Cost AttractorPlan::cost(const AttractorKeys& keys, const LoadOptions& loading) const {
    const double extras =
        (keys.normals == Normals::surface ? 4 : 0) + (loading.labels != ColorBy::none ? 4 : 0);
    const double each = form == Form::triangles
                            ? bytes_per_triangle
                            : extras + (keys.shape == PointShape::disc ? bytes_per_disc : bytes_per_point);
    const bool stored = form != Form::descended;
    Cost result{form == Form::triangles ? Primitive::triangles : Primitive::points,
                count,
                stored ? count * each : 0,
                method == Method::chaos ? "points" : "iterations",
                remedy,
                stored};
    if (stored && loading.purpose != Purpose::file) result.check_count(loading.origin);
    return result;
}

Facts AttractorPlan::facts(std::size_t maps) const {
    Facts all;
    if (radius) all.push_back({"radius", *radius, Fact::Unit::length});
    all.push_back(count_fact("maps", static_cast<double>(maps)));
    all.push_back({"method", method == Method::chaos ? "chaos" : "deterministic"});
    if (method == Method::deterministic) all.push_back({"iterations", iteration_count().get(iterations)});
    if (!is_limit()) all.push_back(count_fact(form == Form::triangles ? "triangles" : "points", count));
    all.push_back({"storage", form == Form::descended ? "descended" : "stored"});
    return all;
}

void AttractorPlan::adapt_to(Purpose purpose, bool descendable) {
    // Above this many points, an outline is found from the maps where possible, without generating the points.
    constexpr double most_outlined = 4e6;
    if (purpose == Purpose::file && form == Form::descended) form = Form::points;
    if (purpose == Purpose::outline && form == Form::points && method == Method::deterministic && descendable &&
        count > most_outlined)
        form = Form::descended;
}

BeadStyle AttractorPlan::style(const AttractorKeys& keys) const {
    return {.discs = keys.shape == PointShape::disc && form != Form::triangles,
            .surface_normals = keys.normals == Normals::surface};
}

PointOptions AttractorPlan::options(const AttractorKeys& keys, const LoadOptions& loading) const {
    const BeadStyle drawn = style(keys);
    return {radius, drawn.surface_normals || drawn.discs,
            loading.labels == ColorBy::patch                                   ? Labelling::patch
            : loading.labels == ColorBy::map || loading.labels == ColorBy::set ? Labelling::map
                                                                               : Labelling::none};
}

AttractorPlan plan_deterministic(const AttractorKeys& keys, const LoadOptions& loading,
                                 const std::function<double(int)>& count_at) {
    using Form = AttractorPlan::Form;
    const std::string for_chaos = "it is for method = \"chaos\", and this attractor is deterministic";
    loading.warn_if(true, "points", for_chaos);
    loading.warn_if(keys.seed.has_value(), "seed", for_chaos);
    loading.warn_if(keys.iterations == limit_iterations && keys.radius, "radius",
                    "the limit's pieces have their own size");
    int fitting = 1;
    while (fitting < 24 && count_at(fitting + 1) <= default_point_count) ++fitting;
    AttractorPlan plan{
        .iterations = keys.iterations.value_or(keys.start == Start::triangle ? std::min(fitting, 4) : fitting),
        .radius = loading.scaled(keys.radius),
        .remedy = "lower 'iterations'"};
    plan.count = plan.is_limit() ? infinity : count_at(plan.iterations);
    const bool too_many = keys.storage == Storage::automatic && plan.count > most_points_stored_by_default;
    if (keys.start == Start::triangle && !plan.is_limit()) {
        plan.form = Form::triangles;
    } else if (plan.is_limit() || too_many || keys.storage == Storage::descended) {
        plan.form = Form::descended;
    } else {
        plan.remedy += ", or set storage = \"descended\"";
    }
    return plan;
}

AttractorPlan plan_chaos_game(const AttractorKeys& keys, const LoadOptions& loading) {
    return {.method = Method::chaos,
            .count = static_cast<double>(keys.points),
            .radius = loading.scaled(keys.radius),
            .remedy = "lower 'points'"};
}

Value::Table bare_attractor_keys(const SetsKey& sets, bool prefers_chaos, bool is_surface) {
    Value::Table keys;
    // These defaults are left out if they would contradict a key that the user set.
    const bool chaos =
        sets("points") || (prefers_chaos && !sets("start") && !sets("start_file") && !sets("storage"));
    if (chaos && !sets("iterations")) keys.emplace_back("method", "chaos");
    if (is_surface && !sets("radius")) keys.emplace_back("normals", "surface");
    return keys;
}

}  // namespace filigree
