// Coordinates along and round a limb, for a grid of quads that covers it.
#pragma once

#include "primitives/fit/limbs.hpp"

namespace filigree {

/// A parameterisation of a limb. A station is a position along it, as a fractional ring index, and a hoop is a
/// loop of grid points round it at one station. An open sleeve leaves out the slice at each end.
class Sleeve {
public:
    Sleeve(const Limb& limb, const std::vector<Vec3>& points);

    /// `around` returns the number of quads needed round the limb, which is even, and `along` the number along
    /// it. The error falls as the fourth power of `fineness`, and equal fineness gives about equal error on all
    /// limbs.
    int around(double fineness) const;
    double along(double fineness) const { return fineness * needs_.back(); }

    /// Returns the station at a fraction of the way along the limb, by a measure in which bends count for more.
    double station(double share) const;

    /// Returns `count` points evenly spaced round the limb. They twist from station to station as little as
    /// possible.
    std::vector<Vec3> hoop(double station, int count) const;
    /// Returns by how many of its `count` points the last hoop of a closed limb is rotated from the first. It
    /// is 0 for an open limb.
    int slip(int count) const;

    /// How far round its ring each vertex is, in turns from the first point of the hoop there.
    std::vector<double> turns(std::size_t ring) const;

private:
    struct Course {
        std::vector<Vec3> points;   // The first is repeated at the end.
        std::vector<double> turns;  // The arc length to each point, scaled to run from 0 to 1.
        double phase = 0;           // The position round the ring, in turns, of a hoop's first point.

        Vec3 at(double turn) const;
    };

    void align_courses();
    void measure_needs();

    bool closed_;
    std::vector<Course> courses_;
    double thickness_ = 0;  // The number of quads round the limb at a fineness of 1.
    // At each ring, the number of quads along the limb up to there, at a fineness of 1.
    std::vector<double> needs_;
};

}  // namespace filigree
