#include "primitives/dynamics/lyapunov.hpp"

#include <fmt/ranges.h>

#include <numeric>

#include "tests/primitives/dynamics/orbit_support.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

/// An effort that takes a fraction of a second.
constexpr double slight_effort = 0.04;

LyapunovSpectrum spectrum_of(const SharedSystem& system, double effort,
                             const std::optional<State>& start = {}) {
    WorkMeter meter;
    return lyapunov_spectrum(*system, survey_system(*system, {start}), effort, meter);
}

double exponent_sum(const LyapunovSpectrum& spectrum) {
    return std::accumulate(spectrum.exponents.begin(), spectrum.exponents.end(), 0.0);
}

/// The first exponents must be within their stated errors of the true ones, and those must be at most `most`.
void check_within_errors(const LyapunovSpectrum& spectrum, const State& truth, double most) {
    INFO(fmt::format("{} with the errors {}", spectrum.exponents, spectrum.errors));
    for (std::size_t k = 0; k < truth.size(); ++k) {
        CHECK(std::abs(spectrum.exponents.at(k) - truth[k]) <= spectrum.errors.at(k));
        CHECK(spectrum.errors[k] <= most);
    }
}

}  // namespace

TEST_CASE("the exponents and dimensions are those of Sprott's Chaos and Time-Series Analysis", "[slow]") {
    struct Published {
        const char* name;
        double largest;
        std::optional<double> sum;
        double dimension;
    };
    for (const auto& [name, largest, sum, dimension] : {Published{"lorenz", 0.9056, -41.0 / 3, 2.06215},
                                                        {"rossler", 0.0714, {}, 2.0132},
                                                        {"henon", 0.41922, std::log(0.3), 1.25827},
                                                        {"ikeda", 0.50752, std::log(0.81), 1.7066},
                                                        {"logistic", std::log(2.0), {}, 1}}) {
        INFO(name);
        const LyapunovSpectrum spectrum = spectrum_of(catalogued(name), 1);
        CHECK(spectrum.exponents[0] == Approx(largest).epsilon(0.01));
        check_within_errors(spectrum, {largest}, 0.02 * largest);
        if (sum) CHECK(exponent_sum(spectrum) == Approx(*sum).epsilon(0.001));
        CHECK(spectrum.dimension() == Approx(dimension).epsilon(0).margin(0.003));
    }
}

TEST_CASE("exponents that are known exactly lie within the stated errors") {
    struct Known {
        const char* name;
        SharedSystem system;
        State exponents;
        double dimension;
        double most_error = 0.01;
    };
    const double cat = std::log((3 + std::sqrt(5.0)) / 2);
    for (const auto& [name, system, exponents, dimension, most_error] :
         {Known{
              "limit cycle", typed_flow({"x' = g * x - y", "y' = x + g * y", "g = 1 - x^2 - y^2"}), {0, -2}, 1},
          {"torus",
           typed_flow({"x' = g * x - y", "y' = x + g * y", "g = 1 - x^2 - y^2", "u' = h * u - e * v",
                       "v' = e * u + h * v", "h = 2 - u^2 - v^2"}),
           {0, 0, -2, -4},
           2},
          {"focus", typed_flow({"x'' = -x - 0.2x'"}), {-0.1, -0.1}, 0},
          {"forced spring", typed_flow({"x'' = cos(2t) - 2x - 3x'"}), {-1, -2}, 0},
          {"stiff and forced", typed_flow({"x' = y - x", "y' = 1e5 * (cos(t) - y)"}), {-1, -1e5}, 0, 0.1},
          {"Duffing's spring", typed_flow({"x'' = -x^3"}), {0, 0}, 2},
          {"relay oscillator", typed_flow({"x'' = 0.3sign(x') - x - 0.2x'"}), {0, -0.1}, 1},
          {"wrapped phase", typed_flow({"x' = 1 + mod(x, 1)", "y' = mod(x, 1) - y"}), {0, -1}, 1, 0.05},
          {"square wave", typed_flow({"x' = (mod(t, 2) < 1 ? 1 : -1) - x"}), {-1}, 0},
          {"doubling map", typed_map({"x' = mod(2x, 1)"}), {std::log(2.0)}, 1},
          {"skew tent map",
           typed_map({"x' = x < 0.3 ? x / 0.3 : (1 - x) / 0.7"}),
           {-0.3 * std::log(0.3) - 0.7 * std::log(0.7)},
           1},
          {"cat map", typed_map({"x' = mod(x + y, 1)", "y' = mod(x + 2y, 1)"}), {cat, -cat}, 2},
          {"twist map", typed_map({"x' = mod(x + y, 1)", "y' = y"}), {0, 0}, 2},
          {"cycle of two", typed_map({"x' = 3.2x * (1 - x)"}), {std::log(0.4)}, 0}}) {
        INFO(name);
        const LyapunovSpectrum spectrum = spectrum_of(system, slight_effort);
        check_within_errors(spectrum, exponents, most_error);
        CHECK(spectrum.dimension() == dimension);
    }
}

