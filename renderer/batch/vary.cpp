#include "renderer/batch/vary.hpp"

#include <fmt/format.h>

#include <cmath>

#include "primitives/text/words.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/typed_value.hpp"

namespace filigree {
namespace {

/// Parses one end of a range, or returns nullopt. The key's quantity is not known here, so the text is parsed
/// as an angle, which accepts plain numbers too. A percentage is parsed as a plain number.
std::optional<double> parse_range_end(std::string_view text) {
    try {
        const std::string bare = replace_all(text, "\"", "");
        return evaluate_quantity(bare, strip_blanks(bare).ends_with('%') ? Quantity::real : Quantity::angle);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

std::optional<std::pair<double, double>> parse_range(std::string_view text) {
    const std::size_t dots = text.find("..");
    if (dots == std::string_view::npos) return std::nullopt;
    const auto from = parse_range_end(text.substr(0, dots));
    const auto to = parse_range_end(text.substr(dots + 2));
    if (!from || !to || !std::isfinite(*from - *to)) return std::nullopt;
    return std::pair(*from, *to);
}

/// Returns the key with its section's canonical name and the rest in lower case. A key under `materials` is
/// left unchanged, because materials' names may differ by case alone, and so is the name of a parameter.
std::string respelled_key(std::string_view key) {
    const std::size_t end = std::min(key.find_first_of(".["), key.size());
    const auto section = find_section(key.substr(0, end));
    if (!section || section->name == "materials") return std::string(key);
    std::string rest = lower_case(key.substr(end));
    constexpr std::string_view table = ".parameters.";
    if (const std::size_t at = rest.find(table); at != std::string::npos)
        rest.replace(at + table.size(), std::string::npos, key.substr(end + at + table.size()));
    return std::string(section->name) + rest;
}

}  // namespace

Override parse_assignment(const std::string& text, const std::string& flag) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
        throw InputError(fmt::format("{} takes KEY=VALUE, but {} has no '='", flag, in_quotes(text)));
    return {respelled_key(strip_blanks(text.substr(0, equals))),
            std::string(strip_blanks(text.substr(equals + 1)))};
}

double parse_moment(const std::string& text, const std::string& flag) {
    const std::optional<double> moment = parse_range_end(text);
    if (moment && *moment >= 0 && *moment <= 1) return *moment;
    throw InputError(
        fmt::format("{} takes a share of the animation, from 0 at the first frame to 1 at the last, not {}",
                    flag, in_quotes(text)));
}

Change Sweep::at(double moment) const {
    return {key, interpolate(Value(from), Value(to), moment, pace).from(Source::command_line())};
}

Sweep parse_sweep(const std::string& text) {
    const Override assignment = parse_assignment(text, "--vary");
    const std::size_t colon = assignment.value.rfind(':');
    const bool by_ratios = colon != std::string::npos && same_word(assignment.value.substr(colon + 1), "log");
    const auto range = parse_range(assignment.value.substr(0, by_ratios ? colon : std::string::npos));
    if (!range)
        throw InputError(fmt::format(
            "a turntable's --vary takes KEY=A..B with two numbers, or KEY=A..B:log, not {}", in_quotes(text)));
    if (by_ratios && !(range->second / range->first > 0 && std::isnormal(range->second / range->first)))
        throw InputError(
            fmt::format("--vary {} goes by equal ratios, so its ends must both be above 0, or both below",
                        in_quotes(text)));
    return {assignment.key, range->first, range->second, by_ratios ? Pace::ratios : Pace::steps};
}

std::vector<Override> parse_variations(const std::string& text) {
    const Override assignment = parse_assignment(text, "--vary");
    std::vector<std::string> values;
    if (assignment.value.ends_with(":log"))
        throw InputError(
            "A..B:log is for the frames of a film; for a sheet, list the values, as in KEY=1,10,100");
    if (const auto range = parse_range(assignment.value)) {
        const auto [from, to] = *range;
        if (from != std::floor(from) || to != std::floor(to))
            throw InputError("a sheet's A..B takes whole numbers; list other values, as in KEY=0.1,0.2");
        for (int i = 0; i <= std::abs(to - from) && values.size() <= max_panels; ++i)
            values.push_back(fmt::format("{}", from + (to < from ? -i : i)));
    } else {
        values = split_outside_brackets(assignment.value, ',');
    }
    if (values.size() > max_panels)
        throw InputError(fmt::format("a sheet may have at most {} panels", max_panels));
    std::vector<Override> variations;
    for (const std::string& value : values) {
        variations.push_back({assignment.key, value});
        if (variations.back().value.empty())
            throw InputError(fmt::format("--vary {} has an empty value", in_quotes(text)));
    }
    return variations;
}

}  // namespace filigree
