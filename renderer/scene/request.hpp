// What the command line says about which scene to load, and how to change it.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace filigree {

struct Override {
    enum class Kind {
        typed,
        swept,     ///< A step of a sweep, which a key of whole numbers rounds.
        verbatim,  ///< Text, whatever it looks like.
    };
    std::string key;    ///< Dotted, with list items by number: object.0.iterations.
    std::string value;  ///< A TOML value or a bare word.
    Kind kind = Kind::typed;
};

struct SceneRequest {
    std::string input;  ///< A scene file, a bundled scene's name, or a model file.
    std::vector<Override> overrides = {};
    std::string entry = {};       ///< Of a bare .ifs file.
    std::optional<char> up = {};  ///< The axis of a bare model that points up.

    SceneRequest with(Override change) const {
        SceneRequest changed = *this;
        changed.overrides.push_back(std::move(change));
        return changed;
    }
};

}  // namespace filigree
