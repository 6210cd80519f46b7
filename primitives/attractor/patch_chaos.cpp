#include "primitives/attractor/patch_chaos.hpp"

#include "primitives/base/error.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

/// The area element |∂P/∂u × ∂P/∂v| of a patch, as a function of (u, v).
class Stretch {
public:
    explicit Stretch(const BezierNet& net) : along_u_(net.derivative_u()), along_v_(net.derivative_v()) {}

    double operator()(double u, double v) const { return along_u_(u, v).cross(along_v_(u, v)).norm(); }

private:
    BezierNet along_u_, along_v_;
};

struct Survey {
    double area = 0;
    double most_stretch = 0;
};

/// Estimates a patch's area, by Simpson's rule, and its greatest area element. The grid includes the patch's
/// edges, where the area element is often greatest.
Survey survey(const BezierNet& net, int steps) {
    const Stretch stretch(net);
    const auto weight = [&](int i) {
        return (i == 0 || i == steps ? 1.0 : i % 2 == 1 ? 4.0 : 2.0) / (3 * steps);
    };
    Survey result;
    for (int i = 0; i <= steps; ++i) {
        for (int j = 0; j <= steps; ++j) {
            const double value = stretch(static_cast<double>(i) / steps, static_cast<double>(j) / steps);
            result.area += weight(i) * weight(j) * value;
            result.most_stretch = std::max(result.most_stretch, 1.05 * value);
        }
    }
    return result;
}

/// One orbit, and the part of the output that it fills.
struct Run {
    std::size_t patch, begin, end;
};

}  // namespace

PointSet patch_chaos_game(const std::vector<Patch>& patches, std::size_t count, std::uint64_t seed,
                          const PointOptions& options) {
    std::vector<Survey> surveys(patches.size());
    parallel_each(patches.size(), [&](std::size_t p) {
        const BezierNet& net = patches[p].net;
        surveys[p] = survey(net, patches.size() > 4096 ? 4 : 8 * std::max({net.degree_u, net.degree_v, 3}));
    });
    double total = 0;
    for (const Survey& patch : surveys) total += patch.area;
    if (!(total > 0)) throw InputError("the patches have no area to spread points over");

    constexpr std::size_t run_length = 8192;
    std::vector<Run> runs;
    double so_far = 0;
    for (std::size_t p = 0, begin = 0; p < patches.size(); ++p) {
        so_far += surveys[p].area;
        const auto end = static_cast<std::size_t>(std::llround(so_far / total * static_cast<double>(count)));
        for (; begin < end; begin = runs.back().end)
            runs.push_back({p, begin, std::min(end, begin + run_length)});
    }

    // N random discs of area kA/N on a surface of area A leave about N k e⁻ᵏ holes. `overlap` is a k for which
    // less than one hole is expected.
    const auto n = static_cast<double>(count);
    const double overlap = std::log(n) + std::log(std::log(n + 2)) + 2;
    const double radius = options.radius.value_or(std::sqrt(overlap * total / (pi * n)));

    PointSet set;
    set.space = LocalSpace::around(padded(control_bounds(patches), radius));
    set.points.resize(count);
    if (options.normals) set.normals.resize(count);
    if (options.labelling != Labelling::none) set.labels.resize(count);
    parallel_each(runs.size(), [&](std::size_t r) {
        const Run& run = runs[r];
        const Patch& patch = patches[run.patch];
        const Stretch stretch(patch.net);
        Random random(mix(seed, r));
        // Map 2a + b takes the point at (u, v) to the one at ((u + a) / 2, (v + b) / 2), so the orbit is
        // followed in (u, v) rather than in the maps' own space, which has a coordinate for each control point.
        double u = random.uniform();
        double v = random.uniform();
        for (std::size_t at = run.begin; at < run.end;) {
            const auto map = static_cast<std::uint32_t>(random.below(4));
            u = (u + (map >> 1U)) / 2;
            v = (v + (map & 1U)) / 2;
            if (random.uniform() * surveys[run.patch].most_stretch > stretch(u, v)) continue;
            set.points[at] = set.space.ball(patch.net(u, v), radius);
            if (options.normals) set.normals[at] = PackedNormal::pack(patch.normal(u, v));
            if (!set.labels.empty()) {
                set.labels[at] =
                    options.labelling == Labelling::map ? map : static_cast<std::uint32_t>(run.patch);
            }
            ++at;
        }
    });
    return set;
}

}  // namespace filigree
