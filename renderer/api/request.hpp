// What the command line says about which scene to load, and how to change it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "renderer/keys/key_path.hpp"
#include "renderer/keys/toml_reader.hpp"

namespace filigree {

struct Override {
    std::string key;        ///< Dotted, with list items by number: object.0.iterations.
    std::string value;      ///< A TOML value or a bare word.
    bool verbatim = false;  ///< Whether `value` is taken as a string, without being parsed.

    Change change() const {
        return {key, verbatim ? Value(value).from(Source::command_line()) : parse_flag_value(value)};
    }
};

struct SceneRequest {
    std::string input;  ///< A scene file, a bundled scene's name, or a model file.
    std::vector<Override> overrides = {};
    /// The entry to draw from a bare .ifs, .l or .npz file.
    std::string entry = {};
    std::optional<char> up = {};  ///< The axis of a bare model that points up.
    /// The moment of the animation to show, from 0 to 1.
    std::optional<double> at = {};
};

}  // namespace filigree
