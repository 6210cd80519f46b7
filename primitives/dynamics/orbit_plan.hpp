// Says exactly which orbits of a system are followed, for how long, and what is read off them.
#pragma once

#include "primitives/base/algebra.hpp"
#include "primitives/dynamics/survey.hpp"

namespace filigree {

inline constexpr double max_orbits = 1e7;

/// What is read off an orbit. All are parsed with the system's names.
struct Readings {
    /// Two or three formulas for the position. A single one is shown against a map's last value of it.
    std::vector<ParsedFormula> position = {};
    std::vector<ParsedFormula> fields = {};
    /// The two sides of an equation. A flow is read where the left rises through the right.
    std::optional<std::array<ParsedFormula, 2>> section = {};
};

/// How many of its longest chords a line may be from its first vertex before it is made coarser.
inline constexpr double fine_chords = 2000;

/// How closely a line's chords follow its orbit. Beyond `fine_chords`, both lengths grow with the distance.
struct LineFineness {
    Vec3 stretch =
        Vec3::Ones();      ///< The scale of each axis of the position, in the space where the rest is measured.
    double deviation = 0;  ///< The greatest distance from a chord to the orbit.
    double longest = 0;
};

struct OrbitPlan {
    std::shared_ptr<const DynamicalSystem> system;
    Readings readings;

    State start = {};
    /// The orbits start within the ellipsoid with these half-axes about `start`. It is empty if they all start
    /// there.
    std::vector<double> spread = {};
    std::size_t orbits = 1;
    std::uint64_t seed = 0;

    double skip = 0;
    double time = 0;  ///< How long each of a flow's orbits is, after `skip`.
    /// How many points all the orbits have together. For a section it is an upper limit, and for a flow's lines
    /// it is not used.
    std::uint64_t points = 0;
    std::optional<LineFineness> lines = {};  ///< If it is set, a flow gives the vertices of lines.

    double tolerance = 0;  ///< As in FlowMethod.
    bool nudged = false;   ///< As in MapInputs.
    /// Whether each orbit stands for a slice of a range, across which its points are spread, so that no column
    /// of pixels gets more orbits than the next.
    bool fills_range = false;

    State start_of(std::size_t orbit) const;
    double share_of(std::size_t orbit) const;
    /// The first orbits take the points that are left over.
    std::uint64_t points_of(std::size_t orbit) const {
        return points / orbits + (orbit < points % orbits ? 1 : 0);
    }
};

/// The columns of an orbit's rows are x, y, z, the orbit's number, and then the fields.
inline constexpr std::size_t orbit_column = 3;

/// Compiles the columns. The inputs are those of a SystemPoint.
Program readout_program(const OrbitPlan& plan);

/// Compiles a value that rises through 0 on the section, and then the section's left side.
Program section_program(const OrbitPlan& plan);

/// Whether the position depends on the time or on a range otherwise than through the state.
struct ShownInputs {
    bool time, range;
};
ShownInputs shown_inputs(const DynamicalSystem& system, const Readings& readings);

}  // namespace filigree
