#include "primitives/fit/sections.hpp"

#include <optional>
#include <queue>
#include <utility>

namespace filigree {

namespace {

using SectionPlane = Eigen::Hyperplane<double, 3>;

struct PlaneSection : TubeSection {
    SectionPlane plane;  ///< Its normal points the way that the tube is being followed.
    SectionShape outline;
};

/// Steps along the tubes of a mesh, laying cross-sections. Each is traced from triangle to triangle, so it
/// never includes another part of the mesh that its plane also cuts.
class TubeFollower {
public:
    TubeFollower(const Manifold& mesh, const std::vector<bool>& barred, double greatest_girth)
        : mesh_(mesh),
          barred_(barred),
          greatest_girth_(greatest_girth),
          across_(opposite_sides(mesh.triangles)),
          passed_(mesh.triangles.size()),
          marks_(mesh.triangles.size()),
          crossings_(mesh.triangles.size()) {}

    /// Follows the tube that a triangle lies on, if there is one, both ways to its ends.
    void follow_from(std::uint32_t triangle) {
        if (passed_[triangle]) return;
        const std::optional<PlaneSection> seed = shortest_through(triangle);
        if (!seed || std::ranges::any_of(seed->exits, [&](auto exit) { return passed_[exit.first / 3]; }))
            return;
        const std::size_t first = sections_.size();
        keep(*seed);
        for (const double sense : {1, -1}) {
            PlaneSection last = *seed;
            last.plane.coeffs() *= sense;
            for (std::size_t number = first; points_left_ > 0; number = sections_.size() - 1) {
                std::optional<PlaneSection> next = after(last);
                // Towards the point of a cone, the steps would shrink without end.
                if (!next || next->outline.girth < seed->outline.girth / 8 || !sweep(last, number, *next))
                    break;
                last = std::move(*next);
                keep(last);
            }
        }
        // Discard very short runs. A sphere, for example, yields a few sections about its equator, but is not a
        // tube.
        constexpr std::size_t fewest = 4;
        for (const bool too_few = sections_.size() < first + fewest; too_few && sections_.size() > first;) {
            for (const auto& [side, along] : sections_.back().exits) crossings_[side / 3].pop_back();
            sections_.pop_back();
        }
    }

    std::vector<TubeSection> sections() && { return std::move(sections_); }

private:
    static constexpr double least_roundness = 0.5, most_growth = 1.3;

    const Vec3& corner(std::uint32_t side) const { return mesh_.points[start_of_side(mesh_.triangles, side)]; }

    std::optional<PlaneSection> trace(std::uint32_t start, const SectionPlane& plane, double longest) const {
        TubeSection section;
        double length = 0;
        for (std::uint32_t t = start; section.exits.empty() || t != start;) {
            std::uint32_t side = 3 * t;
            const auto height = [&](std::uint32_t at) { return plane.signedDistance(corner(at)); };
            while (side < 3 * t + 3 && !(height(side) <= 0 && height(next_side(side)) > 0)) ++side;
            if (side == 3 * t + 3 || across_[side] == no_side || length > longest || barred_[side]) return {};
            const double along =
                std::clamp(height(side) / (height(side) - height(next_side(side))), 1e-6, 1 - 1e-6);
            const Vec3 point = corner(side) + along * (corner(next_side(side)) - corner(side));
            if (!section.points.empty()) length += (point - section.points.back()).norm();
            section.exits.emplace_back(side, along);
            section.points.push_back(point);
            t = across_[side] / 3;
        }
        const SectionShape outline(section.points);
        if (!(outline.area > 0)) return {};
        return PlaneSection{std::move(section), plane, outline};
    }

