#include "renderer/objects/generators/chaos_models.hpp"

#include <numeric>
#include <utility>
#include "primitives/attractor/affine_orbit.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/cloud/spacing.hpp"
#include "renderer/objects/common/density_model.hpp"

namespace filigree {
namespace {

std::string more_points_key(const LoadOptions& loading) {
    return loading.origin.is_user_set("points") ? "" : "points";
}

PointSet formula_points(const PointStream& stream, const Affine& transform, const Box& core, double radius,
                        bool labelled, WorkMeter& meter) {
    PointSet set;
    set.space = LocalSpace::around(padded(core, radius));
    std::vector<std::vector<std::pair<Ball, std::uint32_t>>> parts(stream.batches);
    parallel_try_each(stream.batches, [&](std::size_t batch) {
        const auto keep = [&](const PointBlock& block) {
            for (std::size_t row = 0; row < block.count; ++row) {
                // A rare excursion may go beyond what a float can hold.
                const Vec3 point = transform * block.point(row);
                if ((set.space.to_local(point).array().abs() < 1e15).all())
                    parts[batch].emplace_back(set.space.ball(point, radius), block.column(3)[row]);
            }
        };
        stream.generate(batch, keep, meter);
    });
    for (auto& part : parts) {
        for (const auto& [ball, map] : std::exchange(part, {})) {
            set.points.push_back(ball);
            if (labelled) set.labels.push_back(map);
        }
    }
    return set;
}

}  // namespace

void check_chaos_only(AttractorKeys& keys, ObjectChecks& checks, const std::string& reason) {
    // If the command line asks for a density, the file's keys for other ways of drawing are overridden on
    // purpose.
    const auto warn_if = [&](bool given, const char* key) {
        checks.warn_if(given && checks.origin.rank(key) >= checks.origin.rank("draw"), {key}, reason);
    };
    warn_if(keys.method != Method::chaos, "method");
    warn_if(keys.iterations.has_value(), "iterations");
    warn_if(keys.start != Start::point, "start");
    warn_if(keys.storage != Storage::automatic, "storage");
    warn_if(keys.normals != Normals::shape, "normals");
    keys.method = Method::chaos;
    keys.iterations.reset();
    keys.start = Start::point;
    keys.storage = Storage::automatic;
    keys.normals = Normals::shape;
    if (!keys.seed) keys.seed = checks.image_seed;
    const bool has_points =
        checks.origin.has("points") && checks.origin.rank("points") >= checks.origin.rank("draw");
    if (keys.draw == Draw::density && !has_points) {
        keys.points = usual_density_points(checks.image_pixels);
        checks.origin.keys.erase("points");
    }
}

Model affine_density(const AttractorKeys& keys, const AffineSystem& system, const Location& where,
                     const LoadOptions& loading) {
    const OrbitSurvey survey = survey_orbit(system);
    if (survey.fate == OrbitSurvey::Fate::diverges)
        throw InputError(where, "this system diverges: its maps expand on average, so it has no attractor");
    if (survey.fate == OrbitSurvey::Fate::wanders)
        loading.warn(InputError({where.file},
                                "this system does not contract, even on average: what is drawn is a random "
                                "walk, not an attractor")
                         .what());
    Model model = density_model(stream_of(system, survey.growth, keys.points, keys.seed.value_or(0)),
                                static_cast<double>(keys.points), {survey.sample.begin(), survey.sample.end()},
                                survey.core, {more_points_key(loading)});
    model.facts.push_back(count_fact("maps", static_cast<double>(system.maps.size())));
    return model;
}

Model formula_attractor(const AttractorKeys& keys, const FormulaMaps& system, const LoadOptions& loading) {
    const Location where = loading.origin.of("maps");
    if (!(std::accumulate(system.weights.begin(), system.weights.end(), 0.0) > 0))
        throw InputError(where, "the maps' weights are all zero");
    const std::uint64_t seed = keys.seed.value_or(0);
    const std::uint64_t tried = loading.counts_density()
                                    ? density_sample_points
                                    : std::clamp<std::uint64_t>(keys.points, 1000, density_sample_points);
    WorkMeter brief = loading.meter("");
    Buffer<Vec3> sample = collect_points(transformed(stream_of(system, tried, seed), loading.transform), brief);
    if (sample.size() < tried / 10)
        throw InputError(where,
                         "this system has no attractor: the chaos game blows up, or meets points where a map "
                         "has no value, within a few dozen steps");
    const CloudExtent extent = cloud_extent(sample);
    // Maps such as inversions throw a few points very far, in a tail that has no gap.
    const Box core = extent.core.intersection(padded(extent.most, extent.most.sizes().maxCoeff() / 2));
    if (!(core.diagonal().norm() > 1e-12 * core.center().norm() + 1e-15))
        throw InputError(
            where, "the chaos game falls on one point within its first steps, so there is nothing to draw");
    const PointStream stream = stream_of(system, keys.points, seed);
    if (loading.counts_density()) {
        Model model = density_model(transformed(stream, loading.transform), static_cast<double>(keys.points),
                                    std::move(sample), core, {more_points_key(loading)});
        model.facts.push_back(count_fact("maps", static_cast<double>(system.maps.size())));
        return model;
    }
    if (sample.size() < tried)
        loading.warn(InputError({where.file, where.line},
                                "the chaos game blows up, or meets a point where a map has no value, and "
                                "starts again each time")
                         .what());
    AttractorPlan plan = plan_chaos_game(keys, loading);
    if (!plan.radius)
        plan.radius =
            bead_radius(std::span(sample).first(std::min<std::size_t>(sample.size(), keys.points)), core);
    BeadStyle style = plan.style(keys);
    sample.resize(std::min<std::size_t>(sample.size(), 256));
    style.plane = plane_through({sample.begin(), sample.end()});
    return {
        plan.cost(keys, loading), plan.facts(system.maps.size()),
        [stream, style, core, radius = *plan.radius, maps = system.maps.size(), transform = loading.transform,
         labelled = loading.labels == ColorBy::map, note = loading.note, cancel = loading.cancel] {
            WorkMeter meter("playing the chaos game", note, cancel);
            return Geometry(
                PointsGeometry(formula_points(stream, transform, core, radius, labelled, meter), style),
                {.label_count = maps, .framing = {padded(core, radius)}});
        }};
}

}  // namespace filigree
