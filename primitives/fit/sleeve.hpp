// Coordinates along and round a limb, for a grid of quads that covers it.
#pragma once

#include "primitives/fit/limbs.hpp"

namespace filigree {

/// A station is a place along the limb, counted in its rings. An open sleeve leaves out the slice at each end.
class Sleeve {
public:
    Sleeve(const Limb& limb, const std::vector<Vec3>& points);

    /// The quads that are needed round it, which are an even number, and along it. The error falls as the
    /// fourth power of `fineness`, which means the same on all limbs.
    int around(double fineness) const;
    double along(double fineness) const { return fineness * needs_.back(); }

    /// The station at a share of the way along, by a measure in which bends count for more.
    double station(double share) const;

    /// `count` points evenly round the limb. They twist from station to station as little as they can.
    std::vector<Vec3> hoop(double station, int count) const;
    /// How many places the last hoop of a closed limb is turned from the first.
    int slip(int count) const;

    /// How far round its ring each vertex is, in turns from the first point of the hoop there.
    std::vector<double> turns(std::size_t ring) const;

private:
    struct Course {
        std::vector<Vec3> points;   // The first is repeated at the end.
        std::vector<double> turns;  // From 0 to 1, by length.
        double phase = 0;           // Where hoops begin.

        Vec3 at(double turn) const;
    };

    void align_courses();
    void measure_needs();

    bool closed_;
    std::vector<Course> courses_;
    double thickness_ = 0;       // What `around` is in proportion to.
    std::vector<double> needs_;  // At each ring, the quads so far for a fineness of 1.
};

}  // namespace filigree
