// Defines the actions that the live view's page may request. None of them can name a file.
#pragma once

#include <string>
#include <string_view>
#include <variant>

#include "primitives/base/algebra.hpp"

namespace filigree {

namespace action {

/// A `move` is a pointer drag in fractions of the displayed picture's height. A `place` is a position in
/// fractions of its width and height, from the top left. In both, y points down.
struct Orbit {
    Vec2 move;
};
struct Pan {
    Vec2 move;
};
struct Zoom {
    Vec2 place;
    double factor;
};
/// Sets the scene key behind one of an object's controls. An empty value restores the scene's own.
struct Edit {
    std::string key, value;
};
/// Turns the headlight, a light at the camera, on or off.
struct Illuminate {
    bool on;
};
struct Seek {
    double moment;
};
struct Reset {};
/// Posted when a watched file is saved, and never by the page.
struct Reload {};

}  // namespace action

using Action = std::variant<action::Orbit, action::Pan, action::Zoom, action::Edit, action::Illuminate,
                            action::Seek, action::Reset, action::Reload>;

inline bool is_gesture(const Action& given) {
    return std::holds_alternative<action::Orbit>(given) || std::holds_alternative<action::Pan>(given) ||
           std::holds_alternative<action::Zoom>(given);
}

/// Parses JSON such as {"do": "orbit", "x": 0.1, "y": 0}. Throws InputError if it is not a valid action.
Action parse_action(std::string_view json);

}  // namespace filigree