    /// The section in a plane that passes near another section, found by walking over the mesh to the plane.
    std::optional<PlaneSection> trace_near(const PlaneSection& near, const SectionPlane& plane) {
        const auto gap = [&](std::uint32_t t) {
            const auto [low, high] =
                std::minmax({plane.signedDistance(corner(3 * t)), plane.signedDistance(corner(3 * t + 1)),
                             plane.signedDistance(corner(3 * t + 2))});
            return low <= 0 && high > 0 ? -1 : std::max(low, -high);
        };
        using Entry = std::pair<double, std::uint32_t>;
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
        ++mark_;
        const auto offer = [&](std::uint32_t side) {
            if (side != no_side && std::exchange(marks_[side / 3], mark_) != mark_)
                queue.emplace(gap(side / 3), side / 3);
        };
        for (const auto& [side, along] : near.exits) offer(side);
        for (std::size_t left = 20 * near.exits.size(); left > 0 && !queue.empty(); --left) {
            const auto [distance, t] = queue.top();
            if (distance < 0) return trace(t, plane, 2 * near.outline.girth);
            queue.pop();
            for (std::uint32_t side = 3 * t; side < 3 * t + 3; ++side) offer(across_[side]);
        }
        return {};
    }

    /// Estimates the tube's axis at a section, as the perpendicular to the two directions in which the surface
    /// normal varies round it. Those are averaged over the section, so that roughness and taper do not affect
    /// it.
    Vec3 axis_at(const PlaneSection& section) const {
        const Basis basis(section.plane.normal());
        Vec3 with_x = Vec3::Zero(), with_y = Vec3::Zero();
        for (std::size_t k = 0, count = section.points.size(); k < count; ++k) {
            const Vec3 &from = section.points[(k + count - 1) % count], &to = section.points[k];
            const Vec3 normal = (to - from).norm() * mesh_.area_normal(section.exits[k].first / 3).normalized();
            const Vec3 out = (from + to) / 2 - section.outline.centre;
            with_x += out.dot(basis.x) * normal;
            with_y += out.dot(basis.y) * normal;
        }
        const Vec3 axis = with_x.cross(with_y).normalized();
        return axis.dot(basis.z) > 0 ? axis : basis.z;
    }

    std::optional<PlaneSection> shortest_through(std::uint32_t t) {
        const Vec3 middle = (corner(3 * t) + corner(3 * t + 1) + corner(3 * t + 2)) / 3;
        const Basis basis(mesh_.area_normal(t).normalized());
        std::optional<PlaneSection> best;
        for (const double angle : {0.1, 0.1 + pi / 3, 0.1 + 2 * pi / 3}) {
            auto section = trace(t, SectionPlane(std::cos(angle) * basis.x + std::sin(angle) * basis.y, middle),
                                 best ? best->outline.girth : greatest_girth_);
            if (section && (!best || section->outline.girth < best->outline.girth)) best = std::move(section);
        }
        for (int round = 0; round < 3 && best; ++round)
            best = trace_near(*best, SectionPlane(axis_at(*best), best->outline.centre));
        if (best && best->outline.roundness() < least_roundness) return {};
        return best;
    }

    /// Returns whether `next` lies wholly beyond `last`, and is close to it in position, size and shape.
    static bool follows(const PlaneSection& last, const PlaneSection& next, double step) {
        const auto is_alike = [](double a, double b) { return a < most_growth * b && b < most_growth * a; };
        return next.outline.roundness() > least_roundness && is_alike(last.outline.girth, next.outline.girth) &&
               is_alike(last.outline.reach, next.outline.reach) &&
               (next.outline.centre - last.outline.centre).norm() < 1.5 * step &&
               std::ranges::all_of(next.points,
                                   [&](const Vec3& p) { return last.plane.signedDistance(p) > step / 50; }) &&
               std::ranges::all_of(last.points,
                                   [&](const Vec3& p) { return next.plane.signedDistance(p) < -step / 50; });
    }

    std::optional<PlaneSection> after(const PlaneSection& last) {
        const double step = last.outline.area / last.outline.girth;
        const Vec3 ahead = last.plane.normal();
        const auto straight = trace_near(last, SectionPlane(ahead, last.outline.centre + step * ahead));
        if (!straight) return {};
        const Vec3 axis = axis_at(*straight);
        // In a tight bend, turning the plane all the way to the new axis would make the two sections cross, so
        // smaller turns are tried too.
        for (const double share : {1.0, 0.7, 0.4, 0.0}) {
            auto next = trace_near(*straight, SectionPlane((ahead + share * (axis - ahead)).normalized(),
                                                           straight->outline.centre));
            if (next && follows(last, *next, step)) return next;
        }
        return {};
    }