TEST_CASE("a chaotic flow has an exponent of 0, and all of them add up to its divergence") {
    struct Chaotic {
        const char* name;
        SharedSystem system;
        double divergence;
        std::optional<State> start = {};
    };
    for (const auto& [name, system, divergence, start] :
         {Chaotic{"Sprott's B", typed_flow({"x' = y * z", "y' = x - y", "z' = 1 - x * y"}), -1},
          {"Sprott's N", typed_flow({"x' = -2y", "y' = x + z^2", "z' = 1 + y - 2z"}), -2},
          {"jerk", typed_flow({"x''' = x'^2 - x - 2.017x''"}), -2.017},
          {"Henon and Heiles's", typed_flow({"x'' = -x - 2x * y", "y'' = y^2 - y - x^2"}), 0,
           State{0, 0.53, -0.2, 0}}}) {
        INFO(name);
        const LyapunovSpectrum spectrum = spectrum_of(system, slight_effort, start);
        CHECK(spectrum.exponents[0] > 3 * spectrum.errors[0]);
        CHECK(std::abs(spectrum.exponents[1]) <= spectrum.errors[1]);
        CHECK(exponent_sum(spectrum) == Approx(divergence).epsilon(0).margin(1e-6));
        CHECK((divergence == 0 ? spectrum.dimension() == 4 : std::abs(spectrum.dimension() - 2.11) < 0.1));
    }
}

TEST_CASE("a flow with a jump has the exponents of one that is only steep") {
    const LyapunovSpectrum sharp =
                               spectrum_of(typed_flow({"x''' = sign(x) - x - x' - x'' / 2"}), slight_effort),
                           steep = spectrum_of(typed_flow({"x''' = atan(3000x) * 2 / pi - x - x' - x'' / 2"}),
                                               slight_effort);
    for (std::size_t k = 0; k < 3; ++k) {
        CHECK(std::abs(sharp.exponents[k] - steep.exponents[k]) <= sharp.errors[k] + steep.errors[k]);
        CHECK(sharp.errors[k] + steep.errors[k] < 0.04);
    }
}

TEST_CASE("Lorenz's model of 1996 has all its sixteen exponents", "[slow]") {
    Words equations;
    for (int i = 0; i < 16; ++i)
        equations.push_back(fmt::format("x{0}' = (x{1} - x{2}) * x{3} - x{0} + 8", i, (i + 1) % 16,
                                        (i + 14) % 16, (i + 15) % 16));
    const LyapunovSpectrum spectrum = spectrum_of(typed_system(SystemKind::flow, equations, {}), slight_effort);
    REQUIRE(spectrum.exponents.size() == 16);
    CHECK(std::ranges::is_sorted(spectrum.exponents, std::greater()));
    CHECK(spectrum.exponents[3] > spectrum.errors[3]);
    CHECK(exponent_sum(spectrum) == Approx(-16).epsilon(1e-6));
}

TEST_CASE("a map that flattens the plane has the dimension of a line") {
    const LyapunovSpectrum spectrum = spectrum_of(typed_map({"x' = 1 - 2x^2", "y' = x"}), slight_effort);
    check_within_errors(spectrum, {std::log(2.0)}, 0.01);
    CHECK(spectrum.dimension() == Approx(1).epsilon(0).margin(0.003));
}

TEST_CASE("Kaplan and Yorke's dimension takes what is within its error of 0 for 0") {
    const auto dimension = [](const State& exponents) {
        return LyapunovSpectrum{exponents, State(exponents.size(), 0.1)}.dimension();
    };
    CHECK(dimension({1, -0.05, -4}) == 2.25);
    CHECK(dimension({0.05, -2}) == 1);
    CHECK(dimension({-0.2, -2}) == 0);
    CHECK(dimension({1, -1.15}) == 2);
    CHECK(dimension({1, -1.25}) == Approx(1.8));
    CHECK(dimension({0.5, 0.5, -1.25, -3}) == Approx(2.8));
}

TEST_CASE("measuring exponents can be cancelled, and is refused if the orbits fail or stick") {
    const SharedSystem friction = typed_flow({"x'' = -x - 0.1sign(x')"});
    CHECK_HAS(refusal([&] { spectrum_of(friction, slight_effort, State{1, 0}); }), "sticks to a jump");
    const std::atomic<bool> flag = true;
    WorkMeter cancelled("", {}, Cancel(flag)), meter;
    for (const SharedSystem& system : {catalogued("lorenz"), catalogued("henon")})
        CHECK_THROWS_AS(lyapunov_spectrum(*system, survey_system(*system, {}), 1, cancelled), Interrupted);
    for (const SharedSystem& system : {typed_flow({"x' = x^2"}), typed_map({"x' = 2x"})}) {
        const TrialOrbit trial = survey_system(*system, {.start = State{0.1}, .horizon = 9.5});
        CHECK_HAS(refusal([&] { lyapunov_spectrum(*system, trial, slight_effort, meter); }),
                  "cannot be measured");
    }
}

}  // namespace filigree::test
