#include "renderer/keys/origin.hpp"

namespace filigree {

std::optional<std::string> idle_subject(std::string_view warning) {
    for (const std::string_view verdict : {" has no effect, because", " have no effect, because",
                                           " is not used:", " are not used", " is left out, because"}) {
        const std::size_t end = warning.find(verdict);
        if (end == std::string_view::npos) continue;
        const std::string_view opening = warning.substr(0, end);
        const std::size_t place = opening.rfind(": ");
        return std::string(opening.substr(place == std::string_view::npos ? 0 : place + 2));
    }
    return std::nullopt;
}

}  // namespace filigree