    /// Marks the triangles between two sections as passed. Returns false if another section lies between them,
    /// or just beyond `next`.
    bool sweep(const PlaneSection& last, std::size_t last_number, const PlaneSection& next) {
        const double margin = last.plane.signedDistance(next.outline.centre) / 4;
        const auto is_past = [&](const Vec3& p) { return last.plane.signedDistance(p) > 0; };
        const auto is_short = [&](const Vec3& p) { return next.plane.signedDistance(p) < margin; };
        std::vector<std::uint32_t> reached;
        ++mark_;
        const auto offer = [&](std::uint32_t side) {
            if (side != no_side && std::exchange(marks_[side / 3], mark_) != mark_) reached.push_back(side / 3);
        };
        for (const auto& [side, along] : last.exits) offer(side);
        while (!reached.empty()) {
            const std::uint32_t t = reached.back();
            reached.pop_back();
            passed_[t] = true;
            for (const auto& [number, k] : crossings_[t]) {
                const Vec3& point = sections_[number].points[k];
                if (number != last_number && is_past(point) && is_short(point)) return false;
            }
            for (std::uint32_t side = 3 * t; side < 3 * t + 3; ++side) {
                const Vec3 &a = corner(side), &b = corner(next_side(side));
                if ((is_past(a) || is_past(b)) && (is_short(a) || is_short(b))) offer(across_[side]);
            }
        }
        return true;
    }

    void keep(const TubeSection& section) {
        for (std::uint32_t k = 0; k < section.exits.size(); ++k) {
            crossings_[section.exits[k].first / 3].emplace_back(sections_.size(), k);
            passed_[section.exits[k].first / 3] = true;
        }
        points_left_ -= std::ssize(section.points);
        sections_.push_back(section);
    }

    const Manifold& mesh_;
    const std::vector<bool>& barred_;
    double greatest_girth_;
    std::vector<std::uint32_t> across_;
    std::vector<bool> passed_;
    std::vector<std::uint32_t> marks_;  // The last search that reached each triangle.
    std::uint32_t mark_ = 0;
    // For each triangle, the sections that cross it, and the numbers of their exits from it.
    std::vector<std::vector<std::pair<std::uint32_t, std::uint32_t>>> crossings_;
    std::vector<TubeSection> sections_;
    // A budget for the sections' points, since a very thin tube of a few long triangles could have any number
    // of sections.
    std::ptrdiff_t points_left_ = 200'000 + std::ssize(mesh_.triangles);
};

}  // namespace

SectionShape::SectionShape(const std::vector<Vec3>& points) {
    Vec3 normal = Vec3::Zero();
    for (std::size_t k = 0; k < points.size(); ++k) {
        const Vec3 &from = points[k], &to = points[(k + 1) % points.size()];
        girth += (to - from).norm();
        centre += (to - from).norm() * (from + to) / 2;
        normal += (from - points[0]).cross(to - points[0]);
    }
    centre /= girth;
    area = normal.norm() / 2;
    for (const Vec3& point : points) reach = std::max(reach, (point - centre).norm());
}

std::vector<TubeSection> tube_sections(const Manifold& mesh, const std::vector<bool>& barred, int patches) {
    constexpr double most_patches_round = 24;
    const double area = mesh.area(), seeds = 1000 + 2.0 * patches;
    TubeFollower follower(mesh, barred, most_patches_round * std::sqrt(area / patches));
    // Seed triangles are chosen both by area and by count, since a thin part has little area, and a plain one
    // few triangles.
    double due = 0;
    for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
        const double own = mesh.area_normal(t).norm() / 2;
        due += seeds * (own / area + 1 / static_cast<double>(mesh.triangles.size()));
        if (due < 1 || !(own > 0)) continue;
        due -= std::floor(due);
        follower.follow_from(t);
    }
    return std::move(follower).sections();
}

}  // namespace filigree
