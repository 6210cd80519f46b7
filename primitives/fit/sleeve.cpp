#include "primitives/fit/sleeve.hpp"

#include <algorithm>
#include <complex>

#include "primitives/fit/sections.hpp"

namespace filigree {

namespace {

/// Locates a value in an ascending list. Returns the index of its interval, and the fraction of the way through
/// that interval.
std::pair<std::size_t, double> place_among(const std::vector<double>& list, double value) {
    const std::size_t k = std::upper_bound(list.begin() + 1, list.end() - 1, value) - list.begin() - 1;
    return {k, list[k + 1] > list[k] ? (value - list[k]) / (list[k + 1] - list[k]) : 0};
}

}  // namespace

Vec3 Sleeve::Course::at(double turn) const {
    const auto [k, share] = place_among(turns, turn - std::floor(turn));
    return points[k] + share * (points[k + 1] - points[k]);
}

Sleeve::Sleeve(const Limb& limb, const std::vector<Vec3>& points) : closed_(limb.closed) {
    for (const VertexRing& ring : limb.rings) {
        Course& course = courses_.emplace_back(Course{{points[ring[0]]}, {0}});
        for (std::size_t k = 1; k <= ring.size(); ++k) {
            const Vec3& point = points[ring[k % ring.size()]];
            course.turns.push_back(course.turns.back() + (point - course.points.back()).norm());
            course.points.push_back(point);
        }
        for (double& turn : course.turns) turn /= course.turns.back();
    }
    align_courses();
    measure_needs();
}

/// Sets each ring's phase so that hoops twist least. Two rings lie closest, point for point, when their first
/// Fourier harmonics are in phase.
void Sleeve::align_courses() {
    constexpr int samples = 24;
    Eigen::Vector3cd before = Eigen::Vector3cd::Zero();
    double phase = 0;
    for (Course& course : courses_) {
        Eigen::Vector3cd harmonic = Eigen::Vector3cd::Zero();
        for (int k = 0; k < samples; ++k)
            harmonic += std::polar(1.0, -2 * pi * k / samples) * course.at(1.0 * k / samples);
        course.phase = phase -= std::arg(before.dot(harmonic)) / (2 * pi);
        before = harmonic;
    }
}

/// Computes how many quads the limb needs round it and along it. A cubic spline with n points round a circle of
/// radius r has an error proportional to r / n⁴. So for equal error everywhere, n goes as the fourth root of r.
void Sleeve::measure_needs() {
    std::vector<SectionShape> outlines;
    outlines.reserve(courses_.size());
    for (const Course& course : courses_) outlines.emplace_back(course.points);
    const auto slices = std::ssize(courses_) - 1;
    const auto ring = [&](std::ptrdiff_t k) -> const SectionShape& { return outlines[(k + slices) % slices]; };
    const auto spine = [&](std::ptrdiff_t k) -> Eigen::Vector4d {
        const SectionShape& outline = closed_ ? ring(k) : outlines[k];
        return {outline.centre.x(), outline.centre.y(), outline.centre.z(), outline.radius()};
    };
    constexpr std::ptrdiff_t span = 2;
    std::vector<double> densities;
    for (std::ptrdiff_t k = 0; k < slices; ++k) {
        const std::ptrdiff_t middle = closed_ ? k : std::clamp(k, span, slices - span);
        const Eigen::Vector4d in = spine(middle) - spine(middle - span),
                              out = spine(middle + span) - spine(middle);
        const double bend = 2 * (out.normalized() - in.normalized()).norm() / (in.norm() + out.norm());
        // Even a straight limb has quads of a bounded length, which shorten to meet the joint at each end.
        const bool is_end = !closed_ && (k < 2 * span || k >= slices - 2 * span);
        densities.push_back(std::pow(bend + (is_end ? 0.3 : 0.03) / ring(k).radius(), 0.75) / (2 * pi));
        thickness_ += std::pow(ring(k).radius(), 0.25) / ring(k).roundness() / static_cast<double>(slices);
    }
    // Smooth the densities, because a uniform spline fits best if the spacing of its points changes slowly.
    for (int round = 0; round < 40; ++round) {
        const std::vector<double> rough = densities;
        const auto at = [&](std::ptrdiff_t k) {
            return rough[closed_ ? (k + slices) % slices : std::clamp<std::ptrdiff_t>(k, 0, slices - 1)];
        };
        for (std::ptrdiff_t k = 0; k < slices; ++k) densities[k] = (at(k - 1) + at(k) + at(k + 1)) / 3;
    }
    needs_.assign(1, 0);
    for (std::ptrdiff_t k = 0; k < slices; ++k) {
        const bool covered = closed_ || (k > 0 && k + 1 < slices);
        needs_.push_back(needs_.back() + (covered ? densities[k] * (spine(k + 1) - spine(k)).norm() : 0));
    }
}

int Sleeve::around(double fineness) const {
    return 2 * std::max(static_cast<int>(std::lround(fineness * thickness_ / 2)), 2);
}

double Sleeve::station(double share) const {
    const auto [k, part] = place_among(needs_, share * needs_.back());
    return static_cast<double>(k) + part;
}

int Sleeve::slip(int count) const {
    return closed_ ? static_cast<int>(std::lround(count * courses_.back().phase)) : 0;
}

std::vector<Vec3> Sleeve::hoop(double station, int count) const {
    const std::size_t k = std::min(static_cast<std::size_t>(station), courses_.size() - 2);
    const double share = station - static_cast<double>(k);
    // On a closed limb, the twist that makes the grid's lengthwise lines meet up is spread over its whole
    // length.
    const double twist = closed_ ? (1.0 * slip(count) / count - courses_.back().phase) * station /
                                       static_cast<double>(courses_.size() - 1)
                                 : 0;
    std::vector<Vec3> points;
    for (int j = 0; j < count; ++j) {
        const auto on = [&](const Course& course) { return course.at(course.phase + twist + 1.0 * j / count); };
        points.emplace_back((1 - share) * on(courses_[k]) + share * on(courses_[k + 1]));
    }
    return points;
}

std::vector<double> Sleeve::turns(std::size_t ring) const {
    std::vector<double> all(courses_[ring].turns.begin(), courses_[ring].turns.end() - 1);
    for (double& turn : all) turn = turn - courses_[ring].phase - std::floor(turn - courses_[ring].phase);
    return all;
}

}  // namespace filigree
