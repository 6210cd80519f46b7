#include "renderer/jobs/vary.hpp"

#include <fmt/format.h>

#include <cmath>

#include "primitives/formats/words.hpp"

namespace filigree {
namespace {

constexpr std::size_t max_panels = 100;

std::optional<std::pair<double, double>> parse_range(std::string_view text) {
    const std::size_t dots = text.find("..");
    if (dots == std::string_view::npos) return std::nullopt;
    const auto from = parse_number(text.substr(0, dots));
    const auto to = parse_number(text.substr(dots + 2));
    if (!from || !to || !std::isfinite(*from - *to)) return std::nullopt;
    return std::pair(*from, *to);
}

std::string trimmed(const std::string& text) {
    const std::size_t first = text.find_first_not_of(' ');
    return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(' ') + 1 - first);
}

}  // namespace

Override parse_assignment(const std::string& text, const std::string& flag) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
        throw InputError(fmt::format("{} takes KEY=VALUE, but {} has no '='", flag, in_quotes(text)));
    return {trimmed(text.substr(0, equals)), trimmed(text.substr(equals + 1))};
}

Override Sweep::at(int frame, int frames) const {
    const double share = frames > 1 ? static_cast<double>(frame) / (frames - 1) : 0;
    return {key, fmt::format("{}", std::lerp(from, to, share)), Override::Kind::swept};
}

Sweep parse_sweep(const std::string& text) {
    const Override assignment = parse_assignment(text, "--vary");
    const auto range = parse_range(assignment.value);
    if (!range)
        throw InputError(
            fmt::format("a turntable's --vary takes KEY=A..B with two numbers, not {}", in_quotes(text)));
    return {assignment.key, range->first, range->second};
}

std::vector<Override> parse_variations(const std::string& text) {
    const Override assignment = parse_assignment(text, "--vary");
    std::vector<std::string> values;
    if (const auto range = parse_range(assignment.value)) {
        const auto [from, to] = *range;
        if (from != std::floor(from) || to != std::floor(to))
            throw InputError("a sheet's A..B takes whole numbers; list other values, as in KEY=0.1,0.2");
        for (int i = 0; i <= std::abs(to - from) && values.size() <= max_panels; ++i)
            values.push_back(fmt::format("{}", from + (to < from ? -i : i)));
    } else {
        values.emplace_back();
        int depth = 0;
        bool in_string = false;
        for (const char c : assignment.value) {
            in_string = in_string != (c == '"');
            if (!in_string) depth += (c == '[' || c == '{' ? 1 : 0) - (c == ']' || c == '}' ? 1 : 0);
            if (c == ',' && depth == 0 && !in_string) {
                values.emplace_back();
            } else {
                values.back() += c;
            }
        }
    }
    if (values.size() > max_panels)
        throw InputError(fmt::format("a sheet may have at most {} panels", max_panels));
    std::vector<Override> variations;
    for (const std::string& value : values) {
        variations.push_back({assignment.key, trimmed(value)});
        if (variations.back().value.empty())
            throw InputError(fmt::format("--vary {} has an empty value", in_quotes(text)));
    }
    return variations;
}

}  // namespace filigree
