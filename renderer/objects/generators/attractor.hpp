// The keys that all attractors have, and how those decide their form and cost.
#pragma once

#include "primitives/attractor/point_options.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

enum class Method { deterministic, chaos };
enum class Start { point, triangle, hull, box, ball, mesh };
enum class PointShape { sphere, disc };
enum class Normals { shape, surface };
enum class Draw { attractor, cage };
enum class Storage { automatic, stored, descended };

/// As many points as are drawn by default: the teapot's at iteration 8, which are finer than a default
/// picture's pixels.
inline constexpr double default_point_count = 2.2e6;

struct AttractorKeys {
    Method method = Method::deterministic;
    std::optional<int> iterations;
    std::int64_t points = 1'000'000;
    std::optional<std::int64_t> seed;
    Start start = Start::point;
    PointShape shape = PointShape::sphere;
    std::optional<double> radius;  ///< Without it, "auto".
    Normals normals = Normals::shape;
    Draw draw = Draw::attractor;
    Storage storage = Storage::automatic;

    bool is_solid() const { return start > Start::triangle; }

    /// Only with `solids` may `start` be one.
    std::vector<Key> attractor_keys(bool solids = false);
    void check_attractor(ObjectChecks& checks);
};

struct AttractorPlan {
    enum class Form { points, triangles, descended };

    Form form = Form::points;
    Method method = Method::deterministic;
    int iterations = 0;            ///< Of the deterministic method, or limit_iterations.
    double count = 0;              ///< Infinite at the limit.
    std::optional<double> radius;  ///< Without it, the generator closes the gaps.
    std::string remedy;

    bool is_limit() const { return iterations == limit_iterations; }
    Cost cost(const AttractorKeys& keys, const Loading& loading) const;
    Facts facts(std::size_t maps) const;
    /// Changes how a picture would be made to what the loading is for.
    void suit(Purpose purpose, bool descendable);
    BeadStyle style(const AttractorKeys& keys) const;
    PointOptions options(const AttractorKeys& keys, const Loading& loading) const;
};

/// A number, or "limit".
Value iterations_value(int iterations);

/// Iteration n has `first` × `growth`ⁿ points.
AttractorPlan plan_deterministic(const AttractorKeys& keys, const Loading& loading, double first,
                                 double growth);
AttractorPlan plan_chaos_game(const AttractorKeys& keys, const Loading& loading);

/// For a bare model: `method`, if the chaos game suits the file or the user's keys; and smooth normals, if it
/// is a surface.
Value::Table bare_attractor_keys(const SetsKey& sets, bool prefers_chaos, bool is_surface);

}  // namespace filigree
