#include "renderer/objects/common/revealing.hpp"

#include <algorithm>

namespace filigree {

Window Revealing::window() const {
    Window shown{reveal[0].value_or(-infinity), reveal[1].value_or(infinity)};
    if (!reveal_by && shown.from <= 0) shown.from = -infinity;
    if (!reveal_by && shown.to >= 1) shown.to = infinity;
    return shown;
}

double Revealing::revealed_share(const std::optional<ValueSpan>& range) const {
    const auto [low, high] = range.value_or(ValueSpan{0, 1});
    if (low == high) return misses(range) ? 0 : 1;
    return (std::clamp(window().to, low, high) - std::clamp(window().from, low, high)) / (high - low);
}

std::vector<Key> Revealing::reveal_keys(Reveals how) {
    // With a column, the range is checked later, since the two keys may be set in either order.
    const Range range = how == Reveals::by_share ? Range{0, 1} : any_number;
    const auto read = [this, range](const Setting& value) {
        reveal = {};
        if (value.is_list() || value.is_table() || value.items(split_span).size() > 1) {
            read_items(
                value, 2, "a number, or [from, to]",
                [&](std::size_t i, const Setting& item) { reveal[i] = item.number(range); }, split_span);
        } else {
            reveal[1] = value.number(range);
        }
    };
    const auto get = [this]() -> Value {
        const auto& [from, to] = reveal;
        if (from)
            return to || !reveal_by ? Value(Value::List{*from, to.value_or(1)})
                                    : Value(Value::Table{{"0", *from}});
        return to && (reveal_by || *to != 1) ? Value(*to) : Value();
    };
    std::vector<Key> keys{{"reveal", read, get, reveal_by ? Value() : Value(1.0)}};
    if (how == Reveals::by_share_or_column) keys.push_back(key("reveal_by", reveal_by, column_key()));
    return keys;
}

void Revealing::check_reveal(Checker& checker, bool is_density) const {
    checker.warn_if(is_density && (reveal_by || !window().shows_all()), {"reveal", "reveal_by"},
                    "a density counts all its points");
    for (const std::optional<double>& end : reveal) {
        if (reveal_by || !end) continue;
        checker.require(
            *end >= 0 && *end <= 1, "reveal",
            fmt::format("{}.reveal must be from 0 to 1, but is {}; for the values of a column, such as the "
                        "time, set reveal_by",
                        checker.origin.name, *end));
    }
    // Two ends that keyframes move together may pass each other by a rounding error.
    const double from = reveal[0].value_or(-infinity), to = reveal[1].value_or(infinity);
    checker.require(
        from - to <= 1e-14 * std::abs(to), "reveal",
        fmt::format("reveal is [from, to], and the first may not be the greater, but it is [{}, {}]", from,
                    to));
}

}  // namespace filigree
