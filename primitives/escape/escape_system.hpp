// The iteration that defines an escape-time solid: the points whose orbits stay bounded.
#pragma once

#include <memory>

#include "primitives/base/algebra.hpp"
#include "primitives/bytecode/program.hpp"
#include "primitives/equations/system.hpp"

namespace filigree {

/// The constant of a Julia set. A quaternion's real part is first, and the other systems have three numbers.
using JuliaConstant = std::optional<std::array<double, 4>>;

/// The `scale` of equations that do not carry far points farther.
inline constexpr double least_escape_scale = 1.001;

struct EscapeSystem {
    /// The first three have kernels of their own. The last runs `step`.
    enum class Rule { mandelbulb, quaternion, mandelbox, program };

    Rule rule;
    /// Without it, each point is its own orbit's constant.
    JuliaConstant constant;
    /// Far from the origin, a step raises the distance to this power. If it is 1, a step multiplies the
    /// distance by `scale`.
    double power = 1, scale = 1;
    double min_radius = 0;  ///< The Mandelbox's.
    /// No orbit comes back from beyond this distance. It is 0 where that is not known.
    double escape_radius = 0;
    double bailout = 0;
    /// The set lies in the cube of this half side, if that is known and much less than the escape radius.
    double half_side = infinity;
    /// Whether an orbit that contracts strongly is sure to stay bounded.
    bool may_settle = false;

    /// Its inputs are the position, then what it carries of the derivative, then the constant. Its outputs are
    /// the next position and derivative, then the squared distance from the origin, and a bound on the
    /// derivative.
    std::shared_ptr<const Program> step = {};
    std::vector<double> first_derivative = {};

    /// An orbit is followed out to here, where the estimate of distance no longer jumps from step to step.
    double far_radius() const;
    /// The estimate at which a ray stops, in pixels. The surface lies up to four times as far from a Julia set.
    /// Where the point is the constant too, the bound on the derivative is looser, most of all for a low power.
    double tolerance_in_pixels() const {
        return constant ? 0.25 : rule != Rule::mandelbox && power < 3 ? 0.0625 : 0.125;
    }
    /// The greatest bailout whose next step does not overflow.
    double greatest_bailout() const { return std::pow(1e140, 1 / power); }
};

/// It multiplies the longitude and the latitude by the power.
EscapeSystem mandelbulb_system(double power, const JuliaConstant& constant);
EscapeSystem quaternion_system(const JuliaConstant& constant);
EscapeSystem mandelbox_system(double scale, double min_radius, const JuliaConstant& constant);

/// The equations are those of a map in x, y and z, and may use cx, cy and cz. Throws an InputError without a
/// Location if they have other variables.
EscapeSystem typed_escape_system(const std::vector<TypedFormula>& equations,
                                 const std::vector<Parameter>& parameters, const JuliaConstant& constant);

/// The map that such equations make. Its first three parameters are the constant.
DynamicalSystem escape_map(const std::vector<TypedFormula>& equations,
                           const std::vector<Parameter>& parameters);

}  // namespace filigree
