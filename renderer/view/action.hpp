// What the page may ask for. None of it can name a file.
#pragma once

#include <string>
#include <string_view>
#include <variant>

#include "primitives/base/algebra.hpp"

namespace filigree {

namespace action {

/// Moves are in shares of the height of the picture that is shown, and places in shares of its sides.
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
/// One of an object's controls. An empty value goes back to the scene's.
struct Edit {
    std::string key, value;
};
/// The light at the camera.
struct Illuminate {
    bool on;
};
struct Seek {
    double moment;
};
struct Reset {};
/// It comes of a file's being saved, and never from the page.
struct Reload {};

}  // namespace action

using Action = std::variant<action::Orbit, action::Pan, action::Zoom, action::Edit, action::Illuminate,
                            action::Seek, action::Reset, action::Reload>;

inline bool is_gesture(const Action& given) {
    return std::holds_alternative<action::Orbit>(given) || std::holds_alternative<action::Pan>(given) ||
           std::holds_alternative<action::Zoom>(given);
}

/// From JSON such as {"do": "orbit", "x": 0.1, "y": 0}. Throws an InputError.
Action parse_action(std::string_view json);

}  // namespace filigree
