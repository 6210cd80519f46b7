// The part of grammar.hpp that expands a grammar, and follows its turtle.
#include <fmt/format.h>

#include <utility>

#include "primitives/base/error.hpp"
#include "primitives/base/numbering.hpp"
#include "primitives/cloud/polylines.hpp"
#include "primitives/curve/grammar.hpp"
#include "primitives/curve/parametric.hpp"

namespace filigree {
namespace {

/// Returns the unit vector at an angle. Multiples of 90 degrees are exact, so that a curve on a square lattice
/// stays on it.
Vec2 direction_at(double degrees) {
    const Vec2 direction(std::cos(radians(degrees)), std::sin(radians(degrees)));
    return std::fmod(degrees, 90) == 0 ? Vec2(direction.array().round()) : direction;
}

class Turtle {
public:
    Turtle(const Grammar& grammar, int order) : keeps_outlines_(grammar.has_leaves) {
        if (grammar.parametric) {
            expand(*grammar.parametric, order, infinity,
                   [this](Command command, std::optional<double> argument) {
                       if (command.symbol == '$' && command.act == Command::Act::none) return roll_level();
                       if (command.act != Command::Act::turn_round) command.value *= argument.value_or(1);
                       obey({command, -1, direction_at(command.value), argument ? command.value : 1});
                   });
            return;
        }
        std::map<char32_t, int> numbers;
        for (const auto& rule : grammar.rules) numbers.emplace(rule.first, static_cast<int>(numbers.size()));
        const auto compile = [&](const std::vector<Command>& commands) {
            std::vector<Step>& steps = rules_.emplace_back();
            for (const Command& command : commands) {
                const auto rule = numbers.find(command.symbol);
                steps.push_back(
                    {command, rule == numbers.end() ? -1 : rule->second, direction_at(command.value)});
            }
        };
        for (const auto& rule : grammar.rules) compile(rule.second);
        compile(grammar.axiom);
        follow(rules_.back(), order);
    }

    DataSet drawing;                   ///< The lines drawn. Each edge ends at a new row (point).
    std::vector<std::uint32_t> tints;  ///< For each row, the colour index of the step that ends there.
    std::vector<float> widths;         ///< Likewise, the factor on its radius.
    std::vector<std::vector<Vec3>> outlines;

private:
    static constexpr std::uint32_t no_row = ~0U;

    struct Step : Command {
        int rule;
        Vec2 turn;
        double length = 1;
    };

    struct State {
        Vec3 place = Vec3::Zero();
        Mat3 axes = Mat3::Identity();  // Ahead, left and up.
        double length = 1, free_heading = 0, sense = 1, width = 1;
        std::uint32_t row = no_row, tint = 15;
    };

    /// An outline that is being drawn. Its corners are the marked places if there are any, or else the ends of
    /// its steps.
    struct OpenOutline {
        std::vector<Vec3> visited, marked = {};
    };

    void follow(const std::vector<Step>& steps, int order) {
        for (const Step& step : steps)
            order > 0 && step.rule >= 0 ? follow(rules_[step.rule], order - 1) : obey(step);
    }

    /// Turns the axis `from` towards `to`.
    void swing(int from, int to, double cosine, double sine) {
        const Vec3 old = now_.axes.col(from);
        now_.axes.col(from) = cosine * old + sine * now_.axes.col(to);
        now_.axes.col(to) = cosine * now_.axes.col(to) - sine * old;
    }

    /// Rolls until the turtle's left is level. A plant's up is the direction in which the turtle starts.
    void roll_level() {
        const Vec3 left = Vec3::UnitX().cross(now_.axes.col(0));
        if (left.norm() < 1e-9) return;
        now_.axes.col(1) = unit(left);
        now_.axes.col(2) = now_.axes.col(0).cross(now_.axes.col(1));
    }

    std::uint32_t add_row() {
        drawing.positions.push_back(now_.place);
        tints.push_back(now_.tint);
        widths.push_back(static_cast<float>(now_.width));
        return static_cast<std::uint32_t>(drawing.size() - 1);
    }

