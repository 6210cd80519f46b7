#include "primitives/surface/formula_chart.hpp"

#include <fmt/format.h>
#include <tbb/enumerable_thread_specific.h>

#include "primitives/text/formula.hpp"
#include "primitives/text/words.hpp"

namespace filigree {

namespace {

Formula surface_formula(const std::string& text) {
    return Formula(text, {"u", "v"});
}

class Coordinate {
public:
    Coordinate(char name, std::string text, Location place)
        : name_(name),
          text_(std::move(text)),
          place_(std::move(place)),
          formulas_([this] { return surface_formula(text_); }) {}

    double operator()(const Vec2& at) {
        const Vec2 inside = at.cwiseMax(-1).cwiseMin(1);
        const double value = formulas_.local()({inside.data(), 2});
        if (!(std::abs(value) <= max_magnitude))
            fail(std::isnan(value) ? "is undefined at" : "is infinite at", inside);
        return value;
    }

    /// Throws if the formula is undefined or has a pole. A pole between grid points shows as the greatest
    /// difference between neighbouring values, and the value grows without bound as a ternary search closes in.
    void search() {
        static constexpr int side = 128;
        const auto point = [](int k) -> Vec2 {
            return Eigen::Vector2i(k % (side + 1), k / (side + 1)).cast<double>() * 2 / side - Vec2::Ones();
        };
        std::vector<double> values(std::size_t{side + 1} * (side + 1));
        std::pair<int, int> steepest{0, 0};
        for (int k = 0; k < std::ssize(values); ++k) {
            values[k] = (*this)(point(k));
            for (const int before : {k % (side + 1) > 0 ? k - 1 : k, k > side ? k - side - 1 : k}) {
                if (std::abs(values[k] - values[before]) >
                    std::abs(values[steepest.second] - values[steepest.first]))
                    steepest = {before, k};
            }
        }
        const double greatest = std::abs(values[steepest.second] - values[steepest.first]);
        Vec2 from = point(steepest.first), to = point(steepest.second);
        const auto half = values.begin() + std::ssize(values) / 2;
        std::nth_element(values.begin(), half, values.end());
        const auto height = [&](const Vec2& at) { return std::abs((*this)(at) - *half); };
        // The pole may also lie in the grid interval on either side.
        const Vec2 step = to - from;
        from -= step;
        to += step;
        for (int round = 0; round < 60; ++round) {
            const Vec2 third = (to - from) / 3;
            height(from + third) < height(to - third) ? from += third : to -= third;
        }
        const double nearby = std::max(height(from - 4 * step), height(from + 4 * step));
        if (greatest > 0 && height(from) > 1e4 * std::max(nearby, 1e-9 * greatest))
            fail("grows without bound near", from.cwiseMax(-1).cwiseMin(1));
    }

private:
    [[noreturn]] void fail(std::string_view fault, const Vec2& at) const {
        throw InputError(
            place_, fmt::format("the surface's {} = {} {} u = {:.4g}, v = {:.4g}; u and v run from -1 to 1",
                                name_, in_quotes(text_), fault, at.x(), at.y()));
    }

    char name_;
    std::string text_;
    Location place_;
    tbb::enumerable_thread_specific<Formula> formulas_;
};

}  // namespace

void check_surface_formula(const std::string& text) {
    surface_formula(text);
}

Chart formula_chart(const std::array<std::string, 3>& formulas, const std::array<Location, 3>& places) {
    std::array<std::shared_ptr<Coordinate>, 3> parts;
    for (int k = 0; k < 3; ++k) {
        parts[k] = std::make_shared<Coordinate>("xyz"[k], formulas[k], places[k]);
        parts[k]->search();
    }
    return [parts](const Vec2& at) { return Vec3((*parts[0])(at), (*parts[1])(at), (*parts[2])(at)); };
}

}  // namespace filigree
