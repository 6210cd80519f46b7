// The keys that all attractors have, and how those decide their form and cost.
#pragma once

#include "primitives/attractor/point_options.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

enum class Method { deterministic, chaos };
enum class Start { point, triangle, hull, box, ball, mesh };
enum class PointShape { sphere, disc };
enum class Normals { shape, surface };
enum class Draw { attractor, cage, control_points, density };
enum class Storage { automatic, stored, descended };

/// The most points that are drawn when no `iterations` is given. It admits the teapot at iteration 8, whose
/// points are finer than a default picture's pixels.
inline constexpr double default_point_count = 2.2e6;

struct AttractorKeys {
    Method method = Method::deterministic;
    /// Without it, plan_deterministic chooses the number. plan_by_size and solid_attractor have rules of their
    /// own.
    std::optional<int> iterations;
    std::int64_t points = 1'000'000;
    std::optional<std::int64_t> seed;
    Start start = Start::point;
    PointShape shape = PointShape::sphere;
    /// Unset for "auto".
    std::optional<double> radius;
    Normals normals = Normals::shape;
    Draw draw = Draw::attractor;
    Storage storage = Storage::automatic;

    bool is_solid() const { return start > Start::triangle; }

    /// Only an `ifs` takes the solid starts (hull, box, ball and mesh), and may be a density.
    std::vector<Key> attractor_keys(bool of_ifs = false);
    void check_attractor(ObjectChecks& checks);
};

struct AttractorPlan {
    enum class Form { points, triangles, descended };

    Form form = Form::points;
    Method method = Method::deterministic;
    /// The deterministic method's depth, or limit_iterations.
    int iterations = 0;
    /// The number of primitives. It is infinite at the limit.
    double count = 0;
    /// If it is unset, the generator chooses a radius that closes the gaps between the points.
    std::optional<double> radius;
    std::string remedy;

    bool is_limit() const { return iterations == limit_iterations; }
    Cost cost(const AttractorKeys& keys, const LoadOptions& loading) const;
    Facts facts(std::size_t maps) const;
    /// Adapts a plan that was made for a picture to `purpose`: an export must store its points, and an outline
    /// need not.
    void adapt_to(Purpose purpose, bool descendable);
    BeadStyle style(const AttractorKeys& keys) const;
    PointOptions options(const AttractorKeys& keys, const LoadOptions& loading) const;
};

/// An iteration count as a scene value: a number, or "limit".
Value iterations_value(int iterations);

/// Plans the deterministic method for an attractor whose iteration n has `count_at(n)` points.
AttractorPlan plan_deterministic(const AttractorKeys& keys, const LoadOptions& loading,
                                 const std::function<double(int)>& count_at);
AttractorPlan plan_chaos_game(const AttractorKeys& keys, const LoadOptions& loading);

/// The default keys of an attractor that is given as a bare model: method = "chaos" if that suits the file or
/// the user's keys, and normals = "surface" if the attractor is a surface.
Value::Table bare_attractor_keys(const SetsKey& sets, bool prefers_chaos, bool is_surface);

}  // namespace filigree