    void go(const Vec3& direction, bool draws) {
        if (direction.isZero(0)) return;
        draws = draws && now_.width > 0;
        if (draws && now_.row == no_row) {
            now_.row = add_row();
            // Give the new row to the states saved at this place, so that their branches join this one.
            for (auto saved = stack_.rbegin();
                 saved != stack_.rend() && saved->row == no_row && saved->place == now_.place; ++saved)
                saved->row = now_.row;
        }
        now_.place += now_.length * direction;
        const std::uint32_t from = std::exchange(now_.row, draws ? add_row() : no_row);
        if (draws) drawing.edges.push_back({from, now_.row});
        if (!open_.empty()) open_.back().visited.push_back(now_.place);
    }

    void follow_outline(Command::Act act) {
        if (act == Command::Act::open_outline && keeps_outlines_) open_.push_back({{now_.place}});
        if (open_.empty()) return;
        OpenOutline& last = open_.back();
        if (act == Command::Act::mark_corner) last.marked.push_back(now_.place);
        if (act != Command::Act::close_outline) return;
        outlines.push_back(std::move(last.marked.empty() ? last.visited : last.marked));
        open_.pop_back();
    }

    void obey(const Step& step) {
        using enum Command::Act;
        constexpr std::size_t most_branches_open = 100'000;
        const auto tint_of = [](double number) {
            return static_cast<std::uint32_t>(std::fmod(number, 256) + 256) % 256;
        };
        switch (step.act) {
            case none:
                return;
            case draw:
            case move:
                return go(step.length * now_.axes.col(0), step.act == draw);
            case draw_free:
            case move_free:
                return go((Vec3() << direction_at(now_.free_heading), 0).finished(), step.act == draw_free);
            case turn:
                return swing(0, 1, step.turn.x(), now_.sense * step.turn.y());
            case turn_round:
                return swing(0, 1, step.turn.x(), step.turn.y());
            case pitch:
                return swing(2, 0, step.turn.x(), step.turn.y());
            case roll:
                return swing(1, 2, step.turn.x(), step.turn.y());
            case turn_free:
                now_.free_heading = std::fmod(now_.free_heading + now_.sense * step.value, 360);
                return;
            case swap_senses:
                now_.sense = -now_.sense;
                return;
            case scale:
                now_.length *= step.value;
                return;
            case set_tint:
                now_.tint = tint_of(step.value);
                return;
            case add_tint:
                now_.tint = tint_of(now_.tint + step.value);
                return;
            case set_width:
                if (!(step.value >= 0 && step.value < 1e6))
                    throw InputError(
                        fmt::format("the grammar asks for the width !({:g}), which must be from 0 to a million",
                                    step.value));
                now_.width = step.value;
                return;
            case open_outline:
            case close_outline:
            case mark_corner:
                return follow_outline(step.act);
            case push:
                if (stack_.size() == most_branches_open)
                    throw InputError(fmt::format("the grammar opens more than {} branches at once",
                                                 count_text(most_branches_open)));
                return stack_.push_back(now_);
            case pop:
                if (stack_.empty()) return;
                now_ = stack_.back();
                return stack_.pop_back();
        }
    }

