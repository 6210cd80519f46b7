#include "primitives/escape/escape_system.hpp"

#include <fmt/ranges.h>
#include "primitives/base/random.hpp"
#include "primitives/escape/distance_estimator.hpp"

namespace filigree {
namespace {

double constant_length(const JuliaConstant& constant) {
    return constant ? Eigen::Vector4d(constant->data()).norm() : 0;
}

/// Sets what follows from a step that is a power plus the constant.
EscapeSystem with_power(EscapeSystem system, double power) {
    system.power = power;
    system.escape_radius = std::pow(2, 1 / (power - 1));
    // For a Julia set it is the root of r^power = r + |c|, which this iteration approaches from above.
    if (system.constant) system.escape_radius += constant_length(system.constant);
    for (int round = 0; system.constant && round < 60; ++round)
        system.escape_radius = std::pow(system.escape_radius + constant_length(system.constant), 1 / power);
    system.bailout = std::max(2.0, system.escape_radius);
    // An orbit that passes near the origin contracts. That means that it stays only if the origin's does.
    EscapePoints origin;
    origin.add(Vec3::Zero(), 0);
    DistanceEstimator(system, 2000, 1).estimate(origin);
    system.may_settle = origin.distance[0] == 0;
    return system;
}

/// The next position, from the variables and the constant that are given in the order x, y, z.
Expressions next_position(const DynamicalSystem& map, const Expressions& position,
                          const Expressions& constant) {
    const Expression zero = position[0].with(0);
    Expressions state, next = position;
    for (std::size_t k = 0; k < 3; ++k) state.push_back(position[map.variable(k)[0] - 'x']);
    const Expressions rates = map.rates({state, zero, zero, zero, constant});
    for (std::size_t k = 0; k < 3; ++k) next[map.variable(k)[0] - 'x'] = rates[k];
    return next;
}

Program fractional_bulb_step(double power, bool is_julia) {
    const DynamicalSystem map = escape_map({{"r = sqrt(x^2 + y^2 + z^2)"},
                                            {"a = n * atan2(y, x)"},
                                            {"b = n * atan2(z, sqrt(x^2 + y^2))"},
                                            {"x' = r^n * cos(b) * cos(a) + cx"},
                                            {"y' = r^n * cos(b) * sin(a) + cy"},
                                            {"z' = r^n * sin(b) + cz"}},
                                           {{"n", power}});
    ExpressionGraph graph;
    const Expressions position = graph.inputs(3);
    const Expression derivative = graph.input();
    Expressions results = next_position(map, position, graph.inputs(3));
    const Expression stretch = power * exp_of((power - 1) / 2 * log_of(dot_product(position, position)));
    const Expression slope = stretch * derivative + (is_julia ? 0.0 : 1.0);
    results.insert(results.end(), {slope, dot_product(results, results), slope});
    return Program(results);
}

/// It carries the Jacobian by rows, and bounds it by the longest row.
Program typed_step(const DynamicalSystem& map, bool is_julia) {
    ExpressionGraph graph;
    const Expressions position = graph.inputs(3), jacobian = graph.inputs(9), constant = graph.inputs(3);
    const Expressions next = next_position(map, position, constant);
    std::array<Expressions, 3> by_position, by_constant;
    for (std::size_t k = 0; k < 3; ++k) {
        by_position[k] = derivatives(next, position[k]);
        by_constant[k] = is_julia ? Expressions(3, graph.constant(0)) : derivatives(next, constant[k]);
    }
    Expressions results = next;
    Expression longest = graph.constant(0);
    for (std::size_t i = 0; i < 3; ++i) {
        Expressions row;
        for (std::size_t j = 0; j < 3; ++j)
            row.push_back(dot_product({by_position[0][i], by_position[1][i], by_position[2][i]},
                                      {jacobian[j], jacobian[3 + j], jacobian[6 + j]}) +
                          by_constant[j][i]);
        results.insert(results.end(), row.begin(), row.end());
        longest = max_of(longest, dot_product(row, row));
    }
    results.insert(results.end(), {dot_product(next, next), sqrt_of(longest)});
    return Program(results);
}

/// The median distance from the origin of the images of points at this distance.
double usual_image_radius(const Program& step, double radius) {
    constexpr std::size_t tries = 63;
    Machine machine(step, tries);
    Random random(0);
    for (std::size_t lane = 0; lane < tries; ++lane) {
        Vec3 direction;
        for (int axis = 0; axis < 3; ++axis) direction[axis] = random.uniform() - 0.5;
        for (int axis = 0; axis < 3; ++axis) machine.input(axis)[lane] = radius * unit(direction)[axis];
    }
    machine.run(tries);
    std::vector<double> squares(machine.output(12), machine.output(12) + tries);
    for (double& value : squares) value = std::isnan(value) ? infinity : value;
    std::ranges::sort(squares);
    return std::sqrt(squares[tries / 2]);
}

}  // namespace

double EscapeSystem::far_radius() const {
    const double smooth = power > 1 ? std::pow(1000, 1 / std::max(power - 1, 0.5)) : 1e4;
    return std::min(std::max(bailout, smooth), greatest_bailout());
}

EscapeSystem mandelbulb_system(double power, const JuliaConstant& constant) {
    EscapeSystem system{EscapeSystem::Rule::mandelbulb, constant};
    if (power != std::round(power)) {
        system.rule = EscapeSystem::Rule::program;
        system.step = std::make_shared<const Program>(fractional_bulb_step(power, constant.has_value()));
        system.first_derivative = {1};
    }
    return with_power(system, power);
}

EscapeSystem quaternion_system(const JuliaConstant& constant) {
    if (constant) return with_power({EscapeSystem::Rule::quaternion, constant}, 2);
    // The orbit then stays in three dimensions, where its true derivative is cheap to carry.
    return with_power(typed_escape_system(
                          {{"x' = x^2 - y^2 - z^2 + cx"}, {"y' = 2x * y + cy"}, {"z' = 2x * z + cz"}}, {}, {}),
                      2);
}

EscapeSystem mandelbox_system(double scale, double min_radius, const JuliaConstant& constant) {
    EscapeSystem system{EscapeSystem::Rule::mandelbox, constant, 1, scale, min_radius};
    // Folding shortens a position by at most 2√3, and a point that is its own constant lies within its cube.
    const double size = std::abs(scale), fold = 2 * std::numbers::sqrt3;
    const double added =
        constant ? constant_length(constant) : fold * (scale > 0 ? (size + 1) / (size - 1) : 1);
    system.escape_radius = std::max({(size * fold + added) / (size - 1), added, fold + 1});
    system.bailout = std::max(1024.0, system.escape_radius);
    if (!constant) system.half_side = added / std::numbers::sqrt3;
    return system;
}

DynamicalSystem escape_map(const std::vector<TypedFormula>& equations,
                           const std::vector<Parameter>& parameters) {
    std::vector<Parameter> all{{"cx", 0}, {"cy", 0}, {"cz", 0}};
    for (const Parameter& parameter : parameters) {
        if (std::ranges::count(all, parameter.name, &Parameter::name) > 0)
            throw InputError("cx, cy and cz cannot be parameters; they come from 'c', or else from the point");
        all.push_back(parameter);
    }
    DynamicalSystem map(SystemKind::map, equations, all);
    std::vector<std::string> variables(map.names().names.data(), map.names().names.data() + map.size());
    std::ranges::sort(variables);
    if (variables != std::vector<std::string>{"x", "y", "z"})
        throw InputError(fmt::format(
            "the equations must give the next x, y and z, as in x' = x^2 - y^2 + cx, but they give {}",
            fmt::join(variables, ", ")));
    return map;
}

EscapeSystem typed_escape_system(const std::vector<TypedFormula>& equations,
                                 const std::vector<Parameter>& parameters, const JuliaConstant& constant) {
    EscapeSystem system{EscapeSystem::Rule::program, constant};
    system.step =
        std::make_shared<const Program>(typed_step(escape_map(equations, parameters), constant.has_value()));
    system.first_derivative = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    const double near = usual_image_radius(*system.step, 256), far = usual_image_radius(*system.step, 1024);
    // A step that outgrows every power is treated as a high one.
    const double power = far < infinity ? std::log2(far / near) / 2 : 32;
    if (power > 1.2) {
        system.power = std::round(100 * std::min(power, 32.0)) / 100;
    } else {
        system.scale = std::max(far / 1024, least_escape_scale);
    }
    system.bailout = system.power > 1 ? 32 : 1024;
    return system;
}

}  // namespace filigree
