// Lists the balls of a packing, each once, down to a size that may vary from place to place.
#pragma once

#include <functional>
#include "primitives/packing/mirror_group.hpp"

namespace filigree {

struct PackedBall {
    Vec3 centre;
    double radius;
    int generation;  ///< How many inversions lead to it from one of the first balls.
};

/// The least radius that is wanted of any ball within the given one.
using Fineness = std::function<double(const Vec3& centre, double radius)>;
/// Takes a ball, and returns whether more are wanted.
using BallTaker = std::function<bool(const PackedBall&)>;

/// It walks the tree of the group's shortest words. All that follows a word lies inside one image of a mirror,
/// so branches that are too small or out of sight are never entered.
class Packing {
public:
    /// The balls are given in the space to which `placement` leads, with their radii times `radius_scale`.
    /// Throws an InputError without a Location if they do not shrink.
    Packing(MirrorGroup group, const Affine& placement, double radius_scale);

    /// The parts may be listed on any threads, and each lies close together.
    std::size_t parts() const { return 1 + branches_.size(); }
    void list(std::size_t part, const Fineness& least, const BallTaker& take) const;

    bool is_flat() const { return group_.is_flat; }
    /// The distance across the first balls and mirrors, or thereabouts.
    double rough_size() const { return 2 * radius_scale_; }

private:
    struct Word {
        /// It takes a ball to its image's curvature, and that times its centre.
        Eigen::Matrix<double, 4, 5> map;
        /// The numbers game (Björner and Brenti, "Combinatorics of Coxeter groups", 4.3): a mirror's number is
        /// negative if that mirror shortens the word.
        std::array<double, max_mirrors> numbers;
        int length;
        std::size_t last;      ///< Its last mirror.
        Eigen::Vector4d wall;  ///< That mirror's image, which holds all that follows.
    };

    bool meets_hull(const Eigen::Vector4d& wall) const;
    bool is_worth_entering(const Eigen::Vector4d& wall, const Fineness& least) const;
    void extend(const Word& word, const Fineness& least, std::vector<Word>& longer) const;
    bool list_images(const Word& word, const Fineness& least, const BallTaker& take) const;
    bool is_in_hull(const Vec3& point) const;

    MirrorGroup group_;
    Affine placement_;
    double radius_scale_, stretch_;
    std::vector<std::uint32_t>
        fixing_mirrors_;     // For each ball, a bit for each mirror that leaves it in place.
    double ball_share_ = 0;  // No ball is greater than this share of its word's wall.
    double overhang_ = 1;    // Nor does it reach farther than this many of the wall's radii.
    std::vector<Eigen::Hyperplane<double, 3>> hull_faces_;
    std::vector<Word> trunk_, branches_;
};

}  // namespace filigree