    std::vector<std::vector<Step>> rules_;  // The axiom is the last.
    State now_;
    std::vector<State> stack_;
    bool keeps_outlines_;
    std::vector<OpenOutline> open_;
};

/// Gives steps that are drawn more than once the colour of the last drawing, as painting on a screen would. The
/// drawing must span [-1, 1]. Returns the number of distinct steps.
std::size_t paint_over(const DataSet& drawing, std::vector<std::uint32_t>& tints) {
    KeyNumbering middles;
    std::vector<std::uint32_t> latest;
    for (auto edge = drawing.edges.rbegin(); edge != drawing.edges.rend(); ++edge) {
        const auto [from, to] = *edge;
        const Vec3 cell =
            ((drawing.positions[from] + drawing.positions[to]) * 1e5 + Vec3::Constant(0.37)).array().floor();
        const std::uint32_t number = middles.number(position_key(cell));
        if (number == latest.size()) latest.push_back(tints[to]);
        tints[to] = latest[number];
    }
    return latest.size();
}

/// Leonardo's rule: each step's cross-section goes as the number of tips that it carries.
void taper(const DataSet& drawing, std::vector<float>& widths) {
    std::vector<double> tips(drawing.size());
    double most = 0;
    // A step comes after the one that carries it.
    for (auto edge = drawing.edges.rbegin(); edge != drawing.edges.rend(); ++edge) {
        const auto [from, to] = *edge;
        tips[to] = std::max(tips[to], 1.0);
        tips[from] += tips[to];
        most = std::max(most, tips[to]);
    }
    for (const auto& edge : drawing.edges)
        widths[edge[1]] *= static_cast<float>(std::sqrt(tips[edge[1]] / most));
}

}  // namespace

PlaneCurve grammar_curve(const Grammar& grammar, int order) {
    Turtle turtle(grammar, order);
    DataSet& drawing = turtle.drawing;
    Box box;
    const auto for_each_point = [&](const auto& use) {
        std::ranges::for_each(drawing.positions, use);
        for (std::vector<Vec3>& outline : turtle.outlines) std::ranges::for_each(outline, use);
    };
    for_each_point([&](const Vec3& p) {
        if (!(p.array().abs() < 1e150).all())
            throw InputError(fmt::format("at order {}, the grammar's steps grow without bound", order));
        box.extend(p);
    });
    PlaneCurve curve{.points = {}, .pieces = 0};
    if (box.isEmpty() || !(box.sizes().maxCoeff() > 1e-150)) return curve;
    for_each_point([&](Vec3& p) { p = (p - box.center()) * (2 / box.sizes().maxCoeff()); });
    curve.leaves = std::move(turtle.outlines);
    if (drawing.edges.empty()) return curve;
    if (grammar.tapers) taper(drawing, turtle.widths);
    curve.fresh_share =
        static_cast<double>(paint_over(drawing, turtle.tints)) / static_cast<double>(drawing.edges.size());

    const bool is_flat = box.sizes().z() <= 1e-9 * box.sizes().maxCoeff();
    const auto add_point = [&](std::uint32_t row) {
        curve.points.emplace_back(drawing.positions[row].head<2>());
        if (!is_flat) curve.heights.push_back(drawing.positions[row].z());
        ++curve.strands.back().count;
    };
    const Polylines lines = chain_lines(drawing);
    for (const Strand& chain : lines.chains) {
        const std::span rows(&lines.rows[chain.first], chain.count);
        for (std::size_t k = 1; k < rows.size(); ++k) {
            const std::uint32_t tint = turtle.tints[std::max(rows[k - 1], rows[k])];
            const float width = turtle.widths[std::max(rows[k - 1], rows[k])];
            if (k == 1 || tint != curve.strands.back().tint || width != curve.widths.back()) {
                curve.widths.push_back(width);
                curve.strands.push_back(
                    {.first = static_cast<std::uint32_t>(curve.points.size()), .tint = tint});
                curve.joints.push_back({rows[k - 1], 0});
                add_point(rows[k - 1]);
            }
            add_point(rows[k]);
            curve.joints.back()[1] = rows[k];
        }
    }
    curve.pieces = lines.pieces;
    for (std::size_t s = 0; s < curve.strands.size(); ++s) {
        Strand& strand = curve.strands[s];
        const auto [from, to] = curve.joints[s];
        strand.closed = curve.strands.size() == curve.pieces && strand.count > 3 &&
                        (drawing.positions[from] - drawing.positions[to]).norm() < 1e-9;
        if (strand.closed) curve.points[strand.first + strand.count - 1] = curve.points[strand.first];
    }
    if (std::ranges::all_of(curve.widths, [](float width) { return width == 1; })) curve.widths = {};
    if (curve.strands.size() <= curve.pieces) curve.joints.clear();
    return curve;
}

}  // namespace filigree
